# The order in which the rules run.
#
# Local rules follow changes through two queues. Rules that look at the whole matrix run in a
# bounded number of sweeps, and those that compare lines in a bounded number of searches. With the
# limits in `touch`, `can_eliminate` and credit.pxi, the time is linear.

cdef int MAX_SWEEPS = 12
cdef double WORTHWHILE_SWEEP = 0.05  # share of the lines that a sweep must remove to earn another
cdef int MAX_SEARCHES = 3
cdef double WORTHWHILE_SEARCH = 0.05  # the same, of lines and entries together


cdef int apply_rules(State* s, int least_searched) except -1 nogil:
    cdef int i, _
    cdef int64_t before
    # Bounds written as rows come first, or their columns would pass for free ones.
    for i in range(s.count[ROW]):
        if s.rows[i].length == 1 and not s.proof.found:
            visit_row(s, i)
    visit_changed_lines(s)
    sweep_while_worthwhile(s)
    for _ in range(MAX_SEARCHES):
        if s.proof.found or s.entry_count < least_searched:
            break
        before = size_left(s)
        search(s)
        if before - size_left(s) <= WORTHWHILE_SEARCH * before:
            break
        sweep_while_worthwhile(s)
    return 0


cdef inline int64_t size_left(State* s) noexcept nogil:
    return s.entry_count + LINE_WORTH * s.lines_left


cdef int search(State* s) except -1 nogil:
    cancel_entries(s)
    measure_changed_rows(s)
    drop_sides_out_of_reach(s)
    drop_nested_sides(s)
    fix_outdone_columns(s)
    return visit_changed_lines(s)


cdef int sweep_while_worthwhile(State* s) except -1 nogil:
    cdef int64_t before
    while s.sweep < MAX_SWEEPS and not s.proof.found:
        s.sweep += 1
        before = s.lines_left
        sweep(s)
        if before - s.lines_left <= WORTHWHILE_SWEEP * before:
            break
    return 0


cdef int sweep(State* s) except -1 nogil:
    # Parallel columns go before substitution, which would use up one half of a split variable.
    merge_parallel_lines(s, COLUMN, compare_columns)
    fix_columns_by_dual_bounds(s)
    visit_changed_lines(s)
    substitute_columns(s)
    merge_parallel_lines(s, ROW, compare_rows)
    return visit_changed_lines(s)


cdef int substitute_columns(State* s) except -1 nogil:
    cdef int j
    for j in range(s.count[COLUMN]):
        if s.columns[j].promising and not (has_unknown_cost(&s.columns[j]) or s.proof.found):
            s.columns[j].promising = False
            if s.columns[j].changes or s.columns[j].length == 1:
                visit_column(s, j)
            if s.columns[j].length > 1 and not s.proof.found:
                spend(s, s.columns[j].length)
                substitute_free_column(s, j)
            empty_queues(s)
    return 0


cdef int visit_changed_lines(State* s) except -1 nogil:
    """Visit also the long lines that have changed too little to be queued."""
    cdef int axis, index
    for axis in range(2):
        for index in range(s.count[axis]):
            if s.lines[axis][index].changes:
                enqueue(s, axis, index)
        spend(s, s.count[axis])
    return empty_queues(s)


cdef int empty_queues(State* s) except -1 nogil:
    while (s.queues[ROW].length or s.queues[COLUMN].length) and not s.proof.found:
        while s.queues[ROW].length and not s.proof.found:
            visit_row(s, dequeue(s, ROW))
        while s.queues[COLUMN].length and not s.proof.found:
            visit_column(s, dequeue(s, COLUMN))
    return 0


cdef int visit_row(State* s, int i) except -1 nogil:
    cdef Line* row = &s.rows[i]
    if row.removed or row.protected:
        return 0
    row.changes = 0
    spend(s, row.length)
    if judge_row_by_activity(s, i):
        return 0
    if row.length == 1 and not column_of(s, first(s, ROW, i)).protected:
        turn_row_into_bounds(s, i)
    elif row.length == 2 and is_fixed(row):
        substitute_doubleton(s, i)
    return 0


cdef int visit_column(State* s, int j) except -1 nogil:
    cdef Line* column = &s.columns[j]
    if column.removed or column.protected:
        return 0
    column.changes = 0
    spend(s, column.length)
    if is_fixed(column):
        return fix_column(s, j, column.bound[LOWER])
    if column.tightened:
        column.tightened = False
        touch_crossing_lines(s, COLUMN, j)
    if column.curved or remove_unopposed_column(s, j) or column.length != 1:
        return 0
    if s.cost[j].value == 0:
        return remove_slack_column(s, j)
    return substitute_free_column(s, j)
