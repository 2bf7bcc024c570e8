from jsmooth_core.linalg.ldl.symbolic cimport Panel


cdef void forward(
    const Panel* panels, int count, const double* values, double* x, double* scratch
) noexcept nogil
cdef void backward(
    const Panel* panels, int count, const double* values, const double* inverses, double* x,
    double* scratch,
) noexcept nogil
