# What the bounds of the columns say about a row, and what a row says about one of its columns.


cdef Activity* measure(State* s, int i) noexcept nogil:
    """Sum afresh: updating the sums would leave the roundoff of huge bounds behind in them."""
    cdef Activity* activity = &s.activity[i]
    cdef Entry* entry = first(s, ROW, i)
    cdef Line* column
    cdef Tracked least = exact(0), most = exact(0)
    cdef int rising, infinite_least = 0, infinite_most = 0
    while entry:
        column, rising = column_of(s, entry), entry.value > 0
        infinite_least += add_finite_term(&least, entry.value, column.bound[1 - rising])
        infinite_most += add_finite_term(&most, entry.value, column.bound[rising])
        column.promising = True
        entry = after(s, ROW, entry)
    activity.finite_part[LOWER], activity.infinite_terms[LOWER] = least, infinite_least
    activity.finite_part[UPPER], activity.infinite_terms[UPPER] = most, infinite_most
    activity.changes = 0
    return activity


cdef inline void add_term(Tracked* total, double factor, Tracked term) noexcept nogil:
    total.value += factor * term.value
    total.size = max(total.size, fabs(factor) * term.size)


cdef inline bint add_finite_term(Tracked* total, double factor, Tracked term) noexcept nogil:
    """True if it is infinite, and is left out."""
    cdef bint infinite = is_infinite(term.value)
    add_term(total, factor, Tracked(0 if infinite else term.value, term.size))
    return infinite


cdef int measure_changed_rows(State* s) except -1 nogil:
    """Bring every activity up to date."""
    cdef int i, j
    for j in range(s.count[COLUMN]):
        if s.columns[j].tightened:
            s.columns[j].tightened = False
            touch_crossing_lines(s, COLUMN, j)
    for i in range(s.count[ROW]):
        if s.activity[i].changes and s.rows[i].length:
            measure(s, i)
            spend(s, s.rows[i].length)
    return 0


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
