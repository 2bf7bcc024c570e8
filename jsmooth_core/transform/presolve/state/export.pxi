# From a State to the arrays of the reduced program. An array that has not changed is not copied.


cdef export_numbers(State* s, int axis, Kept* kept):
    cdef int index, count = 0
    for index in range(s.count[axis]):
        count += not s.lines[axis][index].removed
    numbers = new_indices(count, &kept.numbers)
    kept.count = 0
    for index in range(s.count[axis]):
        if not s.lines[axis][index].removed:
            kept.numbers[kept.count] = index
            kept.count += 1
    spend(s, s.count[axis])
    return numbers


cdef export_bounds(State* s, int axis, const Kept* kept, int side, original):
    cdef const double* given = doubles_in(original, s.count[axis], False)
    cdef const Line* lines = s.lines[axis]
    cdef double* data
    cdef int k = 0
    while k < kept.count and lines[k].bound[side].value == given[k]:
        k += 1
    if k == s.count[axis]:
        return original
    bounds = new_vector(kept.count, &data)
    for k in range(kept.count):
        data[k] = lines[kept.numbers[k]].bound[side].value
    return bounds


cdef export_costs(State* s, const Kept* kept, original):
    cdef const double* given = doubles_in(original, s.count[COLUMN], False)
    cdef double* data
    cdef int k = 0
    while k < kept.count and s.cost[k].value == given[k]:
        k += 1
    if k == s.count[COLUMN]:
        return original
    costs = new_vector(kept.count, &data)
    for k in range(kept.count):
        data[k] = s.cost[kept.numbers[k]].value
    return costs


cdef export_matrix(State* s, const Kept* rows, const Kept* columns, original):
    """Filling the columns row by row leaves them sorted."""
    if rows.count == s.count[ROW] and columns.count == s.count[COLUMN] and not s.rows_combined:
        return original
    cdef double* value
    cdef int* row
    cdef int* start
    data, indices = new_vector(s.entry_count, &value), new_indices(s.entry_count, &row)
    indptr = new_indices(columns.count + 1, &start)
    cdef int* place = s.queues[COLUMN].indices  # no longer needed as a queue
    cdef int i, j
    cdef Entry* entry
    with nogil:
        for j in range(columns.count):
            place[columns.numbers[j]] = start[j]
            start[j + 1] = start[j] + s.columns[columns.numbers[j]].length
        for i in range(rows.count):
            entry = first(s, ROW, rows.numbers[i])
            while entry:
                j = entry.index[COLUMN]
                row[place[j]], value[place[j]] = i, entry.value
                place[j] += 1
                entry = after(s, ROW, entry)
            spend(s, s.rows[rows.numbers[i]].length)
    return assembled(data, indices, indptr, rows.count)


cdef export_proof(State* s):
    vector = np.zeros(s.count[s.proof.axis])
    for k in range(2):
        if s.proof.index[k] != NONE:
            vector[s.proof.index[k]] = s.proof.value[k]
    return vector
