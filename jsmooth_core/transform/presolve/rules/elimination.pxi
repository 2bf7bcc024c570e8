# One step of Gaussian elimination. Multiples of an equation are taken from the other rows and
# from the costs until the pivot's column is a slack of that equation. Reduced costs do not change.

# These three are in equilibrated units.
cdef double SMALLEST_PIVOT = 1e-3  # beside the largest entry of its row, and of its column
cdef double LARGEST_UPDATE = 1e3
cdef double SMALLEST_UPDATE = 1e-6
# An entry may cancel entirely, but not to less than this share: later steps would trust its digits.
cdef double WORST_CANCELLATION = 1e-4
# A column of three entries may leave this many more behind: the row that goes is worth them. With
# longer columns, or more entries, the factor tends to grow.
cdef int EXTRA_FILL = 4


cdef inline double weighted(State* s, Entry* entry) noexcept nogil:
    return fabs(entry.value) * row_of(s, entry).weight * column_of(s, entry).weight


cdef double largest_weighted(State* s, int axis, int index) noexcept nogil:
    cdef double largest = 0
    cdef Entry* entry = first(s, axis, index)
    while entry:
        largest = max(largest, weighted(s, entry))
        entry = after(s, axis, entry)
    return largest


cdef inline bint cancels(double total, double term) noexcept nogil:
    return fabs(total) <= ROUNDOFF * fabs(term)


cdef int can_eliminate(State* s, Entry* pivot, double right_side) except -1 nogil:
    """Whether the elimination is accurate, and leaves hardly more entries than there were."""
    cdef int64_t budget = s.elimination_budget
    if budget < 0 or row_of(s, pivot).protected or has_unknown_cost(column_of(s, pivot)):
        return False
    s.elimination_budget -= row_of(s, pivot).length + column_of(s, pivot).length
    cdef bint possible = spares_costs(s, pivot) and (
        column_of(s, pivot).length == 1
        or (is_stable(s, pivot) and spares_rows(s, pivot, right_side))
    )
    spend(s, budget - s.elimination_budget)
    return possible


cdef bint is_stable(State* s, Entry* pivot) noexcept nogil:
    return weighted(s, pivot) >= SMALLEST_PIVOT * max(
        largest_weighted(s, ROW, pivot.index[ROW]), largest_weighted(s, COLUMN, pivot.index[COLUMN])
    )


cdef bint spares_costs(State* s, Entry* pivot) noexcept nogil:
    cdef double price = s.cost[pivot.index[COLUMN]].value / pivot.value
    cdef Entry* entry = first(s, ROW, pivot.index[ROW]) if price else NULL
    while entry and not swamps(price * entry.value, s.cost[entry.index[COLUMN]].value):
        entry = after(s, ROW, entry)
    return entry == NULL


cdef bint spares_rows(State* s, Entry* pivot, double right_side) noexcept nogil:
    cdef int freed = row_of(s, pivot).length + column_of(s, pivot).length - 1
    cdef int extra = EXTRA_FILL if column_of(s, pivot).length <= 3 else 0
    cdef int allowed_fill = min(freed + extra, s.entry_capacity - s.entry_count)
    cdef Entry* target = first(s, COLUMN, pivot.index[COLUMN])
    cdef Line* row
    cdef double smaller_side
    while target:
        if target != pivot:
            row = row_of(s, target)
            smaller_side = min(fabs(row.bound[LOWER].value), fabs(row.bound[UPPER].value))
            if swamps(target.value / pivot.value * right_side, smaller_side):
                return False
            if not spares_entries(s, pivot, target, &allowed_fill):
                return False
        target = after(s, COLUMN, target)
    return True


cdef bint spares_entries(State* s, Entry* pivot, Entry* target, int* allowed_fill) noexcept nogil:
    """Rehearse the update of the target's row, taking its new entries off `allowed_fill`."""
    cdef Entry* source = first(s, ROW, pivot.index[ROW])
    cdef Entry* existing
    cdef double term, total, size
    while source:
        if source != pivot:
            term = target.value / pivot.value * source.value
            size = fabs(term) * row_of(s, target).weight * column_of(s, source).weight
            s.elimination_budget -= min(row_of(s, target).length, column_of(s, source).length)
            if s.elimination_budget < 0 or not SMALLEST_UPDATE <= size <= LARGEST_UPDATE:
                return False
            existing = find(s, target.index[ROW], source.index[COLUMN])
            if existing:
                total = existing.value - term
                if fabs(total) < WORST_CANCELLATION * fabs(term) and not cancels(total, term):
                    return False
            elif allowed_fill[0] == 0:
                return False
            else:
                allowed_fill[0] -= 1
        source = after(s, ROW, source)
    return True


cdef struct Elimination:
    int row  # the equation
    int implying_row[2]  # the row that makes each bound of the column needless, or NONE
    double pivot
    double cost  # of the pivot's column, whose other entries are the terms


cdef int eliminate(
    State* s, Entry* pivot, Entry* implies_lower, Entry* implies_upper
) except -1 nogil:
    """The last two are the column's entries in rows that make its bounds needless, or NULL."""
    cdef int j = pivot.index[COLUMN]
    cdef Elimination* step = <Elimination*>record(
        s, undo_elimination, redo_elimination, sizeof(Elimination)
    )
    step.row, step.pivot, step.cost = pivot.index[ROW], pivot.value, s.cost[j].value
    step.implying_row[LOWER] = implies_lower.index[ROW] if implies_lower else NONE
    step.implying_row[UPPER] = implies_upper.index[ROW] if implies_upper else NONE
    record_terms(s, COLUMN, j, pivot)
    subtract_from_costs(s, pivot)
    cdef Entry* target = first(s, COLUMN, j)
    cdef Entry* following
    while target:
        following = after(s, COLUMN, target)
        if target != pivot:
            subtract_from_row(s, pivot, target)
        target = following
    return 0


cdef void subtract_from_costs(State* s, Entry* pivot) noexcept nogil:
    cdef Tracked price = divided(s.cost[pivot.index[COLUMN]], pivot.value)
    cdef Entry* entry = first(s, ROW, pivot.index[ROW])
    while entry:
        s.cost[entry.index[COLUMN]] = plus(s.cost[entry.index[COLUMN]], -entry.value, price)
        entry = after(s, ROW, entry)
    s.offset += price.value * row_of(s, pivot).bound[LOWER].value


cdef void subtract_from_row(State* s, Entry* pivot, Entry* target) noexcept nogil:
    cdef int i = target.index[ROW]
    cdef double term, multiple = target.value / pivot.value
    cdef Entry* source = first(s, ROW, pivot.index[ROW])
    cdef Entry* existing
    shift_sides(&s.rows[i], -multiple, row_of(s, pivot).bound[LOWER])
    s.rows_combined = True
    delete(s, target)
    while source:
        if source != pivot:
            term, existing = multiple * source.value, find(s, i, source.index[COLUMN])
            if existing == NULL:
                insert(s, i, source.index[COLUMN], -term)
            elif cancels(existing.value - term, term):
                delete(s, existing)
            else:
                existing.value -= term
            touch(s, ROW, i)
        source = after(s, ROW, source)


cdef double dual_shift(const Elimination* step, Terms terms, PrimalDual* point) noexcept nogil:
    """How much the step lowers the equation's dual."""
    return less_terms(constant(point, step.cost), terms, point.y).value / step.pivot


cdef void undo_elimination(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const Elimination* step = <const Elimination*>saved
    point.y[step.row] += dual_shift(step, terms, point)


cdef void redo_elimination(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """A reduced cost on a bound that another row implies passes to that row, which stays."""
    cdef const Elimination* step = <const Elimination*>saved
    point.y[step.row] -= dual_shift(step, terms, point)
    cdef double z = -step.pivot * point.y[step.row]
    cdef int k
    for k in range(terms.count):
        if terms.at[k].index == step.implying_row[selected_side(z)]:
            point.y[terms.at[k].index] += z / terms.at[k].value
            point.y[step.row] = 0
