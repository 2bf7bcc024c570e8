# Columns that an equation determines: doubleton equations, and free or implied free columns.
# Each is an elimination followed by the removal of a slack, and comes back as those two do.

cdef int MOST_UPDATES = 256  # beyond this only an elimination that cannot add entries is tried
cdef double SMALLEST_IMPLYING_ENTRY = 1e-2  # beside the pivot; it divides its row's error


cdef int substitute_doubleton(State* s, int i) except -1 nogil:
    """Eliminate one column, the shorter if possible. The row is left to bound the other."""
    cdef Entry* pivot = first(s, ROW, i)
    cdef Entry* other = after(s, ROW, pivot)
    if is_fixed(column_of(s, pivot)) or is_fixed(column_of(s, other)):
        return 0
    if column_of(s, other).length < column_of(s, pivot).length:
        pivot, other = other, pivot
    if not can_eliminate(s, pivot, s.rows[i].bound[LOWER].value):
        pivot = other
        if column_of(s, pivot).length > SHORT:
            return 0
        if not can_eliminate(s, pivot, s.rows[i].bound[LOWER].value):
            return 0
    eliminate(s, pivot, NULL, NULL)
    absorb_slack(s, pivot)
    remove_line(s, COLUMN, pivot.index[COLUMN])
    return 0


cdef int substitute_free_column(State* s, int j) except -1 nogil:
    """Remove a column that no bound of its own can stop, with a row that determines it."""
    cdef Entry* pivot = shortest_equation(s, j)
    cdef int side, active_side
    if pivot:
        return substitute_if_free(s, pivot, LOWER)
    # If just one row holds the column back from where its cost pulls it, that row is active.
    # The other rows' duals and the cost then all give the row's dual its right sign.
    for side in range(2):
        pivot = sole_opposing_entry(s, j, side) if outward(side) * s.cost[j].value <= 0 else NULL
        if pivot:
            active_side = facing(pivot.value, side)
            if s.cost[j].value == 0 and swamps(row_of(s, pivot).bound[active_side].value, 0):
                continue  # nothing demands that it go to a stand-in for infinity
            if substitute_if_free(s, pivot, active_side):
                return True
    return False


cdef int substitute_if_free(State* s, Entry* pivot, int active_side) except -1 nogil:
    cdef Line* row = row_of(s, pivot)
    cdef Tracked active = row.bound[active_side]
    cdef Entry* implying[2]
    cdef int side, j = pivot.index[COLUMN]
    cdef int64_t across = row.length - 1, down = s.columns[j].length - 1
    if down > 1 and across * down > MOST_UPDATES:
        return False
    for side in range(2):
        implying[side] = NULL
        if not implies_bound(s, pivot, side, active):
            implying[side] = implying_entry(s, pivot, side)
            if implying[side] == NULL:
                return False
    if not can_eliminate(s, pivot, active.value):
        return False
    row.bound[LOWER] = row.bound[UPPER] = active
    eliminate(s, pivot, implying[LOWER], implying[UPPER])
    remove_column_with_its_rows(s, j)
    return True


cdef Entry* sole_opposing_entry(State* s, int j, int side) noexcept nogil:
    cdef Entry* entry = opposing_entry(s, first(s, COLUMN, j), side)
    return entry if entry and not opposing_entry(s, after(s, COLUMN, entry), side) else NULL


cdef Entry* shortest_equation(State* s, int j) noexcept nogil:
    cdef Entry* best = NULL
    cdef Entry* entry = first(s, COLUMN, j)
    while entry:
        if is_fixed(row_of(s, entry)) and not row_of(s, entry).protected:
            if best == NULL or row_of(s, entry).length < row_of(s, best).length:
                best = entry
        entry = after(s, COLUMN, entry)
    return best


cdef Entry* implying_entry(State* s, Entry* pivot, int side) noexcept nogil:
    """An entry of the pivot's column whose row implies this bound of the column, or NULL."""
    cdef Entry* entry = first(s, COLUMN, pivot.index[COLUMN])
    while entry:
        if entry != pivot:
            if implies_bound(s, entry, side, row_of(s, entry).bound[facing(entry.value, side)]):
                if weighted(s, entry) >= SMALLEST_IMPLYING_ENTRY * weighted(s, pivot):
                    break
        entry = after(s, COLUMN, entry)
    return entry
