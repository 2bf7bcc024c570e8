"""NumPy's simplest operations, without a fixed cost that a small model would feel."""

from libc.math cimport INFINITY, fabs

from jsmooth_core.native.array_data cimport Flag, copied_vector, doubles_in, flags_in, new_vector


cpdef zeros(Py_ssize_t length):
    cdef double* data
    return new_vector(length, &data)


cpdef full(Py_ssize_t length, double value):
    cdef double* data
    cdef Py_ssize_t k
    vector = new_vector(length, &data)
    for k in range(length):
        data[k] = value
    return vector


cpdef copied(vector):
    cdef double* data
    return copied_vector(vector, len(vector), &data)


cpdef times(double factor, vector):
    """A new vector, with no negative zeros."""
    cdef Py_ssize_t length = len(vector)
    cdef double* data
    cdef Py_ssize_t k
    product = copied_vector(vector, length, &data)
    for k in range(length):
        data[k] = factor * data[k] + 0.0
    return product


cpdef add_to(vector, other):
    """Returns the vector."""
    cdef Py_ssize_t length = len(vector)
    cdef double* data = doubles_in(vector, length, True)
    cdef const double* added = doubles_in(other, length, False)
    cdef Py_ssize_t k
    for k in range(length):
        data[k] += added[k]
    return vector


cpdef keep_only(vector, mask):
    """Sets the other entries to zero, and returns the vector."""
    cdef Py_ssize_t length = len(vector)
    cdef double* data = doubles_in(vector, length, True)
    cdef const Flag* kept = flags_in(mask, length)
    cdef Py_ssize_t k
    for k in range(length):
        data[k] = data[k] if kept[k] else 0
    return vector


cpdef double largest_finite(vector) except -1:
    """Of the sizes of the entries, and zero if there is none."""
    cdef Py_ssize_t length = len(vector)
    cdef const double* data = doubles_in(vector, length, False)
    cdef double largest = 0
    cdef Py_ssize_t k
    for k in range(length):
        if largest < fabs(data[k]) < INFINITY:
            largest = fabs(data[k])
    return largest
