# Sums in twice the working precision, which keep their leading digits however much cancels
# (Ogita, Rump and Oishi's compensated dot product).

from libc.math cimport fma


cdef inline void add_product(double* high, double* low, double a, double b) noexcept nogil:
    """high + low += a * b, where low collects what rounding takes from high."""
    cdef double product = a * b
    cdef double total = high[0] + product
    cdef double taken = total - high[0]
    low[0] += (high[0] - (total - taken)) + (product - taken) + fma(a, b, -product)
    high[0] = total
