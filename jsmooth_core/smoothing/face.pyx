"""The equations of a guessed optimal face, summed in twice the working precision.

Each function first mends the guess where the point has broken a sign, and zeroes entries below
`noise`, which would pass for a tiny optimum. It returns the residuals, one over the size of each
equation, and the largest relative error. An equation's size is its terms plus `least_size`.
"""

import numpy as np

from libc.math cimport INFINITY, fabs

from jsmooth_core.model.compensated cimport add_product
from jsmooth_core.native.array_data cimport doubles_in, flags_in, ints_in


def row_equations(form, x, moving, double least_size, double noise):
    """Ax = b. x is clipped, and `moving` marks the variables that are then off their bounds."""
    cdef int m = len(form.b), n = len(x), i, j, k
    cdef const int* start = ints_in(form.A.indptr, n + 1)
    cdef const int* row = ints_in(form.A.indices, start[n])
    cdef const double* entry = doubles_in(form.A.data, start[n], False)
    cdef const double* b = doubles_in(form.b, m, False)
    cdef const double* lower = doubles_in(form.lower, n, False)
    cdef const double* upper = doubles_in(form.upper, n, False)
    cdef double* value = doubles_in(x, n, True)
    cdef unsigned char* is_moving = <unsigned char*>flags_in(moving, n)
    residuals, weights, trailing = np.zeros(m), np.zeros(m), np.zeros(m)
    cdef double* high = doubles_in(residuals, m, True)
    cdef double* low = doubles_in(trailing, m, True)
    cdef double* size = doubles_in(weights, m, True)
    with nogil:
        for j in range(n):
            value[j] = 0 if fabs(value[j]) < noise else value[j]
            value[j] = lower[j] if value[j] < lower[j] else value[j]
            value[j] = upper[j] if value[j] > upper[j] else value[j]
            is_moving[j] = lower[j] < value[j] < upper[j]
            for k in range(start[j], start[j + 1] if value[j] != 0 else 0):
                add_product(&high[row[k]], &low[row[k]], entry[k], value[j])
                size[row[k]] += fabs(entry[k] * value[j])
        for i in range(m):
            high[i], size[i] = (b[i] - high[i]) - low[i], 1 / (least_size + size[i] + fabs(b[i]))
    return residuals, weights, _largest_error(high, size, m)


def column_equations(form, x, y, priced_out, double least_size, double noise):
    """A reduced cost of zero in the columns of `priced_out`, which gains those of wrong sign."""
    cdef int m = len(y), n = len(x), i, j, k
    cdef const int* start = ints_in(form.A.indptr, n + 1)
    cdef const int* row = ints_in(form.A.indices, start[n])
    cdef const double* entry = doubles_in(form.A.data, start[n], False)
    cdef const double* c = doubles_in(form.c, n, False)
    cdef const double* lower = doubles_in(form.lower, n, False)
    cdef const double* value = doubles_in(x, n, False)
    cdef double* dual = doubles_in(y, m, True)
    cdef unsigned char* is_priced_out = <unsigned char*>flags_in(priced_out, n)
    residuals, weights = np.empty(n), np.empty(n)
    cdef double* reduced = doubles_in(residuals, n, True)
    cdef double* weight = doubles_in(weights, n, True)
    cdef double high, low, size
    with nogil:
        for i in range(m):
            dual[i] = 0 if fabs(dual[i]) < noise else dual[i]
        for j in range(n):
            high, low, size = c[j], 0, fabs(c[j])
            for k in range(start[j], start[j + 1]):
                add_product(&high, &low, -entry[k], dual[row[k]])
                size += fabs(entry[k] * dual[row[k]])
            reduced[j] = high + low
            is_priced_out[j] |= reduced[j] < 0 if value[j] == lower[j] else reduced[j] > 0
            weight[j] = is_priced_out[j] / (least_size + size)
    return residuals, weights, _largest_error(reduced, weight, n)


cdef double _largest_error(const double* residual, const double* weight, int count) noexcept nogil:
    cdef double error, largest = 0
    cdef int k
    for k in range(count):
        error = fabs(residual[k] * weight[k])
        largest = max(largest, error if error == error else INFINITY)
    return largest
