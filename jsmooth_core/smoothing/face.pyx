"""The equations of a guessed optimal face, summed in twice the working precision.

An equation's size is its terms plus `least_size`, and it is to be met within `aim` times that.
Each set of equations first mends the guess where the point has broken a sign, and zeroes entries
that would pass for a tiny optimum. It returns the residuals, one over what each may be, and the
largest relative error.
"""

from libc.math cimport INFINITY, fabs

from jsmooth_core.model.columns cimport Columns
from jsmooth_core.model.compensated cimport add_product
from jsmooth_core.native.arena cimport Arena
from jsmooth_core.native.array_data cimport (
    Flag,
    copied_vector,
    doubles_in,
    flags_in,
    new_mask,
    new_vector,
)
from jsmooth_core.native.vectors cimport vectorised
from jsmooth_core.smoothing.point cimport Point, bound_of
from jsmooth_core.transform.standard_form cimport StandardForm


def on_active_bounds(Point point, active):
    """A copy of x, with the distances of these pairs zero."""
    cdef const Flag* is_active = flags_in(active, point.pairs.count)
    cdef double* value
    cdef Py_ssize_t k
    x = copied_vector(point.x, point.columns, &value)
    for k in range(point.pairs.count):
        if is_active[k]:
            value[point.pairs._column[k]] = bound_of(point.pairs, k)
    return x


def off_bounds(StandardForm form, x):
    cdef const double* value = doubles_in(x, form.columns, False)
    cdef Flag* is_off
    cdef Py_ssize_t j
    off = new_mask(form.columns, &is_off)
    for j in range(form.columns):
        is_off[j] = (form._lower[j] < value[j]) & (value[j] < form._upper[j])
    return off


def row_equations(StandardForm form, x, double least_size, double aim):
    """Ax = b. x is clipped to its bounds."""
    cdef double* value = doubles_in(x, form.columns, True)
    cdef Arena scratch = Arena()
    cdef double* low = scratch.doubles(form.rows)
    cdef double* high
    cdef double* size
    cdef Py_ssize_t i, j
    residuals, weights = new_vector(form.rows, &high), new_vector(form.rows, &size)
    with nogil:
        for j in range(form.columns):
            value[j] = 0 if fabs(value[j]) < aim * least_size else value[j]
            value[j] = min(max(value[j], form._lower[j]), form._upper[j])
        vectorised(_sum_rows(form._A, value, high, low, size))
        for i in range(form.rows):
            high[i] = (form._b[i] - high[i]) - low[i]
            size[i] = 1 / (aim * (least_size + size[i] + fabs(form._b[i])))
    return residuals, weights, aim * _largest_error(high, size, form.rows)


cdef void _sum_rows(
    Columns A, const double* x, double* high, double* low, double* size
) noexcept nogil:
    cdef Py_ssize_t j, k
    for j in range(A.count):
        for k in range(A.start[j], A.start[j + 1] if x[j] != 0 else 0):
            add_product(&high[A.row[k]], &low[A.row[k]], A.entry[k], x[j])
            size[A.row[k]] += fabs(A.entry[k] * x[j])


def column_equations(StandardForm form, x, y, priced_out, double least_size, double aim):
    """A reduced cost of zero in the columns of `priced_out`, which gains those of wrong sign."""
    cdef const double* value = doubles_in(x, form.columns, False)
    cdef double* dual = doubles_in(y, form.rows, True)
    cdef Flag* is_priced_out = flags_in(priced_out, form.columns)
    cdef double* reduced
    cdef double* size
    cdef Py_ssize_t i, j
    residuals, weights = new_vector(form.columns, &reduced), new_vector(form.columns, &size)
    with nogil:
        for i in range(form.rows):
            dual[i] = 0 if fabs(dual[i]) < aim * least_size else dual[i]
        vectorised(_sum_columns(form, dual, reduced, size))
        for j in range(form.columns):
            is_priced_out[j] |= reduced[j] < 0 if value[j] == form._lower[j] else reduced[j] > 0
            size[j] = is_priced_out[j] / (aim * (least_size + size[j]))
    return residuals, weights, aim * _largest_error(reduced, size, form.columns)


cdef void _sum_columns(
    StandardForm form, const double* y, double* reduced, double* size
) noexcept nogil:
    cdef Columns A = form._A
    cdef double high, low, terms
    cdef Py_ssize_t j, k
    for j in range(A.count):
        high, low, terms = form._c[j], 0, fabs(form._c[j])
        for k in range(A.start[j], A.start[j + 1]):
            add_product(&high, &low, -A.entry[k], y[A.row[k]])
            terms += fabs(A.entry[k] * y[A.row[k]])
        reduced[j], size[j] = high + low, terms


cdef double _largest_error(
    const double* residual, const double* weight, Py_ssize_t count
) noexcept nogil:
    cdef double error, largest = 0
    cdef Py_ssize_t k
    for k in range(count):
        error = fabs(residual[k] * weight[k])
        largest = max(largest, error if error == error else INFINITY)
    return largest
