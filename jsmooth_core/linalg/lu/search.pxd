from libc.stdint cimport int64_t

from jsmooth_core.linalg.lu.elimination cimport Elimination


cdef struct Choice:
    int row, candidate  # -1 if no entry will do
    int64_t cost  # Markowitz's: the number of entries that the step changes
    double share  # of the largest entry of its remainder
    int64_t work  # of the search


cdef Choice find_pivot(Elimination* e) noexcept nogil
