cdef class SparseVector:
    cdef int size, count
    cdef double* value  # dense, and zero outside index[:count]
    cdef int* index  # no duplicates, in any order; has room for size + 1
    cdef void clear(self) noexcept nogil


cdef inline void add_multiple(
    double* x, const int* index, const double* value, int count, double multiple
) noexcept nogil:
    """x[index] += multiple * value. The indices differ, so loads need not wait for stores."""
    cdef double first, second, third, fourth
    cdef int p = 0
    while p + 4 <= count:
        first = x[index[p]] + multiple * value[p]
        second = x[index[p + 1]] + multiple * value[p + 1]
        third = x[index[p + 2]] + multiple * value[p + 2]
        fourth = x[index[p + 3]] + multiple * value[p + 3]
        x[index[p]], x[index[p + 1]], x[index[p + 2]], x[index[p + 3]] = first, second, third, fourth
        p += 4
    while p < count:
        x[index[p]] += multiple * value[p]
        p += 1
