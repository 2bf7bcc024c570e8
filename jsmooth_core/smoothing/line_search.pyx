"""Per-pair work along a direction: step lengths, corrections and averages.

A step of length t takes a pair's shadow to about a_hat + t * (a + da - a_hat), and likewise b_hat.
"""

from libc.math cimport fabs, sqrt

from jsmooth_core.smoothing.ncp cimport Smoothing
from jsmooth_core.smoothing.point cimport Point
from jsmooth_core.smoothing.residuals cimport Residuals


cdef inline double a_change(Smoothing s, Point point, Point direction, int k) noexcept nogil:
    return point._a[k] - s._a_hat[k] + direction._a[k]


cdef inline double b_change(Smoothing s, Point point, Point direction, int k) noexcept nogil:
    return point._b[k] - s._b_hat[k] + direction._b[k]


def step_lengths(Smoothing s, Point point, Point direction, double reach):
    """The longest primal and dual steps, up to 1, that take no pair below -reach, weighted."""
    cdef int k
    cdef double primal = 1, dual = 1, room, change
    cdef double a_reach = reach * s.weight, b_reach = reach / s.weight
    with nogil:
        for k in range(s.count):
            room, change = s._a_hat[k] + a_reach, a_change(s, point, direction, k)
            if room + primal * change < 0:
                primal = -room / change
            room, change = s._b_hat[k] + b_reach, b_change(s, point, direction, k)
            if room + dual * change < 0:
                dual = -room / change
    return primal, dual


def mean_product_after(Smoothing s, Point point, Point direction, double primal, double dual):
    cdef int k
    cdef double total = 0
    with nogil:
        for k in range(s.count):
            total += fabs(
                (s._a_hat[k] + primal * a_change(s, point, direction, k))
                * (s._b_hat[k] + dual * b_change(s, point, direction, k))
            )
    return total / max(s.count, 1)


def subtract_curvature(Smoothing s, Point point, Point direction):
    """Takes off the right-hand side what Newton's linear model misses along the direction.

    The shadow's excess over mu is zero for the min function, and phi^2 / 2 for Fischer-Burmeister.
    """
    cdef int k
    with nogil:
        for k in range(s.count):
            s._rhs[k] -= a_change(s, point, direction, k) * b_change(s, point, direction, k)
            if s.fischer_burmeister:
                s._rhs[k] += 0.5 * s._phi[k] * s._phi[k]


def pull_in_outliers(
    Smoothing s, Point point, Point direction, double primal, double dual, double low, double high
):
    """Adds to the right-hand side what brings each product after the steps into [low, high]."""
    cdef int k
    cdef double product
    with nogil:
        for k in range(s.count):
            product = (s._a_hat[k] + primal * a_change(s, point, direction, k)) * (
                s._b_hat[k] + dual * b_change(s, point, direction, k)
            )
            s._rhs[k] += max(min(max(product, low), high) - product, -high)


def mean_product(Point point):
    """The mean of |ab|."""
    cdef int k
    cdef double total = 0
    with nogil:
        for k in range(point.pairs.count):
            total += fabs(point._a[k] * point._b[k])
    return total / max(point.pairs.count, 1)


def balancing_weight(Smoothing s, Point point, Residuals residuals, double far, double least):
    """The weight that gives a_hat and b_hat equal means.

    A pair is left out while a bound or cost beyond `far` makes up nearly all of one side. A side
    that has drifted along an unbounded optimal face counts as `far` at most. Each counts as `least`
    at least: if one side vanishes, the other must not go unchecked.
    """
    cdef int j, k
    cdef double priced, a_total = 0, b_total = 0
    with nogil:
        for k in range(s.count):
            j = point.pairs._column[k]
            priced = residuals._column_terms[j] - fabs(residuals._c[j])
            if point._a[k] < far + 10 * fabs(point._x[j]) and point._b[k] < far + 10 * priced:
                a_total += min(s._a_hat[k], far) + least
                b_total += min(s._b_hat[k], far) + least
    return sqrt(a_total / b_total) if a_total > 0 and b_total > 0 else s.weight


def guess_active(Smoothing s, Point point, double cut, double contrast, char[::1] active):
    """Marks the pairs whose distance is vanishing. Returns how many are in doubt.

    Near the optimum a step leaves one side of each pair much as it was, and cuts the other `cut`
    times more (Tapia's indicator, which has no units). Failing that, the smaller side is taken,
    and is in doubt unless it is `contrast` times smaller.
    """
    cdef int k, doubtful = 0
    cdef double a, b
    with nogil:
        for k in range(s.count):
            a, b = point._a[k] / s._a_hat[k], point._b[k] / s._b_hat[k]
            if not max(cut * min(a, b), 0.3 / cut) < max(a, b) < 3:
                a, b = point._a[k] / s.weight, point._b[k] * s.weight
                doubtful += max(a, b) < contrast * fabs(min(a, b))
            active[k] = a < b
    return doubtful
