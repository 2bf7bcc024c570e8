# Doubles that are worked on at once, for loops that a compiler does not vectorise well alone.
#
# A function on `Pack` is compiled for each width, and is told which by a null pointer, `kind`.
# Packs add and multiply with each other and with doubles. Quads are slow without AVX2, so choose
# by `with_packs`. Pass packs by pointer, as the versions disagree on how to pass them by value.

from libc.stdint cimport int64_t

cdef extern from *:
    """
    typedef double Single;
    #if defined(__GNUC__)
    typedef double Pair __attribute__((vector_size(16), aligned(8)));
    typedef double Quad __attribute__((vector_size(32), aligned(8)));
    #define zero_like(pack) ((__typeof__(*(pack))){0})
    #else
    typedef double Pair, Quad;
    #define zero_like(pack) 0.0
    #endif
    """
    # Cython only has to take these for numbers, and to tell them apart.
    ctypedef double Single
    ctypedef float Pair
    ctypedef long double Quad
    float zero_like(void* pack) noexcept nogil

ctypedef fused Pack:
    Single
    Pair
    Quad


cdef inline int64_t lanes(const Pack* kind) noexcept nogil:
    return sizeof(Pack) // sizeof(double)


cdef inline Pack* at(const Pack* kind, const double* address) noexcept nogil:
    return <Pack*>address


cdef inline double* lanes_of(const Pack* pack) noexcept nogil:
    return <double*>pack


cdef inline void clear(Pack* pack) noexcept nogil:
    pack[0] = zero_like(pack)


cdef inline double lane_sum(const Pack* pack) noexcept nogil:
    cdef const double* lane = <const double*>pack
    if sizeof(Pack) == 4 * sizeof(double):
        return (lane[0] + lane[2]) + (lane[1] + lane[3])
    return lane[0] + lane[1] if sizeof(Pack) == 2 * sizeof(double) else lane[0]
