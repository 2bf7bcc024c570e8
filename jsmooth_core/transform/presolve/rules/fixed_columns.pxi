# A column whose value is known moves into the sides and the offset.


cdef struct FixedColumn:
    int column  # its entries are the terms
    double value
    double cost


cdef int fix_column(State* s, int j, Tracked value) except -1 nogil:
    cdef FixedColumn* step = <FixedColumn*>record(s, undo_fixed_column, NULL, sizeof(FixedColumn))
    step.column, step.value, step.cost = j, value.value, s.cost[j].value
    record_terms(s, COLUMN, j, NULL)
    s.offset += s.cost[j].value * value.value
    cdef Entry* entry = first(s, COLUMN, j) if value.size else NULL
    while entry:
        shift_sides(row_of(s, entry), -entry.value, value)
        entry = after(s, COLUMN, entry)
    remove_line(s, COLUMN, j)
    return 0


cdef void undo_fixed_column(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const FixedColumn* step = <const FixedColumn*>saved
    point.x[step.column] = constant(point, step.value)
    add_term(&point.z[step.column], 1, less_terms(constant(point, step.cost), terms, point.y))
