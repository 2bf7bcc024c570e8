# A column with no cost and one entry is a slack: it only widens the sides of its row.


cdef int remove_slack_column(State* s, int j) except -1 nogil:
    cdef Entry* entry = first(s, COLUMN, j)
    cdef Activity* activity = &s.activity[entry.index[ROW]]
    if row_of(s, entry).protected:
        return 0
    # Each slack records its whole row, so a long row takes one per sweep. The rest are parallel,
    # and have been merged by then.
    if row_of(s, entry).length > SHORT:
        if s.sweep < activity.next_slack_sweep:
            return 0
        activity.next_slack_sweep = s.sweep + 1
    absorb_slack(s, entry)
    remove_line(s, COLUMN, j)
    return 0


cdef int remove_column_with_its_rows(State* s, int j) except -1 nogil:
    """A column that satisfies all its rows by going far enough, at no cost, is their slack."""
    cdef int i
    while s.columns[j].length:
        i = first(s, COLUMN, j).index[ROW]
        record_slack(s, first(s, COLUMN, j))
        remove_line(s, ROW, i)
    remove_line(s, COLUMN, j)
    return 0


cdef int absorb_slack(State* s, Entry* entry) except -1 nogil:
    cdef Line* row = row_of(s, entry)
    cdef Tracked bound
    cdef int side
    record_slack(s, entry)
    for side in range(2):
        bound = column_of(s, entry).bound[facing(entry.value, 1 - side)]
        row.bound[side] = plus(row.bound[side], -entry.value, bound)
    close_narrow_interval(row)
    enqueue(s, ROW, entry.index[ROW])
    touch_crossing_lines(s, ROW, entry.index[ROW])
    return 0


cdef struct Slack:
    int row  # its other entries are the terms
    int column
    double coefficient
    double column_bound[2]
    double row_bound[2]  # before the slack widened them


cdef int record_slack(State* s, Entry* entry) except -1 nogil:
    cdef Slack* step = <Slack*>record(s, undo_slack, NULL, sizeof(Slack))
    step.row, step.column, step.coefficient = entry.index[ROW], entry.index[COLUMN], entry.value
    record_interval(step.column_bound, column_of(s, entry))
    record_interval(step.row_bound, row_of(s, entry))
    return record_terms(s, ROW, entry.index[ROW], entry)


cdef void undo_slack(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """Move the column as little as satisfies the row."""
    cdef const Slack* step = <const Slack*>saved
    cdef Tracked others = less_terms(0, terms, point.x)
    cdef double rest = -others.value
    cdef double value = point.x[step.column]
    if not is_basic(point, COLUMN, step.column):
        value = resting_place(point, value, step.column_bound)
    cdef double activity = rest + step.coefficient * value
    cdef double allowed = clip_to(point, activity, step.row_bound)
    if allowed != activity:
        value = (allowed - rest) / step.coefficient
        value = snapped(point, value, max(others.size, fabs(allowed)) / fabs(step.coefficient), step.column_bound)
    point.x[step.column] = value = clip_to(point, value, step.column_bound)
    # After an elimination an equation gets a dual, so it must not stay basic.
    if step.row_bound[LOWER] == step.row_bound[UPPER] or (
        allowed != activity and step.column_bound[LOWER] < value < step.column_bound[UPPER]
    ):
        if is_basic(point, COLUMN, step.column) and point.last_exchange[COLUMN] == step.column:
            hand_on(point, ROW, step.row, point.last_exchange[ROW])  # that row is now slack
            point.last_exchange[ROW] = step.row
        exchange(point, step.row, step.column)
    accumulate(&point.z[step.column], -step.coefficient * point.y[step.row])
