"""Forward and backward substitution with a range of the panels of L D L'.

Small panels go four columns at a time, and large ones through a dense copy and BLAS 2. `scratch`
must hold the tallest panel's height, and the caller must be inside the BLAS gate.
"""

from libc.stdint cimport int64_t
from scipy.linalg.cython_blas cimport dgemv

from jsmooth_core.linalg.ldl.kernels cimport subtract_dense, subtract_gathered, subtract_scattered

cdef enum:
    BLAS_ENTRIES = 1000  # smaller panels are quicker without BLAS
    STRIP = 32  # columns per call of BLAS

cdef int[STRIP] COUNTING = list(range(STRIP))


cdef inline bint suits_blas(const Panel* panel) noexcept nogil:
    return panel.width >= 8 and <int64_t>panel.width * panel.height >= BLAS_ENTRIES


cdef void forward(
    const Panel* panels, int count, const double* values, double* x, double* scratch
) noexcept nogil:
    """Solve with L, in place."""
    cdef const Panel* panel
    cdef const double* a
    cdef int64_t t, k, group
    cdef int64_t height
    for t in range(count):
        panel = &panels[t]
        a, height = values + panel.offset, panel.height
        if panel.width == 1:
            subtract_scattered(x, panel.rows + 1, a + 1, 0, x + panel.first, 1, height - 1)
        elif suits_blas(panel):
            forward_by_blas(panel, a, x, scratch)
        else:
            k = 0
            while k < panel.width:
                group = min(4, panel.width - k)
                a = values + panel.offset + k * (height + 1)
                forward_triangle(a, height, x + panel.first + k, group)
                subtract_scattered(
                    x, panel.rows + k + group, a + group, height, x + panel.first + k, group,
                    height - k - group,
                )
                k += 4


cdef void backward(
    const Panel* panels, int count, const double* values, const double* inverses, double* x,
    double* scratch,
) noexcept nogil:
    """Solve with D L', in place."""
    cdef const Panel* panel
    cdef const double* a
    cdef double* own
    cdef int64_t t, k, group
    cdef int64_t height
    for t in range(count - 1, -1, -1):
        panel = &panels[t]
        a, height, own = values + panel.offset, panel.height, x + panel.first
        if panel.width == 1:
            own[0] *= inverses[panel.first]
            subtract_gathered(own, panel.rows + 1, a + 1, 0, x, 1, height - 1)
            continue
        for k in range(panel.width):
            own[k] *= inverses[panel.first + k]
        if suits_blas(panel):
            backward_by_blas(panel, a, x, scratch)
            continue
        k = (panel.width - 1) // 4 * 4
        while k >= 0:
            group = min(4, panel.width - k)
            a = values + panel.offset + k * (height + 1)
            subtract_gathered(
                own + k, panel.rows + k + group, a + group, height, x, group, height - k - group
            )
            backward_triangle(a, height, own + k, group)
            k -= 4


cdef inline void forward_triangle(
    const double* a, int64_t stride, double* x, int size
) noexcept nogil:
    """Of at most four columns."""
    if size > 1:
        x[1] -= a[1] * x[0]
    if size > 2:
        x[2] -= a[2] * x[0] + a[stride + 2] * x[1]
    if size > 3:
        x[3] -= a[3] * x[0] + a[stride + 3] * x[1] + a[2 * stride + 3] * x[2]


cdef inline void backward_triangle(
    const double* a, int64_t stride, double* x, int size
) noexcept nogil:
    if size > 3:
        x[2] -= a[2 * stride + 3] * x[3]
        x[1] -= a[stride + 3] * x[3]
        x[0] -= a[3] * x[3]
    if size > 2:
        x[1] -= a[stride + 2] * x[2]
        x[0] -= a[2] * x[2]
    if size > 1:
        x[0] -= a[1] * x[1]


cdef inline void forward_strip(const double* a, int64_t stride, double* x, int size) noexcept nogil:
    while size > 4:
        forward_triangle(a, stride, x, 4)
        subtract_dense(x + 4, a + 4, stride, x, 4, size - 4)
        a, x, size = a + 4 * (stride + 1), x + 4, size - 4
    forward_triangle(a, stride, x, size)


cdef inline void backward_strip(
    const double* a, int64_t stride, double* x, int size
) noexcept nogil:
    cdef int64_t k = (size - 1) // 4 * 4
    backward_triangle(a + k * (stride + 1), stride, x + k, size - k)
    while k > 0:
        k -= 4
        subtract_gathered(
            x + k, COUNTING, a + k * (stride + 1) + 4, stride, x + k + 4, 4, size - k - 4
        )
        backward_triangle(a + k * (stride + 1), stride, x + k, 4)


cdef inline void subtract_matvec(
    char* form, const double* a, int stride, int rows, int columns, double* x, double* target
) noexcept nogil:
    cdef double one = 1.0, minus_one = -1.0
    cdef int step = 1
    if rows > 0:
        dgemv(form, &rows, &columns, &minus_one, <double*>a, &stride, x, &step, &one, target, &step)


cdef void forward_by_blas(
    const Panel* panel, const double* rectangle, double* x, double* dense
) noexcept nogil:
    cdef int64_t i, strip, below, k = 0
    cdef int64_t height = panel.height
    cdef const double* a
    for i in range(height):
        dense[i] = x[panel.rows[i]]
    while k < panel.width:
        strip, a = min(STRIP, panel.width - k), rectangle + k * (height + 1)
        forward_strip(a, height, dense + k, strip)
        below = height - k - strip
        subtract_matvec("N", a + strip, height, below, strip, dense + k, dense + k + strip)
        k += STRIP
    for i in range(height):
        x[panel.rows[i]] = dense[i]


cdef void backward_by_blas(
    const Panel* panel, const double* rectangle, double* x, double* dense
) noexcept nogil:
    cdef int64_t i, strip, below, k = (panel.width - 1) // STRIP * STRIP
    cdef int64_t height = panel.height
    cdef const double* a
    for i in range(height):
        dense[i] = x[panel.rows[i]]
    while k >= 0:
        strip, a = min(STRIP, panel.width - k), rectangle + k * (height + 1)
        below = height - k - strip
        subtract_matvec("T", a + strip, height, below, strip, dense + k + strip, dense + k)
        backward_strip(a, height, dense + k, strip)
        k -= STRIP
    for i in range(panel.width):
        x[panel.first + i] = dense[i]
