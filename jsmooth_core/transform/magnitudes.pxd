cdef struct Exponents:
    double count, plain
    double weight, weighted


cdef void count_exponents(
    Exponents* sums, const double* value, const double* weight, Py_ssize_t length
) noexcept
cdef double typical_exponent(Exponents sums) noexcept
