# Empty and dominated columns: the sign of the reduced cost is known, so the column is at a bound.
# They come back as fixed columns or slacks do; any feasible duals give them the right sign.


cdef int remove_unopposed_column(State* s, int j) except -1 nogil:
    """Move a column in a direction that no row and no cost opposes. True if that settled it."""
    cdef Line* column = &s.columns[j]
    cdef Tracked cost = s.cost[j]
    cdef bint cost_is_clear = fabs(cost.value) > DOUBTFUL * cost.size
    cdef int side
    if column.length == 0 and not cost_is_clear:
        remove_idle_column(s, j)
        return True
    for side in range(2):
        if outward(side) * cost.value > 0 or opposing_entry(s, first(s, COLUMN, j), side):
            continue
        # Without a cost to demand it, a column is not sent to a stand-in for infinity.
        if cost_is_clear or outward(side) * column.bound[side].value <= HUGE:
            send_to_bound(s, j, side, NONE, 0)
            return True
        if cost.value == 0 and is_open(column, side):
            remove_column_with_its_rows(s, j)
            return True
    return False


cdef struct IdleColumn:
    int column
    double bound[2]


cdef int remove_idle_column(State* s, int j) except -1 nogil:
    """With no entry and no cost it may be anywhere, and is put nearest zero."""
    cdef IdleColumn* step = <IdleColumn*>record(s, undo_idle_column, NULL, sizeof(IdleColumn))
    step.column = j
    record_interval(step.bound, &s.columns[j])
    return fix_column(s, j, exact(clip(0, step.bound[LOWER], step.bound[UPPER])))


cdef void undo_idle_column(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const IdleColumn* step = <const IdleColumn*>saved
    point.x[step.column] = resting_place(point, point.x[step.column], step.bound)


cdef inline Entry* opposing_entry(State* s, Entry* entry, int side) noexcept nogil:
    """The first entry from this one on whose row limits the column's move to this side, or NULL."""
    while entry and is_open(row_of(s, entry), facing(entry.value, side)):
        entry = after(s, COLUMN, entry)
    return entry


cdef int send_to_bound(State* s, int j, int side, int partner, double rate) except -1 nogil:
    """Fix a column at a bound. Without one there is a ray, on which `partner` moves at `rate`."""
    if is_open(&s.columns[j], side):
        prove(s, COLUMN, j, outward(side), partner, rate * outward(side))
        return 0
    return fix_column(s, j, s.columns[j].bound[side])


cdef int fix_columns_by_dual_bounds(State* s) except -1 nogil:
    """Fix the columns whose reduced cost has one strict sign for all duals within their bounds.

    Strictness keeps the singleton columns that the bounds come from, and loses no optimum.
    """
    if s.proof.found:
        return 0
    cdef Tracked* duals = <Tracked*>zeroed(2 * <size_t>s.count[ROW], sizeof(Tracked))
    cdef int j, side
    try:
        if not bound_duals(s, duals):
            return 0
        for j in range(s.count[COLUMN]):
            spend(s, s.columns[j].length)
            for side in range(0 if s.columns[j].curved else 2):
                if s.columns[j].length and not is_open(&s.columns[j], side):
                    if always_presses_on(s, j, side, duals):
                        fix_column(s, j, s.columns[j].bound[side])
    finally:
        free(duals)
    return 0


cdef bint bound_duals(State* s, Tracked* duals) noexcept nogil:
    """Set duals[2 i + side] to a bound on y[i]. False if no singleton column contributes."""
    cdef size_t i
    cdef int j, side, limited
    cdef bint contributed = False
    cdef Entry* entry
    cdef Tracked price
    cdef Tracked* bound
    for i in range(<size_t>s.count[ROW]):
        for side in range(2):
            duals[2 * i + side] = exact(
                0 if is_open(&s.rows[i], 1 - side) else outward(side) * INFINITY
            )
    for j in range(s.count[COLUMN]):
        if has_unknown_cost(&s.columns[j]):
            continue
        for side in range(2):
            # With no upper bound c - a y >= 0, and with no lower bound c - a y <= 0.
            if s.columns[j].length == 1 and is_open(&s.columns[j], side):
                entry = first(s, COLUMN, j)
                limited, price = facing(entry.value, side), divided(s.cost[j], entry.value)
                bound = &duals[2 * <size_t>entry.index[ROW] + limited]
                if outward(limited) * (bound.value - price.value) > 0:
                    bound[0], contributed = price, True
    return contributed


cdef bint always_presses_on(State* s, int j, int side, Tracked* duals) noexcept nogil:
    cdef Tracked weakest = s.cost[j], dual
    cdef Entry* entry = first(s, COLUMN, j)
    while entry:
        dual = duals[2 * <size_t>entry.index[ROW] + facing(entry.value, 1 - side)]
        if is_infinite(dual.value):
            return False
        add_term(&weakest, -entry.value, dual)
        entry = after(s, COLUMN, entry)
    return -outward(side) * weakest.value > CLEAR * weakest.size
