# Protected lines, whose bounds and costs may be replaced without making any step invalid.
#
# The rules never see those numbers. A protected column is loaded as free and of no cost, so nothing
# follows from its bounds. A protected row is loaded as an equation with a side of zero, so nothing
# follows from the sign of its dual. The rules neither remove such a line nor reason from that cost
# or that side, which end up holding the shift that is to be added to the real one.
#
# A curved column has entries in Q. Its bounds are known and may be tightened, but nothing follows
# from its cost. It goes only by being fixed, so the way back needs just its slope from Q.


cdef inline bint has_unknown_cost(const Line* column) noexcept nogil:
    return column.protected or column.curved


cdef mark_curved_columns(State* s, Q):
    cdef const int* start = ints_in(Q.indptr, s.count[COLUMN] + 1)
    cdef int j
    for j in range(s.count[COLUMN]):
        s.columns[j].curved = start[j + 1] > start[j]


cdef protect(State* s, protected_rows, protected_columns):
    cdef const int* rows = numbers_in(protected_rows, s.count[ROW])
    cdef const int* columns = numbers_in(protected_columns, s.count[COLUMN])
    cdef Line* line
    cdef int k
    for k in range(len(protected_rows)):
        line = &s.rows[rows[k]]
        line.protected, line.bound[LOWER], line.bound[UPPER] = True, exact(0), exact(0)
    for k in range(len(protected_columns)):
        line = &s.columns[columns[k]]
        line.protected, s.cost[columns[k]] = True, exact(0)
        line.bound[LOWER], line.bound[UPPER] = exact(-INFINITY), exact(INFINITY)


cdef const int* numbers_in(lines, int count) except? NULL:
    cdef const int* numbers = ints_in(lines, len(lines))
    cdef int k
    for k in range(len(lines)):
        if not 0 <= numbers[k] < count:
            raise ValueError(f"cannot protect line {numbers[k]} of {count}")
    return numbers


cdef export_shifts(State* s, int axis, protected_lines):
    """The value and the size of each one's shift, in turn."""
    cdef int k, count = len(protected_lines)
    cdef const int* lines = ints_in(protected_lines, count)
    cdef double* out
    cdef Tracked shift
    shifts = new_vector(2 * <int64_t>count, &out)
    for k in range(count):
        shift = s.rows[lines[k]].bound[LOWER] if axis == ROW else s.cost[lines[k]]
        out[2 * k], out[2 * k + 1] = shift.value, shift.size
    return shifts


def shifted(values, shifts):
    """Sides or costs of protected lines, as they are in the reduced program."""
    cdef int64_t k, count = len(values)
    cdef const double* value = doubles_in(values, count, False)
    cdef const double* shift = doubles_in(shifts, 2 * count, False)
    cdef double* out
    sums = new_vector(count, &out)
    for k in range(count):
        out[k] = plus(exact(value[k]), 1, Tracked(shift[2 * k], shift[2 * k + 1])).value
    return sums
