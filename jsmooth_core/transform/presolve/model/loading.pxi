# From the arrays of a Minimisation to a Model, and back.

cdef int SCALING_PASSES = 2
cdef int ELIMINATION_WORK = 60  # entries that eliminations may read, per entry of the program


cdef void* zeroed(size_t count, size_t size) except NULL nogil:
    return checked(calloc(count + 1, size))


cdef void* checked(void* memory) except NULL nogil:
    if memory == NULL:
        with gil:
            raise MemoryError("not enough memory for presolve")
    return memory


cdef load(Model* m, program):
    cdef const double[::1] c = program.c
    cdef int index
    load_lines(m, ROW, program.row_lower, program.row_upper)
    load_lines(m, COLUMN, program.lower, program.upper)
    m.rows, m.columns, m.offset = m.lines[ROW], m.lines[COLUMN], program.offset
    load_entries(m, program.A.data, program.A.indices, program.A.indptr)
    m.cost = <Tracked*>zeroed(m.count[COLUMN], sizeof(Tracked))
    m.activity = <Activity*>zeroed(m.count[ROW], sizeof(Activity))
    with nogil:
        for index in range(m.count[COLUMN]):
            m.cost[index] = exact(c[index])
            spend(m, 0)
        for index in range(m.count[ROW]):
            m.activity[index].changes = m.rows[index].length + 1
        for index in range(SCALING_PASSES):
            balance_weights(m, ROW)
            balance_weights(m, COLUMN)


cdef load_entries(Model* m, const double[::1] data, const int[::1] indices, const int[::1] indptr):
    """Entries are stored row by row, since rows are read most and tend to be the longer."""
    cdef int[::1] row_end = np.zeros(m.count[ROW], np.int32)
    cdef int i, j, k
    cdef int64_t nonzeros = indptr[m.count[COLUMN]]
    m.elimination_budget = ELIMINATION_WORK * (nonzeros + 1000)
    m.entry_capacity = <int>min(nonzeros + nonzeros // 8 + 256, INT_MAX)
    m.entries = <Entry*>checked(malloc(m.entry_capacity * sizeof(Entry)))
    m.entries_used, m.first_spare = <int>nonzeros, NONE
    with nogil:
        for k in range(nonzeros):
            row_end[indices[k]] += 1
        for i in range(1, m.count[ROW]):
            row_end[i] += row_end[i - 1]
        for j in range(m.count[COLUMN]):
            for k in range(indptr[j], indptr[j + 1]):
                i = indices[k]
                row_end[i] -= 1
                link(m, row_end[i], i, j, data[k])
            spend(m, m.columns[j].length)


cdef load_lines(Model* m, int axis, const double[::1] lower, const double[::1] upper):
    cdef int index, count = <int>lower.shape[0]
    cdef Line* line
    m.count[axis] = count
    m.lines_left += count
    m.lines[axis] = <Line*>zeroed(count, sizeof(Line))
    m.prints[axis] = <Fingerprint*>zeroed(count, sizeof(Fingerprint))
    m.queues[axis].indices = <int*>zeroed(count, sizeof(int))
    for index in range(count):
        line = &m.lines[axis][index]
        line.bound[LOWER], line.bound[UPPER] = exact(lower[index]), exact(upper[index])
        line.weight, line.first, line.changes = 1, NONE, 1
        spend(m, 0)


cdef int balance_weights(Model* m, int axis) except -1 nogil:
    """Half a pass of geometric scaling. It reads the entries in order, so none may be deleted."""
    cdef double* least = <double*>zeroed(2 * <size_t>m.count[axis], sizeof(double))
    cdef double* most = least + m.count[axis]
    cdef double size
    cdef int k, index
    for index in range(m.count[axis]):
        least[index] = INFINITY
    for k in range(m.entry_count):
        index = m.entries[k].index[axis]
        size = fabs(m.entries[k].value) * m.lines[1 - axis][m.entries[k].index[1 - axis]].weight
        least[index], most[index] = min(least[index], size), max(most[index], size)
    for index in range(m.count[axis]):
        if most[index] > 0:
            m.lines[axis][index].weight = 1 / sqrt(least[index] * most[index])
    free(least)
    return spend(m, m.entry_count)


cdef void release(Model* m) noexcept:
    cdef int axis
    for axis in range(2):
        free(m.lines[axis])
        free(m.prints[axis])
        free(m.queues[axis].indices)
    free(m.entries)
    free(m.cost)
    free(m.activity)


cdef tuple export_lines(Model* m, int axis):
    """The original numbers and the bounds of the lines that are left."""
    cdef int index, count = 0
    for index in range(m.count[axis]):
        count += not m.lines[axis][index].removed
    arrays = np.empty(count, np.int32), np.empty(count), np.empty(count)
    cdef int[::1] kept = arrays[0]
    cdef double[::1] lower = arrays[1], upper = arrays[2]
    count = 0
    for index in range(m.count[axis]):
        if not m.lines[axis][index].removed:
            kept[count] = index
            lower[count] = m.lines[axis][index].bound[LOWER].value
            upper[count] = m.lines[axis][index].bound[UPPER].value
            count += 1
            spend(m, 0)
    return arrays


cdef tuple export_columns(Model* m, const int[::1] kept):
    """The costs and the compressed columns. Filling them row by row leaves them sorted."""
    arrays = (
        np.empty(kept.shape[0]),
        np.empty(m.entry_count),
        np.empty(m.entry_count, np.int32),
        np.zeros(kept.shape[0] + 1, np.int32),
    )
    cdef double[::1] c = arrays[0], data = arrays[1]
    cdef int[::1] indices = arrays[2], indptr = arrays[3]
    cdef int[::1] place = np.empty(m.count[COLUMN], np.int32)
    cdef int i, j, rows_done = 0
    cdef Entry* entry
    with nogil:
        for j in range(kept.shape[0]):
            c[j], place[kept[j]] = m.cost[kept[j]].value, indptr[j]
            indptr[j + 1] = indptr[j] + m.columns[kept[j]].length
        for i in range(m.count[ROW]):
            entry = first(m, ROW, i)
            while entry:
                j = entry.index[COLUMN]
                indices[place[j]], data[place[j]] = rows_done, entry.value
                place[j] += 1
                entry = after(m, ROW, entry)
            rows_done += not m.rows[i].removed
            spend(m, m.rows[i].length)
    return arrays


cdef export_proof(Model* m):
    vector = np.zeros(m.count[m.proof.axis])
    for k in range(2):
        if m.proof.index[k] != NONE:
            vector[m.proof.index[k]] = m.proof.value[k]
    return vector
