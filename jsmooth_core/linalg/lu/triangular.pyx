"""Triangular solves that skip zeros.

L and U are each kept by columns and by rows, so every solve subtracts multiples of lines: one
sweep forward over the slots and one backward. A sweep starts by marking the slots that it touches
and visits only those. Once the marking has cost as much as a look at every slot that is left, it
looks at them all instead. The arithmetic is the same either way.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from jsmooth_core.linalg.lu.marks cimport allow_marks, clear_marks, mark, take_greatest, take_least
from jsmooth_core.linalg.lu.storage cimport Line, allow_lines, doubles, ints
from jsmooth_core.linalg.lu.vector cimport add_multiple

cdef enum:
    # Costs in about nanoseconds, beside one for an entry of a line or a look at a slot.
    VISIT = 8
    MARKED_VISIT = 2  # more


cdef int allow_slots(Factors* f, int count) except -1 nogil:
    allow_lines(&f.lower_columns, f.memory, count)
    allow_lines(&f.lower_rows, f.memory, count)
    allow_lines(&f.upper_columns, f.memory, count)
    allow_lines(&f.upper_rows, f.memory, count)
    allow_marks(&f.marks, f.memory, count)
    f.inverse = doubles(f.memory, f.inverse, count)
    f.row_of = ints(f.memory, f.row_of, count)
    f.nonzero = ints(f.memory, f.nonzero, count)
    f.x = doubles(f.memory, f.x, count)
    memset(f.x, 0, count * sizeof(double))
    f.most_slots = count
    return 0


cdef void load(Factors* f, SparseVector v, const int* slot_of, double drop) noexcept nogil:
    """Move v into the vector of the solve."""
    cdef int i, k
    cdef double value, largest = 0
    for k in range(v.count):
        i = v.index[k]
        value, v.value[i] = v.value[i], 0
        f.x[slot_of[i]], f.nonzero[k] = value, slot_of[i]
        largest = max(largest, fabs(value))
    f.count, v.count = v.count, 0
    f.tiny = drop * largest if largest < INFINITY else 0
    f.work += 30 + 2 * <int64_t>f.count


cdef inline void subtract(double* x, const Lines* lines, Line line, double by) noexcept nogil:
    add_multiple(x, lines.index + line.start, lines.value + line.start, line.count, -by)


cdef inline void subtract_and_mark(
    double* x, const Lines* lines, Line line, double by, Marks marks
) noexcept nogil:
    cdef const int* index = lines.index + line.start
    cdef const double* value = lines.value + line.start
    cdef int p
    for p in range(line.count):
        x[index[p]] -= by * value[p]
        mark(marks, index[p])


cdef inline double take(double* x, const double* inverse, int k, double tiny) noexcept nogil:
    """Remove x[k], and return the solution's entry there."""
    cdef double value = x[k]
    x[k] = 0
    if inverse != NULL:
        if inverse[k] == 0:
            return 0
        value *= inverse[k]
    return 0 if fabs(value) <= tiny else value


cdef inline bint start_marked(Factors* f) noexcept nogil:
    cdef int k
    if f.count > f.slots // 4:
        return False
    for k in range(f.count):
        mark(f.marks, f.nonzero[k])
    return True


cdef void forward(Factors* f, const Lines* lines, const double* inverse) noexcept nogil:
    """Solve in place with a lower triangle. If `inverse` is NULL, its diagonal is 1."""
    cdef double* x = f.x
    cdef int* nonzero = f.nonzero
    cdef Marks marks = f.marks
    cdef double value, tiny = f.tiny
    cdef int k, rest = 0, count = 0, slots = f.slots
    cdef int64_t entries = 0, original = 0
    cdef Line line
    if start_marked(f):
        k, rest = take_least(marks, 0, slots), slots
        while k >= 0:
            if entries + MARKED_VISIT * <int64_t>count > slots - k:
                clear_marks(marks, slots)
                rest = k
                break
            value = take(x, inverse, k, tiny)
            if value != 0:
                x[k], nonzero[count], line = value, k, lines.line[k]
                count += 1
                subtract_and_mark(x, lines, line, value, marks)
                entries += line.count
                original += line.original
            k = take_least(marks, k, slots)
    for k in range(rest, slots):
        if x[k] != 0:
            value = take(x, inverse, k, tiny)
            if value != 0:
                x[k], nonzero[count], line = value, k, lines.line[k]
                count += 1
                subtract(x, lines, line, value)
                entries += line.count
                original += line.original
    f.count = count
    f.work += entries + VISIT * <int64_t>count + (slots - rest)
    f.wear += entries - original


cdef void backward(
    Factors* f, const Lines* lines, const double* inverse, int outputs, SparseVector v
) noexcept nogil:
    """Solve with an upper triangle. The first `outputs` slots go to v, which must be zero."""
    cdef double* x = f.x
    cdef double* result = v.value
    cdef int* index = v.index
    cdef const int* row_of = f.row_of
    cdef Marks marks = f.marks
    cdef double value, tiny = f.tiny
    cdef int k, rest = f.slots, count = 0
    cdef int64_t entries = 0, original = 0
    cdef Line line
    if start_marked(f):
        k, rest = take_greatest(marks, f.slots), 0
        while k >= 0:
            if entries + MARKED_VISIT * <int64_t>count > k:
                clear_marks(marks, f.slots)
                rest = k + 1
                break
            value = take(x, inverse, k, tiny)
            if value != 0:
                if k < outputs:
                    result[row_of[k]], index[count] = value, row_of[k]
                    count += 1
                line = lines.line[k]
                subtract_and_mark(x, lines, line, value, marks)
                entries += line.count
                original += line.original
            k = take_greatest(marks, k)
    for k in range(rest - 1, -1, -1):
        if x[k] != 0:
            value = take(x, inverse, k, tiny)
            if value != 0:
                if k < outputs:
                    result[row_of[k]], index[count] = value, row_of[k]
                    count += 1
                line = lines.line[k]
                subtract(x, lines, line, value)
                entries += line.count
                original += line.original
    v.count = count
    f.work += entries + VISIT * <int64_t>count + rest
    f.wear += entries - original
