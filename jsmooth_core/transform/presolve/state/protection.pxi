# Protected lines, whose bounds and costs may be replaced without making any step invalid.
#
# The rules never see those numbers. A protected column is loaded as free and of no cost, so nothing
# follows from its bounds. A protected row is loaded as an equation with a side of zero, so nothing
# follows from the sign of its dual. The rules neither remove such a line nor reason from that cost
# or that side, which end up holding the shift that is to be added to the real one.


cdef protect(State* s, const int[::1] rows, const int[::1] columns):
    cdef Line* line
    cdef int k
    for k in range(rows.shape[0]):
        line = &s.rows[rows[k]]
        line.protected, line.bound[LOWER], line.bound[UPPER] = True, exact(0), exact(0)
    for k in range(columns.shape[0]):
        line = &s.columns[columns[k]]
        line.protected, s.cost[columns[k]] = True, exact(0)
        line.bound[LOWER], line.bound[UPPER] = exact(-INFINITY), exact(INFINITY)


cdef export_shifts(State* s, int axis, const int[::1] lines):
    """The value and the size of each one's shift."""
    shifts = np.empty((lines.shape[0], 2))
    cdef double[:, ::1] out = shifts
    cdef Tracked shift
    cdef int k
    for k in range(lines.shape[0]):
        shift = s.rows[lines[k]].bound[LOWER] if axis == ROW else s.cost[lines[k]]
        out[k, 0], out[k, 1] = shift.value, shift.size
    return shifts


def shifted(const double[::1] values, const double[:, ::1] shifts):
    """Sides or costs of protected lines, as they are in the reduced program."""
    if values.shape[0] != shifts.shape[0]:
        raise ValueError("expected one shift for each value")
    sums = np.empty(values.shape[0])
    cdef double[::1] out = sums
    cdef int k
    for k in range(values.shape[0]):
        out[k] = plus(exact(values[k]), 1, Tracked(shifts[k, 0], shifts[k, 1])).value
    return sums
