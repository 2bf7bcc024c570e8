# Empty, infeasible, forcing and redundant rows: all are read off the range of the row's activity.


cdef int judge_row_by_activity(State* s, int i) except -1 nogil:
    """True if no other rule should see the row: it is gone, or it is violated."""
    cdef Line* row = &s.rows[i]
    cdef Activity* activity = measure(s, i)
    cdef Tracked room
    cdef int side
    for side in range(2):
        room = room_inside(row, activity, side, 1 - side)
        if room.value < -CLEAR * (1 + room.size):
            prove(s, ROW, i, -outward(side), NONE, 0)
            return True
        if row.length and room.value <= noise(room.size):
            if room.value < -DOUBTFUL * (1 + room.size):
                return True  # too close to call: the solver decides
            if fabs(room.value) <= NEGLIGIBLE * smallest_entry(s, i):
                force_row(s, i, side)
                return True
            if room.value < -DOUBTFUL * room.size:
                return True
    return drop_redundant_sides(s, i)


cdef inline Tracked room_inside(
    Line* row, Activity* activity, int side, int extreme
) noexcept nogil:
    """How far one extreme of the activity lies inside a side of the row."""
    if is_open(row, side):
        return exact(INFINITY)
    if activity.infinite_terms[extreme]:
        return exact(-INFINITY if extreme == side else INFINITY)
    cdef Tracked bound = row.bound[side], reached = activity.finite_part[extreme]
    return Tracked(outward(side) * (bound.value - reached.value), max(bound.size, reached.size))


cdef double smallest_entry(State* s, int i) noexcept nogil:
    cdef double smallest = INFINITY
    cdef Entry* entry = first(s, ROW, i)
    while entry:
        smallest = min(smallest, fabs(entry.value))
        entry = after(s, ROW, entry)
    return smallest


cdef struct DroppedSide:
    int row
    int side
    int heir  # the row that implies it together with the bounds, or NONE
    double ratio  # the multiple of that row


cdef int drop_redundant_sides(State* s, int i) except -1 nogil:
    """True if the whole row went."""
    cdef Line* row = &s.rows[i]
    cdef bint redundant[2]
    cdef Tracked room
    cdef int side
    for side in range(2):
        room = room_inside(row, &s.activity[i], side, side)
        redundant[side] = room.value >= -noise(room.size)
    if row.length == 0 or (redundant[LOWER] and redundant[UPPER]):
        remove_line(s, ROW, i)
        return True
    for side in range(2):
        if redundant[side] and not is_open(row, side) and not is_fixed(row):
            drop_side(s, i, side, NONE, 0)
    return False


cdef int drop_side(State* s, int i, int side, int heir, double ratio) except -1 nogil:
    """The row goes if that was its last side."""
    cdef DroppedSide* step = <DroppedSide*>record(s, NULL, redo_dropped_side, sizeof(DroppedSide))
    step[0] = DroppedSide(i, side, heir, ratio)
    s.rows[i].bound[side] = exact(outward(side) * INFINITY)
    if is_open(&s.rows[i], 1 - side):
        remove_line(s, ROW, i)
    else:
        touch_crossing_lines(s, ROW, i)
    return 0


cdef void redo_dropped_side(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """What implies the side takes over its dual."""
    cdef const DroppedSide* step = <const DroppedSide*>saved
    if outward(step.side) * point.y[step.row] < 0:
        if step.heir != NONE:
            point.y[step.heir] += step.ratio * point.y[step.row]
        point.y[step.row] = 0


cdef struct ForcingRow:
    int row  # its entries are the terms
    double dual_sign


cdef int force_row(State* s, int i, int side) except -1 nogil:
    """This side can be met only with every column at the bound that helps it most."""
    cdef ForcingRow* step = <ForcingRow*>record(s, undo_forcing_row, NULL, sizeof(ForcingRow))
    cdef Entry* entry
    cdef Tracked bound
    cdef int j
    step.row, step.dual_sign = i, -outward(side)
    record_terms(s, ROW, i, NULL)
    while s.rows[i].length:
        entry = first(s, ROW, i)
        j = entry.index[COLUMN]
        bound = s.columns[j].bound[facing(entry.value, 1 - side)]
        delete(s, entry)
        fix_column(s, j, bound)
    remove_line(s, ROW, i)
    return 0


cdef void undo_forcing_row(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """The smallest dual of the right sign that turns each reduced cost towards its bound."""
    cdef const ForcingRow* step = <const ForcingRow*>saved
    cdef double needed, size = 0
    cdef int k, neediest = NONE
    for k in range(terms.count):
        needed = step.dual_sign * point.z[terms.at[k].index].value / terms.at[k].value
        if needed > size:
            size, neediest = needed, terms.at[k].index
    if neediest != NONE:
        exchange(point, step.row, neediest)
    point.y[step.row] = step.dual_sign * size
    for k in range(terms.count):
        accumulate(&point.z[terms.at[k].index], -terms.at[k].value * point.y[step.row])
