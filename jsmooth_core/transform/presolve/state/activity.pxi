# What the bounds of the columns say about a row, and what a row says about one of its columns.


cdef Activity* measure(State* s, int i) noexcept nogil:
    """Sum afresh: updating the sums would leave the roundoff of huge bounds behind in them."""
    cdef Activity* activity = &s.activity[i]
    cdef Entry* entry = first(s, ROW, i)
    cdef Tracked bound
    cdef int side
    for side in range(2):
        activity.finite_part[side], activity.infinite_terms[side] = exact(0), 0
    while entry:
        column_of(s, entry).promising = True
        for side in range(2):
            bound = column_of(s, entry).bound[facing(entry.value, side)]
            if is_infinite(bound.value):
                activity.infinite_terms[side] += 1
            else:
                add_term(&activity.finite_part[side], entry.value, bound)
        entry = after(s, ROW, entry)
    activity.changes = 0
    return activity


cdef inline void add_term(Tracked* total, double factor, Tracked term) noexcept nogil:
    total.value += factor * term.value
    total.size = max(total.size, fabs(factor) * term.size)


cdef bint implies_bound(State* s, Entry* entry, int side, Tracked row_side) noexcept nogil:
    """Whether the entry's column keeps to this bound by itself, if its row keeps to `row_side`.

    `row_side` limits the row in the direction in which the column would push it past the bound.
    """
    cdef Line* column = column_of(s, entry)
    cdef Activity* activity = &s.activity[entry.index[ROW]]
    if is_open(column, side):
        return True
    if is_infinite(row_side.value) or row_of(s, entry).protected:
        return False
    if activity.changes:
        if activity.changes < row_of(s, entry).length // SHORT:
            return False
        measure(s, entry.index[ROW])
    # The column can go farthest when the rest of the row is at its opposite extreme.
    cdef int opposite = 1 - facing(entry.value, side)
    cdef bint own_is_infinite = is_open(column, 1 - side)
    if activity.infinite_terms[opposite] > own_is_infinite:
        return False
    cdef double own = 0 if own_is_infinite else entry.value * column.bound[1 - side].value
    cdef Tracked at_bound = activity.finite_part[opposite]
    at_bound.value -= own
    add_term(&at_bound, entry.value, column.bound[side])
    cdef double excess = outward(opposite) * (row_side.value - at_bound.value)
    if swamps(own, 0):
        return excess >= ROUNDOFF * at_bound.size
    return excess >= -noise(max(at_bound.size, row_side.size))
