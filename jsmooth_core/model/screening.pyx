"""One quick pass over a vector, to tell whether it needs a closer look."""

from libc.math cimport INFINITY, fabs

from jsmooth_core.native.array_data cimport doubles_in


def is_within(values, double least, double most):
    """Whether all entries lie strictly between the two. NaN does not."""
    cdef Py_ssize_t k, count = len(values)
    cdef const double* value = doubles_in(values, count, False)
    cdef bint within = True
    for k in range(count):
        within &= (least < value[k]) & (value[k] < most)
    return within


def is_plain(bounds, double huge):
    """Whether no bound is NaN, or huge but finite."""
    cdef Py_ssize_t k, count = len(bounds)
    cdef const double* bound = doubles_in(bounds, count, False)
    cdef bint plain = True
    for k in range(count):
        plain &= (fabs(bound[k]) < huge) | (fabs(bound[k]) == INFINITY)
    return plain


def first_crossed(lower, upper):
    """The first pair of bounds that no number lies between, or None."""
    cdef Py_ssize_t k, count = len(lower)
    cdef const double* below = doubles_in(lower, count, False)
    cdef const double* above = doubles_in(upper, count, False)
    for k in range(count):
        if below[k] > above[k] or below[k] == INFINITY or above[k] == -INFINITY:
            return k
    return None
