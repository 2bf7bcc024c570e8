"""One quick pass over a vector, to tell whether it needs a closer look."""

from libc.math cimport INFINITY, fabs

from jsmooth_core.model.vector_ops cimport full
from jsmooth_core.native.array_data cimport copied_vector, doubles_in, freeze, is_vector


def is_within(values, double least, double most):
    """Whether all entries lie strictly between the two. NaN does not."""
    cdef Py_ssize_t k, count = len(values)
    cdef const double* value = doubles_in(values, count, False)
    cdef bint within = True
    for k in range(count):
        within &= (least < value[k]) & (value[k] < most)
    return within


def plain_copy(values, Py_ssize_t size, double huge, bint infinite):
    """A read-only vector, from a float or a float64 vector of that size; None for anything else.

    It is None too if an entry is NaN or `huge`, unless it is `infinite` and that is allowed.
    """
    cdef double* value
    cdef Py_ssize_t k
    cdef bint plain = True
    if type(values) is float:
        vector = full(size, values)
        value = doubles_in(vector, size, False)
    elif is_vector(values, size):
        vector = copied_vector(values, size, &value)
    else:
        return None
    for k in range(size):
        plain &= (fabs(value[k]) < huge) | (infinite & (fabs(value[k]) == INFINITY))
    freeze(vector)
    return vector if plain else None


def first_crossed(lower, upper):
    """The first pair of bounds that no number lies between, or None."""
    cdef Py_ssize_t k, count = len(lower)
    cdef const double* below = doubles_in(lower, count, False)
    cdef const double* above = doubles_in(upper, count, False)
    for k in range(count):
        if below[k] > above[k] or below[k] == INFINITY or above[k] == -INFINITY:
            return k
    return None
