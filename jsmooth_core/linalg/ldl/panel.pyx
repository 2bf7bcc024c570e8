"""The arithmetic on one panel: updates from earlier panels, then its own dense L D L'.

Thin panels use plain loops and the rest BLAS 3. Only the lower triangle is meaningful. The caller
must be inside the BLAS gate, and `scratch.place` must describe the panel that is written.
"""

from libc.math cimport INFINITY, fabs

from jsmooth_core.linalg.ldl.kernels cimport subtract_dense, subtract_product, subtract_scattered

# Below this many multiplications a call to BLAS costs more than it saves.
cdef int64_t BLAS_WORK = 256
# A pivot this small would overflow what it divides.
cdef double SMALLEST_PIVOT = 1e-140
# For a row that nothing has been summed into yet, but that later columns still need.
cdef double EMPTY_PIVOT = 1e-10


cdef bint may_call_blas(int widest, int tallest) noexcept:
    """Whether a product of panels within these sizes can be large enough for BLAS."""
    return <int64_t>widest * widest * tallest >= BLAS_WORK


cdef int64_t apply_update(
    double* rectangle, const Panel* target, FactorArrays* arrays, const Panel* source,
    Update update, Scratch* scratch,
) noexcept nogil:
    """Subtract the source's share of L D L' from the target's rectangle; return the work done."""
    cdef int columns = update.end - update.begin, count = source.height - update.begin
    cdef int width = source.width
    cdef int64_t i, j, k, group, first, stride = source.height, work = <int64_t>columns * count
    cdef const int* rows = source.rows + update.begin
    cdef const double* a = arrays.values + source.offset + update.begin
    cdef const double* pivots = arrays.pivots + source.first
    cdef double* column
    cdef const int* place = scratch.place
    cdef int* index = scratch.index
    cdef double[4] w
    if arrays.indefinite:
        for k in range(width):
            for j in range(columns):
                w[0] = a[k * stride + j]
                arrays.magnitudes[rows[j]] += fabs(w[0] * pivots[k] * w[0])
    if width == 1 and columns == 1:
        column = rectangle + <int64_t>(rows[0] - target.first) * target.height
        w[0] = a[0] * pivots[0]
        for i in range(count):
            column[place[rows[i]]] -= w[0] * a[i]
        return 10 + count

    for i in range(count):
        index[i] = place[rows[i]]
    if width > 2 and columns > 1 and work * width >= BLAS_WORK * (1 if width > 4 else 8):
        scale_rows(scratch.scaled, a, stride, pivots, columns, width)
        update_by_blas(rectangle, target.height, a, stride, count, columns, width, scratch)
        return work + work * width // 16
    for j in range(columns):
        column = rectangle + <int64_t>index[j] * target.height
        first = 0
        while first < width:
            group = min(4, width - first)
            for k in range(group):
                w[k] = a[(first + k) * stride + j] * pivots[first + k]
            subtract_scattered(
                column, index + j, a + first * stride + j, stride, w, group, count - j
            )
            first += 4
    return 10 + work * width


cdef inline void scale_rows(
    double* scaled, const double* a, int64_t stride, const double* pivots, int rows, int width
) noexcept nogil:
    cdef int64_t i, k
    cdef double pivot
    for k in range(width):
        pivot = pivots[k]
        for i in range(rows):
            scaled[k * rows + i] = a[k * stride + i] * pivot


cdef void update_by_blas(
    double* rectangle, int64_t height, const double* a, int stride, int count, int columns,
    int width, Scratch* scratch,
) noexcept nogil:
    cdef const int* index = scratch.index
    cdef const double* product
    cdef double* column
    cdef int64_t i, j, rows, begin = 0
    if index[count - 1] - index[0] == count - 1:
        column = rectangle + index[0] * (height + 1)
        subtract_product(column, height, 1.0, a, stride, scratch.scaled, count, columns, width)
        return
    while begin < count:
        rows = min(CHUNK, count - begin)
        subtract_product(
            scratch.product, rows, 0.0, a + begin, stride, scratch.scaled, rows, columns, width
        )
        for j in range(columns):
            column = rectangle + index[j] * height
            product = scratch.product + j * rows
            for i in range(max(j, begin), begin + rows):
                column[index[i]] += product[i - begin]
        begin += rows


cdef void factor_columns(
    FactorArrays* arrays, const Panel* panel, int begin, int end, Scratch* scratch
) noexcept nogil:
    """Factor columns [begin, end) of a panel, by halves so that most of the work is BLAS 3."""
    cdef int64_t height = panel.height
    cdef double* rectangle = arrays.values + panel.offset
    cdef const double* pivots = arrays.pivots + panel.first
    cdef const double* left
    cdef double[4] w
    cdef int64_t j, k, first, group, middle, width = end - begin
    if width > 4 and (height - begin) * width * width >= 4 * BLAS_WORK:
        middle = begin + (width + 7) // 8 * 4
        factor_columns(arrays, panel, begin, middle, scratch)
        left = rectangle + begin * height + middle
        scale_rows(scratch.scaled, left, height, pivots + begin, end - middle, middle - begin)
        subtract_product(
            rectangle + middle * (height + 1), height, 1.0, left, height, scratch.scaled,
            height - middle, end - middle, middle - begin,
        )
        factor_columns(arrays, panel, middle, end, scratch)
        return
    for j in range(begin, end):
        first = begin
        while first < j:
            group, left = min(4, j - first), rectangle + first * height + j
            for k in range(group):
                w[k] = left[k * height] * pivots[first + k]
            subtract_dense(rectangle + j * (height + 1), left, height, w, group, height - j)
            first += 4
        finish_column(arrays, panel, j, scratch)


cdef inline void finish_column(
    FactorArrays* arrays, const Panel* panel, int j, Scratch* scratch
) noexcept nogil:
    """Settle the pivot of column j, and divide by it."""
    cdef double* column = arrays.values + panel.offset + <int64_t>j * panel.height
    cdef int64_t i, k = panel.first + j
    cdef double sign = arrays.signs[k], magnitude = arrays.magnitudes[k]
    cdef double size = sign * column[j] + arrays.rule.shift * magnitude
    if not max(arrays.rule.lost * magnitude, SMALLEST_PIVOT) < size < INFINITY:
        scratch.replaced += 1
        size = max(arrays.rule.replacement * magnitude, -size)
        if arrays.indefinite and magnitude == 0:
            size = EMPTY_PIVOT
        if arrays.rule.replacement == 0 or not SMALLEST_PIVOT < size < INFINITY:
            arrays.pivots[k] = arrays.inverses[k] = 0.0
            for i in range(j + 1, panel.height):
                column[i] = 0.0
            return
    cdef double inverse = sign / size
    arrays.pivots[k], arrays.inverses[k] = sign * size, inverse
    for i in range(j + 1, panel.height):
        column[i] *= inverse
    if arrays.indefinite:
        for i in range(j + 1, panel.width):
            arrays.magnitudes[panel.first + i] += column[i] * size * column[i]
