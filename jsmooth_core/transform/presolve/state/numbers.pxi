# Numbers that remember the largest term they were summed from, so that every tolerance is relative.

cdef double ROUNDOFF = 1e-14  # a sum this small beside its terms is zero
cdef double DOUBTFUL = 1e-11  # a sum this small may be accumulated roundoff: it proves nothing
cdef double CLEAR = 1e-9  # a violation above this proves infeasibility
cdef double NEGLIGIBLE = 1e-9  # the most that is ever rounded away, however large the terms
cdef double HUGE = 1e6  # a term this many times larger than a number costs it too many digits

cdef enum:
    LOWER = 0
    UPPER = 1

cdef struct Tracked:
    double value
    double size  # zero if the value is infinite


cdef inline bint is_infinite(double value) noexcept nogil:
    return fabs(value) == INFINITY


cdef inline double clip(double value, double lower, double upper) noexcept nogil:
    return min(max(value, lower), upper)


cdef inline double outward(int side) noexcept nogil:
    """The direction in which one leaves an interval through this side."""
    return 2 * side - 1


cdef inline int facing(double factor, int side) noexcept nogil:
    """The side of x at which factor * x is at the given side."""
    return side if factor > 0 else 1 - side


cdef inline int selected_side(double multiplier) noexcept nogil:
    """The side that a dual, or a cost, presses against."""
    return LOWER if multiplier > 0 else UPPER


cdef inline double noise(double size) noexcept nogil:
    return min(ROUNDOFF * size, NEGLIGIBLE)


cdef inline bint swamps(double term, double value) noexcept nogil:
    return not fabs(term) <= HUGE * (1 + fabs(value))


cdef inline Tracked exact(double value) noexcept nogil:
    return Tracked(value, 0 if is_infinite(value) else fabs(value))


cdef inline Tracked divided(Tracked a, double divisor) noexcept nogil:
    return Tracked(a.value / divisor, a.size / fabs(divisor))


cdef inline Tracked plus(Tracked a, double factor, Tracked b) noexcept nogil:
    """a + factor * b, and exactly zero if only roundoff is left."""
    cdef double value = a.value + factor * b.value
    cdef double size = max(a.size, fabs(factor) * b.size, fabs(value))
    if is_infinite(value):
        return Tracked(value, 0)
    return Tracked(0 if fabs(value) <= noise(size) else value, size)


cdef inline void accumulate(Tracked* total, double term) noexcept nogil:
    total.value += term
    total.size = max(total.size, fabs(term))
