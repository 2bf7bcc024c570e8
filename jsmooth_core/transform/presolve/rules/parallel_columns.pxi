# Parallel columns. With costs in the same ratio they are one variable, which is free if they were
# the halves of a split one. Otherwise the cheaper may be able to stand in for the dearer.


cdef int compare_columns(State* s, int kept, int dropped, double ratio) except -1 nogil:
    cdef Tracked surcharge = plus(s.cost[dropped], -ratio, s.cost[kept])
    if surcharge.value == 0:
        return merge_columns(s, kept, dropped, ratio)
    if fabs(surcharge.value) <= CLEAR * surcharge.size:
        return 0
    # It pays to move `dropped` to this side, and `kept` so as to leave the rows as they are.
    cdef int side = selected_side(surcharge.value)
    cdef int kept_side = facing(-ratio, side)
    if is_open(&s.columns[kept], kept_side):
        send_to_bound(s, dropped, side, kept, -ratio)
    elif is_open(&s.columns[dropped], side):
        fix_column(s, kept, s.columns[kept].bound[kept_side])
    return 0


cdef struct MergedColumns:
    int kept
    int dropped
    double ratio  # the dropped column over the kept one
    double kept_bound[2]  # before the merge
    double dropped_bound[2]


cdef int merge_columns(State* s, int kept, int dropped, double ratio) except -1 nogil:
    """From here on `kept` stands for x[kept] + ratio * x[dropped]."""
    cdef Line* column = &s.columns[kept]
    cdef MergedColumns* step = <MergedColumns*>record(
        s, undo_merged_columns, redo_merged_columns, sizeof(MergedColumns)
    )
    cdef int side
    step.kept, step.dropped, step.ratio = kept, dropped, ratio
    record_interval(step.kept_bound, column)
    record_interval(step.dropped_bound, &s.columns[dropped])
    for side in range(2):
        column.bound[side] = plus(
            column.bound[side], ratio, s.columns[dropped].bound[facing(ratio, side)]
        )
    close_narrow_interval(column)
    touch(s, COLUMN, kept)
    remove_line(s, COLUMN, dropped)
    return 0


cdef void undo_merged_columns(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """All splits cost the same; the one with the dropped column nearest zero keeps most digits."""
    cdef const MergedColumns* step = <const MergedColumns*>saved
    cdef double total = point.x[step.kept]
    cdef double dropped = clip_to(point, 0, step.dropped_bound)
    dropped = resting_place(point, dropped, step.dropped_bound)
    cdef double wanted = total - step.ratio * dropped
    cdef double kept = snapped(point, wanted, fabs(total), step.kept_bound)
    cdef Tracked z = point.z[step.kept]
    if kept != wanted:
        dropped = snapped(point, (total - kept) / step.ratio, fabs(total / step.ratio), step.dropped_bound)
        if step.dropped_bound[LOWER] < dropped < step.dropped_bound[UPPER]:
            hand_on(point, COLUMN, step.kept, step.dropped)
    point.x[step.kept], point.x[step.dropped] = kept, dropped
    point.z[step.dropped] = Tracked(step.ratio * z.value, fabs(step.ratio) * z.size)


cdef void redo_merged_columns(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const MergedColumns* step = <const MergedColumns*>saved
    point.x[step.kept] += step.ratio * point.x[step.dropped]
