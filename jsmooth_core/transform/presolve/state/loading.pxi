# From the arrays of a Minimisation to a State.

cdef int SCALING_PASSES = 2
cdef int ELIMINATION_WORK = 60  # entries that eliminations may read, per entry of the program


cdef void* zeroed(size_t count, size_t size) except NULL nogil:
    # calloc may answer a request for nothing with NULL.
    return checked(calloc(count, size) if count else malloc(1))


cdef void* allocated(size_t count, size_t size) except NULL nogil:
    return checked(malloc(count * size if count else 1))


cdef void* checked(void* memory) except NULL nogil:
    if memory == NULL:
        with gil:
            raise MemoryError("not enough memory for presolve")
    return memory


cdef Columns columns_in(tuple arrays) except *:
    """Of the costs and the three arrays of a matrix."""
    costs, data, indices, indptr = arrays
    cdef Columns columns
    columns.count = len(costs)
    columns.cost = doubles_in(costs, columns.count, False)
    columns.start = ints_in(indptr, columns.count + 1)
    columns.row = ints_in(indices, columns.start[columns.count])
    columns.value = doubles_in(data, columns.start[columns.count], False)
    return columns


cdef load(State* s, program):
    A = program.A
    cdef Columns given = columns_in((program.c, A.data, A.indices, A.indptr))
    cdef int index
    load_lines(s, ROW, len(program.row_lower), program.row_lower, program.row_upper)
    load_lines(s, COLUMN, given.count, program.lower, program.upper)
    s.rows, s.columns = s.lines[ROW], s.lines[COLUMN]
    with nogil:
        load_entries(s, &given)
        s.cost = <Tracked*>allocated(s.count[COLUMN], sizeof(Tracked))
        s.activity = <Activity*>zeroed(s.count[ROW], sizeof(Activity))
        for index in range(s.count[COLUMN]):
            s.cost[index] = exact(given.cost[index])
        for index in range(s.count[ROW]):
            s.activity[index].changes = s.rows[index].length + 1
        set_weights(s, &given)


cdef int load_entries(State* s, const Columns* given) except -1 nogil:
    """Entries are stored row by row, since rows are read most and tend to be the longer."""
    cdef int* row_end = s.queues[ROW].indices  # all zeros, and not yet needed as a queue
    cdef int i, j, k, position, later, earlier
    cdef Entry* entry
    cdef int64_t nonzeros = given.start[given.count]
    s.elimination_budget = ELIMINATION_WORK * (nonzeros + 1000)
    s.entry_capacity = <int>min(nonzeros + nonzeros // 8 + 256, INT_MAX)
    s.entries = <Entry*>allocated(s.entry_capacity, sizeof(Entry))
    s.entries_used = s.entry_count = <int>nonzeros
    s.first_spare = NONE
    for k in range(nonzeros):
        row_end[given.row[k]] += 1
    for i in range(s.count[ROW]):
        s.rows[i].length = row_end[i]
        row_end[i] += row_end[i - 1] if i else 0
    # Every link is worked out in advance, so that each entry is written just once.
    for j in range(given.count):
        position = NONE
        for k in range(given.start[j], given.start[j + 1]):
            i = given.row[k]
            row_end[i] -= 1
            earlier, position = position, row_end[i]
            later = row_end[given.row[k + 1]] - 1 if k + 1 < given.start[j + 1] else NONE
            entry = &s.entries[position]
            entry.value, entry.index[ROW], entry.index[COLUMN] = given.value[k], i, j
            entry.next[ROW], entry.previous[ROW] = position + 1, position - 1
            entry.next[COLUMN], entry.previous[COLUMN] = earlier, later
        s.columns[j].first, s.columns[j].length = position, given.start[j + 1] - given.start[j]
        spend(s, s.columns[j].length)
    for i in range(s.count[ROW]):
        if s.rows[i].length:
            s.rows[i].first = position = row_end[i]
            s.entries[position].previous[ROW] = NONE
            s.entries[position + s.rows[i].length - 1].next[ROW] = NONE
    return 0


cdef load_lines(State* s, int axis, int count, lower_bounds, upper_bounds):
    cdef const double* lower = doubles_in(lower_bounds, count, False)
    cdef const double* upper = doubles_in(upper_bounds, count, False)
    cdef int index
    cdef Line* line
    s.count[axis] = count
    s.lines_left += count
    s.lines[axis] = <Line*>zeroed(count, sizeof(Line))
    s.prints[axis] = <Fingerprint*>allocated(count, sizeof(Fingerprint))
    s.queues[axis].indices = <int*>zeroed(count, sizeof(int))
    for index in range(count):
        line = &s.lines[axis][index]
        line.bound[LOWER], line.bound[UPPER] = exact(lower[index]), exact(upper[index])
        line.first, line.changes = NONE, 1
    spend(s, 4 * <int64_t>count)


cdef struct Spread:
    double weight
    double least
    double most


cdef int set_weights(State* s, const Columns* given) except -1 nogil:
    """Geometric scaling. One reading of a column weighs it, and prepares the rows' next pass."""
    cdef Spread* rows = <Spread*>allocated(s.count[ROW], sizeof(Spread))
    cdef Spread* row
    cdef double size, least, most, weight = 1
    cdef int i, j, k, done
    for i in range(s.count[ROW]):
        rows[i] = Spread(1, INFINITY, 0)
    for done in range(SCALING_PASSES + 1):
        for j in range(given.count):
            if done:
                least, most = INFINITY, 0
                for k in range(given.start[j], given.start[j + 1]):
                    size = fabs(given.value[k]) * rows[given.row[k]].weight
                    least, most = min(least, size), max(most, size)
                weight = 1 / sqrt(least * most) if most > 0 else 1
            if done == SCALING_PASSES:
                s.columns[j].weight = weight
                continue
            for k in range(given.start[j], given.start[j + 1]):
                row, size = &rows[given.row[k]], fabs(given.value[k]) * weight
                row.least, row.most = min(row.least, size), max(row.most, size)
        for i in range(s.count[ROW]):
            if rows[i].most > 0:
                rows[i] = Spread(1 / sqrt(rows[i].least * rows[i].most), INFINITY, 0)
    for i in range(s.count[ROW]):
        s.rows[i].weight = rows[i].weight
    free(rows)
    return spend(s, 2 * SCALING_PASSES * <int64_t>s.entry_count)


cdef void release(State* s) noexcept:
    cdef int axis
    for axis in range(2):
        free(s.lines[axis])
        free(s.prints[axis])
        free(s.queues[axis].indices)
    free(s.entries)
    free(s.cost)
    free(s.activity)
