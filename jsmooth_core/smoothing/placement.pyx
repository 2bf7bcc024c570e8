"""Per-pair work on a starting point: its multipliers, and how far it is from optimal."""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt

from jsmooth_core.native.array_data cimport flags_in, ints_in
from jsmooth_core.smoothing.point cimport Point
from jsmooth_core.smoothing.residuals cimport Residuals

from jsmooth_core.verify import allowances

cdef double FAR = allowances.FAR


def share_out_reduced_costs(Point point, Residuals residuals, bint warm):
    """Gives them to the pairs whose bound is in reach, and returns which those are.

    The residuals must be those of the point with no multipliers, and are kept up to date.
    """
    cdef int count = point.pairs.count, columns = point._x.shape[0], j, k
    near, bounds_in_reach = np.empty(count, bool), np.zeros(columns, np.int32)
    cdef unsigned char* is_near = <unsigned char*>flags_in(near, count)
    cdef int* in_reach = ints_in(bounds_in_reach, columns)
    cdef double reduced
    for k in range(count):
        j = point.pairs._column[k]
        is_near[k] = point._a[k] < FAR * (1 + fabs(point._x[j]))
        in_reach[j] += is_near[k]
    for k in range(count):
        j = point.pairs._column[k]
        reduced = point.pairs._sign[k] * residuals._dual[j] if is_near[k] else 0
        if in_reach[j] > 1:
            reduced = max(reduced, 0) if warm else reduced / 2
        point._b[k] = reduced
    for k in range(count):
        residuals._dual[point.pairs._column[k]] -= point.pairs._sign[k] * point._b[k]
    return near


def side_totals(Point point, near):
    """The sums of |a| and of |b| over the marked pairs."""
    cdef const unsigned char* is_near = flags_in(near, point.pairs.count)
    cdef double a_total = 0, b_total = 0
    cdef int k
    for k in range(point.pairs.count):
        if is_near[k]:
            a_total, b_total = a_total + fabs(point._a[k]), b_total + fabs(point._b[k])
    return a_total, b_total


def residual_size(Point point, Residuals residuals, double weight):
    """The size of the unsmoothed optimality conditions: between their mean and their worst."""
    cdef double squares = 0, worst = 0, size
    cdef int k
    for k in range(residuals._primal.shape[0]):
        size = fabs(residuals._primal[k]) / weight
        squares, worst = squares + size * size, max(worst, size)
    for k in range(residuals._dual.shape[0]):
        size = fabs(residuals._dual[k]) * weight
        squares, worst = squares + size * size, max(worst, size)
    for k in range(point.pairs.count):
        size = fabs(min(point._a[k] / weight, point._b[k] * weight))
        squares, worst = squares + size * size, max(worst, size)
    return sqrt(sqrt(squares / max(point.pairs.count, 1)) * worst) if squares < INFINITY else INFINITY
