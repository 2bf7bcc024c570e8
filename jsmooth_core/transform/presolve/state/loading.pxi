# From the arrays of a Minimisation to a State, and back.

cdef int SCALING_PASSES = 2
cdef int ELIMINATION_WORK = 60  # entries that eliminations may read, per entry of the program


cdef void* zeroed(size_t count, size_t size) except NULL nogil:
    # calloc may answer a request for nothing with NULL.
    return checked(calloc(count, size) if count else malloc(1))


cdef void* checked(void* memory) except NULL nogil:
    if memory == NULL:
        with gil:
            raise MemoryError("not enough memory for presolve")
    return memory


cdef load(State* s, program):
    cdef const double[::1] c = program.c
    cdef int index
    load_lines(s, ROW, program.row_lower, program.row_upper)
    load_lines(s, COLUMN, program.lower, program.upper)
    s.rows, s.columns = s.lines[ROW], s.lines[COLUMN]
    load_entries(s, program.A.data, program.A.indices, program.A.indptr)
    s.cost = <Tracked*>zeroed(s.count[COLUMN], sizeof(Tracked))
    s.activity = <Activity*>zeroed(s.count[ROW], sizeof(Activity))
    with nogil:
        for index in range(s.count[COLUMN]):
            s.cost[index] = exact(c[index])
            spend(s, 0)
        for index in range(s.count[ROW]):
            s.activity[index].changes = s.rows[index].length + 1
        for index in range(SCALING_PASSES):
            balance_weights(s, ROW)
            balance_weights(s, COLUMN)


cdef load_entries(State* s, const double[::1] data, const int[::1] indices, const int[::1] indptr):
    """Entries are stored row by row, since rows are read most and tend to be the longer."""
    cdef int[::1] row_end = np.zeros(s.count[ROW], np.int32)
    cdef int i, j, k
    cdef int64_t nonzeros = indptr[s.count[COLUMN]]
    s.elimination_budget = ELIMINATION_WORK * (nonzeros + 1000)
    s.entry_capacity = <int>min(nonzeros + nonzeros // 8 + 256, INT_MAX)
    s.entries = <Entry*>checked(malloc(s.entry_capacity * sizeof(Entry)))
    s.entries_used, s.first_spare = <int>nonzeros, NONE
    with nogil:
        for k in range(nonzeros):
            row_end[indices[k]] += 1
        for i in range(1, s.count[ROW]):
            row_end[i] += row_end[i - 1]
        for j in range(s.count[COLUMN]):
            for k in range(indptr[j], indptr[j + 1]):
                i = indices[k]
                row_end[i] -= 1
                link(s, row_end[i], i, j, data[k])
            spend(s, s.columns[j].length)


cdef load_lines(State* s, int axis, const double[::1] lower, const double[::1] upper):
    cdef int index, count = <int>lower.shape[0]
    cdef Line* line
    s.count[axis] = count
    s.lines_left += count
    s.lines[axis] = <Line*>zeroed(count, sizeof(Line))
    s.prints[axis] = <Fingerprint*>zeroed(count, sizeof(Fingerprint))
    s.queues[axis].indices = <int*>zeroed(count, sizeof(int))
    for index in range(count):
        line = &s.lines[axis][index]
        line.bound[LOWER], line.bound[UPPER] = exact(lower[index]), exact(upper[index])
        line.weight, line.first, line.changes = 1, NONE, 1
        spend(s, 0)


cdef int balance_weights(State* s, int axis) except -1 nogil:
    """Half a pass of geometric scaling. It reads the entries in order, so none may be deleted."""
    cdef double* least = <double*>zeroed(2 * <size_t>s.count[axis], sizeof(double))
    cdef double* most = least + s.count[axis]
    cdef double size
    cdef int k, index
    for index in range(s.count[axis]):
        least[index] = INFINITY
    for k in range(s.entry_count):
        index = s.entries[k].index[axis]
        size = fabs(s.entries[k].value) * s.lines[1 - axis][s.entries[k].index[1 - axis]].weight
        least[index], most[index] = min(least[index], size), max(most[index], size)
    for index in range(s.count[axis]):
        if most[index] > 0:
            s.lines[axis][index].weight = 1 / sqrt(least[index] * most[index])
    free(least)
    return spend(s, s.entry_count)


cdef void release(State* s) noexcept:
    cdef int axis
    for axis in range(2):
        free(s.lines[axis])
        free(s.prints[axis])
        free(s.queues[axis].indices)
    free(s.entries)
    free(s.cost)
    free(s.activity)


cdef tuple export_lines(State* s, int axis):
    """The original numbers and the bounds of the lines that are left."""
    cdef int index, count = 0
    for index in range(s.count[axis]):
        count += not s.lines[axis][index].removed
    arrays = np.empty(count, np.int32), np.empty(count), np.empty(count)
    cdef int[::1] kept = arrays[0]
    cdef double[::1] lower = arrays[1], upper = arrays[2]
    count = 0
    for index in range(s.count[axis]):
        if not s.lines[axis][index].removed:
            kept[count] = index
            lower[count] = s.lines[axis][index].bound[LOWER].value
            upper[count] = s.lines[axis][index].bound[UPPER].value
            count += 1
            spend(s, 0)
    return arrays


cdef tuple export_columns(State* s, const int[::1] kept):
    """The costs and the compressed columns. Filling them row by row leaves them sorted."""
    arrays = (
        np.empty(kept.shape[0]),
        np.empty(s.entry_count),
        np.empty(s.entry_count, np.int32),
        np.zeros(kept.shape[0] + 1, np.int32),
    )
    cdef double[::1] c = arrays[0], data = arrays[1]
    cdef int[::1] indices = arrays[2], indptr = arrays[3]
    cdef int[::1] place = np.empty(s.count[COLUMN], np.int32)
    cdef int i, j, rows_done = 0
    cdef Entry* entry
    with nogil:
        for j in range(kept.shape[0]):
            c[j], place[kept[j]] = s.cost[kept[j]].value, indptr[j]
            indptr[j + 1] = indptr[j] + s.columns[kept[j]].length
        for i in range(s.count[ROW]):
            entry = first(s, ROW, i)
            while entry:
                j = entry.index[COLUMN]
                indices[place[j]], data[place[j]] = rows_done, entry.value
                place[j] += 1
                entry = after(s, ROW, entry)
            rows_done += not s.rows[i].removed
            spend(s, s.rows[i].length)
    return arrays


cdef export_proof(State* s):
    vector = np.zeros(s.count[s.proof.axis])
    for k in range(2):
        if s.proof.index[k] != NONE:
            vector[s.proof.index[k]] = s.proof.value[k]
    return vector
