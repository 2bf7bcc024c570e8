from jsmooth_core.linalg.ldl.symbolic cimport Panel


# A solve in place, as one thread sees it.
cdef struct Sweep:
    const double* values
    const double* inverses
    double* x
    double* dense  # room for the tallest panel's rows


cdef void forward(const Sweep* sweep, const Panel* panels, int count) noexcept nogil
cdef void backward(const Sweep* sweep, const Panel* panels, int count) noexcept nogil

# The same for one panel, in steps of which those below the diagonal block can be shared out.
cdef void forward_diagonal(const Sweep* sweep, const Panel* panel) noexcept nogil
cdef void forward_below(const Sweep* sweep, const Panel* panel, int part, int parts) noexcept nogil
cdef void backward_below(const Sweep* sweep, const Panel* panel, int part, int parts) noexcept nogil
cdef void backward_diagonal(const Sweep* sweep, const Panel* panel) noexcept nogil
