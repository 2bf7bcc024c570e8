# A side of a row is redundant if it is out of reach once other rows have bounded the columns.
#
# Those bounds serve only this test: set on the columns, they would make the program degenerate.
# The side must be missed by a margin, so no optimum gives it a dual that would need a new home.

cdef double MARGIN = 1e-6  # beside the terms; it also covers errors in the rows that imply it

cdef struct ImpliedBound:
    Tracked bound
    int row  # that implies it, or NONE if it is the column's own
    int side  # of that row


cdef int drop_sides_out_of_reach(State* s) except -1 nogil:
    """The activities must be up to date."""
    cdef ImpliedBound* implied = <ImpliedBound*>allocated(
        2 * <size_t>s.count[COLUMN], sizeof(ImpliedBound)
    )
    cdef size_t j
    cdef int i, side
    try:
        for j in range(<size_t>s.count[COLUMN]):
            for side in range(2):
                implied[2 * j + side].bound = s.columns[j].bound[side]
                implied[2 * j + side].row = NONE
        for i in range(s.count[ROW]):
            for side in range(2):
                if has_side(&s.rows[i], side) and s.activity[i].infinite_terms[1 - side] <= 1:
                    imply_bounds(s, i, side, implied)
                    spend(s, s.rows[i].length)
        for i in range(s.count[ROW]):
            for side in range(2):
                if has_side(&s.rows[i], side) and not is_fixed(&s.rows[i]):
                    spend(s, s.rows[i].length)
                    if is_out_of_reach(s, i, side, implied):
                        drop_side(s, i, side, NONE, 0)
    finally:
        free(implied)
    return 0


cdef void imply_bounds(State* s, int i, int side, ImpliedBound* implied) noexcept nogil:
    """A column can go farthest when the rest of the row is at its opposite extreme."""
    cdef Activity* activity = &s.activity[i]
    cdef Tracked room = s.rows[i].bound[side], own
    cdef bint one_is_infinite = activity.infinite_terms[1 - side]
    cdef Entry* entry = first(s, ROW, i)
    cdef ImpliedBound* best
    cdef double bound
    cdef int limited
    add_term(&room, -1, activity.finite_part[1 - side])
    while entry:
        limited = facing(entry.value, side)
        own = column_of(s, entry).bound[1 - limited]
        if is_infinite(own.value) == one_is_infinite:
            bound = room.value / entry.value + (0 if one_is_infinite else own.value)
            best = &implied[2 * <size_t>entry.index[COLUMN] + limited]
            if outward(limited) * (best.bound.value - bound) > 0:
                best.bound = Tracked(bound, room.size / fabs(entry.value))
                best.row, best.side = i, side
        entry = after(s, ROW, entry)


cdef bint is_out_of_reach(State* s, int i, int side, const ImpliedBound* implied) noexcept nogil:
    cdef Tracked room = s.rows[i].bound[side], bound
    cdef Entry* entry = first(s, ROW, i)
    cdef const ImpliedBound* best
    cdef int limited
    while entry:
        limited = facing(entry.value, side)
        best = &implied[2 * <size_t>entry.index[COLUMN] + limited]
        bound = best.bound
        if best.row == i:
            return False  # it is the tightest limit on this column, so as a rule it is reached
        if best.row != NONE and not has_side(&s.rows[best.row], best.side):
            bound = column_of(s, entry).bound[limited]
        if is_infinite(bound.value):
            return False
        add_term(&room, -entry.value, bound)
        entry = after(s, ROW, entry)
    return outward(side) * room.value > MARGIN * room.size
