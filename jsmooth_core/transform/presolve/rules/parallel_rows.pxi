# Two parallel rows are one row with the tighter of each pair of sides.


cdef struct MergedRows:
    int kept  # its entries are the terms
    int dropped
    double ratio  # the dropped row over the kept one
    double new_bound[2]  # what the dropped row set on the kept one; infinite where it set nothing
    double merged_bound[2]


cdef int compare_rows(State* s, int kept, int dropped, double ratio) except -1 nogil:
    cdef Line* row = &s.rows[kept]
    cdef Tracked sides[2]
    cdef double gap, size
    cdef int side
    for side in range(2):
        sides[side] = divided(s.rows[dropped].bound[facing(ratio, side)], ratio)
    for side in range(2):
        gap = outward(side) * (sides[1 - side].value - row.bound[side].value)
        size = max(sides[1 - side].size, row.bound[side].size)
        if gap > CLEAR * (1 / fabs(ratio) + size):
            prove(s, ROW, kept, -outward(side), dropped, outward(side) / ratio)
            return 0
        if gap > noise(size) or is_infinite(size):
            return 0  # too close to call: the solver decides
    cdef MergedRows* step = <MergedRows*>record(
        s, undo_parallel_rows, redo_parallel_rows, sizeof(MergedRows)
    )
    step.kept, step.dropped, step.ratio = kept, dropped, ratio
    for side in range(2):
        step.new_bound[side] = outward(side) * INFINITY
        if outward(side) * (row.bound[side].value - sides[side].value) > 0:
            row.bound[side], step.new_bound[side] = sides[side], sides[side].value
    close_narrow_interval(row)
    record_interval(step.merged_bound, row)
    record_terms(s, ROW, kept, NULL)
    touch(s, ROW, kept)
    remove_line(s, ROW, dropped)
    return 0


cdef void undo_parallel_rows(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """The dropped row takes the dual if that presses on a bound that it set."""
    cdef const MergedRows* step = <const MergedRows*>saved
    cdef int side = selected_side(point.y[step.kept])
    if at_vertex(point) and point.y[step.kept] == 0:
        side = nearer_side(-less_terms(0, terms, point.x).value, step.merged_bound)
    if not is_infinite(step.new_bound[side]):
        point.y[step.dropped] = point.y[step.kept] / step.ratio
        point.y[step.kept] = 0
        hand_on(point, ROW, step.dropped, step.kept)


cdef void redo_parallel_rows(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const MergedRows* step = <const MergedRows*>saved
    point.y[step.kept] += step.ratio * point.y[step.dropped]
