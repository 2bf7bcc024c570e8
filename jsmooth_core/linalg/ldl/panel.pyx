"""The arithmetic on one panel: updates from earlier panels, then its own dense L D L'."""

from libc.math cimport INFINITY, fabs

from jsmooth_core.linalg.ldl.kernels cimport subtract_dense, subtract_product, subtract_scattered

# Below this many multiplications a call to BLAS costs more than it saves.
cdef int64_t BLAS_WORK = 256
# A pivot this small would overflow what it divides.
cdef double SMALLEST_PIVOT = 1e-140
# For a row that nothing has been summed into yet, but that later columns still need.
cdef double EMPTY_PIVOT = 1e-10


cdef int64_t apply_update(
    double* block, const Panel* target, Numbers* numbers, const Panel* source, Update update,
    Bench* bench,
) noexcept nogil:
    """Subtract the source's share of L D L' from the target's block; return the work done."""
    cdef int columns = update.end - update.begin, count = source.height - update.begin
    cdef int width = source.width
    cdef int64_t i, j, k, group, first, stride = source.height, work = <int64_t>columns * count
    cdef const int* rows = source.rows + update.begin
    cdef const double* a = numbers.values + source.offset + update.begin
    cdef const double* pivots = numbers.pivots + source.first
    cdef double* column
    cdef const int* place = bench.place
    cdef int* index = bench.index
    cdef double[4] w
    if numbers.indefinite:
        for k in range(width):
            for j in range(columns):
                w[0] = a[k * stride + j]
                numbers.magnitudes[rows[j]] += fabs(w[0] * pivots[k] * w[0])
    if width == 1 and columns == 1:
        column = block + <int64_t>(rows[0] - target.first) * target.height
        w[0] = a[0] * pivots[0]
        for i in range(count):
            column[place[rows[i]]] -= w[0] * a[i]
        return 10 + count

    for i in range(count):
        index[i] = place[rows[i]]
    if width > 2 and columns > 1 and work * width >= BLAS_WORK * (1 if width > 4 else 8):
        scale_rows(bench.scaled, a, stride, pivots, columns, width)
        update_by_blas(block, target.height, a, stride, count, columns, width, bench)
        return work + work * width // 16
    for j in range(columns):
        column = block + <int64_t>index[j] * target.height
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
            scaled[i] = a[i] * pivot
        scaled += rows
        a += stride


cdef void update_by_blas(
    double* block, int64_t height, const double* a, int stride, int count, int columns, int width,
    Bench* bench,
) noexcept nogil:
    cdef const int* index = bench.index
    cdef const double* product
    cdef double* column
    cdef int64_t i, j, rows, begin = 0
    if index[count - 1] - index[0] == count - 1:
        column = block + index[0] * (height + 1)
        subtract_product(column, height, 1.0, a, stride, bench.scaled, count, columns, width)
        return
    while begin < count:
        rows = min(CHUNK, count - begin)
        subtract_product(
            bench.product, rows, 0.0, a + begin, stride, bench.scaled, rows, columns, width
        )
        for j in range(columns):
            column = block + index[j] * height
            product = bench.product + j * rows - begin
            for i in range(max(j, begin), begin + rows):
                column[index[i]] += product[i]
        begin += rows


cdef void factor_columns(
    Numbers* numbers, const Panel* panel, int begin, int end, Bench* bench
) noexcept nogil:
    """Factor columns [begin, end) of a panel, by halves so that most of the work is BLAS 3."""
    cdef int64_t height = panel.height
    cdef double* block = numbers.values + panel.offset
    cdef const double* pivots = numbers.pivots + panel.first
    cdef const double* left
    cdef double[4] w
    cdef int64_t j, k, first, group, middle, width = end - begin
    if width > 4 and (height - begin) * width * width >= 4 * BLAS_WORK:
        middle = begin + (width + 7) // 8 * 4
        factor_columns(numbers, panel, begin, middle, bench)
        left = block + begin * height + middle
        scale_rows(bench.scaled, left, height, pivots + begin, end - middle, middle - begin)
        subtract_product(
            block + middle * (height + 1), height, 1.0, left, height, bench.scaled,
            height - middle, end - middle, middle - begin,
        )
        factor_columns(numbers, panel, middle, end, bench)
        return
    for j in range(begin, end):
        first = begin
        while first < j:
            group, left = min(4, j - first), block + first * height + j
            for k in range(group):
                w[k] = left[k * height] * pivots[first + k]
            subtract_dense(block + j * (height + 1), left, height, w, group, height - j)
            first += 4
        finish_column(numbers, panel, j, bench)


cdef inline void finish_column(
    Numbers* numbers, const Panel* panel, int j, Bench* bench
) noexcept nogil:
    """Settle the pivot of column j, and divide by it."""
    cdef double* column = numbers.values + panel.offset + <int64_t>j * panel.height
    cdef int64_t i, k = panel.first + j
    cdef double sign = numbers.signs[k], magnitude = numbers.magnitudes[k]
    cdef double size = sign * column[j] + numbers.rule.shift * magnitude
    if not max(numbers.rule.lost * magnitude, SMALLEST_PIVOT) < size < INFINITY:
        bench.replaced += 1
        size = max(numbers.rule.replacement * magnitude, -size)
        if numbers.indefinite and magnitude == 0:
            size = EMPTY_PIVOT
        if numbers.rule.replacement == 0 or not SMALLEST_PIVOT < size < INFINITY:
            numbers.pivots[k] = numbers.inverses[k] = 0.0
            for i in range(j + 1, panel.height):
                column[i] = 0.0
            return
    cdef double inverse = sign / size
    numbers.pivots[k], numbers.inverses[k] = sign * size, inverse
    for i in range(j + 1, panel.height):
        column[i] *= inverse
    if numbers.indefinite:
        for i in range(j + 1, panel.width):
            numbers.magnitudes[panel.first + i] += column[i] * size * column[i]
