# A row with one entry is a pair of bounds.

cdef double FAR = 1e4  # a bound this many times the size of x is plainly not what holds x


cdef struct SingletonRow:
    int row
    int column
    double coefficient
    double new_bound[2]  # what the row set on the column; infinite where it set nothing
    double old_bound[2]


cdef int turn_row_into_bounds(State* s, int i) except -1 nogil:
    """The row's activity has been judged, so the new bounds cross the old by roundoff at most."""
    cdef Entry* entry = first(s, ROW, i)
    cdef int side, j = entry.index[COLUMN]
    cdef Line* column = &s.columns[j]
    cdef Tracked bound
    cdef SingletonRow* step = <SingletonRow*>record(
        s, undo_singleton_row, NULL, sizeof(SingletonRow)
    )
    step.row, step.column, step.coefficient = i, j, entry.value
    record_interval(step.old_bound, column)
    for side in range(2):
        bound = divided(s.rows[i].bound[facing(entry.value, side)], entry.value)
        step.new_bound[side] = outward(side) * INFINITY
        if outward(side) * (column.bound[side].value - bound.value) > 0:
            bound.value = clip(bound.value, column.bound[LOWER].value, column.bound[UPPER].value)
            column.bound[side], step.new_bound[side], column.tightened = bound, bound.value, True
    close_narrow_interval(column)
    if is_fixed(column):
        enqueue(s, COLUMN, j)
    remove_line(s, ROW, i)
    return 0


cdef void undo_singleton_row(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """The row takes the reduced cost if that presses on a bound that the row set."""
    cdef const SingletonRow* step = <const SingletonRow*>saved
    cdef Tracked* z = &point.z[step.column]
    cdef double x = point.x[step.column], bound = step.new_bound[selected_side(z.value)]
    if x != step.old_bound[selected_side(z.value)]:
        if x == step.new_bound[LOWER] or x == step.new_bound[UPPER]:
            exchange(point, step.row, step.column)
    if is_infinite(bound):
        return
    # Noise times a stand-in for infinity would ruin the dual objective; as a residual it is small.
    cdef bint is_noise = fabs(z.value) <= DOUBTFUL * (constant(point, 1) + z.size)
    if is_noise and fabs(bound) > FAR * (1 + fabs(point.x[step.column])):
        return
    if is_noise and at_vertex(point) and x != bound:
        return
    exchange(point, step.row, step.column)
    point.y[step.row] = z.value / step.coefficient
    z.value = 0
