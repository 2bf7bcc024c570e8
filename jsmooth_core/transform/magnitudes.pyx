"""Typical sizes of bounds and costs. Zeros and infinities have no size."""

import numpy as np

from libc.math cimport INFINITY, fabs, frexp

from jsmooth_core.native.array_data cimport doubles_in


def median_size(values):
    """Each size counts once, since a stand-in for infinity is one number written many times."""
    cdef Py_ssize_t k, length = len(values), count = 0, distinct = 1
    cdef const double* value = doubles_in(values, length, False)
    sizes = np.empty(length)
    cdef double* size = doubles_in(sizes, length, True)
    for k in range(length):
        if 0 < fabs(value[k]) < INFINITY and (count == 0 or fabs(value[k]) != size[count - 1]):
            size[count] = fabs(value[k])
            count += 1
    if count == 0:
        return 1.0
    sizes[:count].sort()
    for k in range(1, count):
        size[distinct] = size[k]
        distinct += size[k] != size[distinct - 1]
    return size[(distinct - 1) // 2]


def fading_weights(form, double bound_reach, double cost_reach):
    """Near one for each of (b, lower, upper), and for each cost, unless it is beyond reach."""
    cdef Py_ssize_t j, m = len(form.b), n = len(form.c)
    cdef const double* c = doubles_in(form.c, n, False)
    cdef const double* lower = doubles_in(form.lower, n, False)
    cdef const double* upper = doubles_in(form.upper, n, False)
    bound_weights, cost_weights = np.empty(m + 2 * n), np.empty(n)
    cdef double* of_bound = doubles_in(bound_weights, m + 2 * n, True)
    cdef double* of_cost = doubles_in(cost_weights, n, True)
    # b, and a bound that excludes zero, force x to be that large; other bounds only allow it.
    for j in range(m):
        of_bound[j] = 1
    for j in range(n):
        of_bound[m + j] = _fading(min(lower[j], 0) / bound_reach)
        of_bound[m + n + j] = _fading(max(upper[j], 0) / bound_reach)
        # Likewise, a cost can be avoided only by a variable that it presses against a near bound.
        of_cost[j] = 1
        if fabs(lower[j] if c[j] > 0 else upper[j]) < bound_reach:
            of_cost[j] = _fading(c[j] / cost_reach)
    return bound_weights, cost_weights


cdef inline double _fading(double excess) noexcept nogil:
    cdef double square = min(excess * excess, 1e100)
    return 1 / (1 + square * square)


def typical_exponent(values, weights):
    """Of the weighted geometric mean of the sizes, to base two."""
    cdef Py_ssize_t k, length = len(values), count = 0
    cdef const double* value = doubles_in(values, length, False)
    cdef const double* weight = doubles_in(weights, length, False)
    cdef double plain = 0, weighted = 0, total = 0
    cdef int exponent
    for k in range(length):
        if 0 < fabs(value[k]) < INFINITY:
            frexp(value[k], &exponent)
            plain, weighted = plain + exponent, weighted + exponent * weight[k]
            count, total = count + 1, total + weight[k]
    if 0 < total < INFINITY and fabs(weighted) < INFINITY:
        return round(weighted / total)
    return round(plain / max(count, 1))
