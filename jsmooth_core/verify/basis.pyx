"""Whether a point is the vertex of a basis: every nonbasic row and column is on a bound."""

from libc.math cimport INFINITY, fabs

from jsmooth_core.model.view cimport ModelView, view_of
from jsmooth_core.native.array_data cimport doubles_in, flags_in, freeze, new_codes

from jsmooth_core.basis import Basis, BasisStatus
from jsmooth_core.verify import allowances

cdef double ON_FACE = allowances.ON_FACE
cdef signed char LOWER = BasisStatus.LOWER, BASIC = BasisStatus.BASIC
cdef signed char UPPER = BasisStatus.UPPER, ZERO = BasisStatus.ZERO, MISPLACED = -1


def verified_basis(model, point, basic):
    """The statuses, or None. Columns must be exactly on their bounds, and rows all but."""
    cdef ModelView view = view_of(model)
    cdef int m = view.rows, n = view.columns, i, j, count = 0
    cdef const unsigned char* is_basic = flags_in(basic, n + m)
    cdef const double* x = doubles_in(point.x, n, False)
    cdef const double* z = doubles_in(point.z, n, False)
    cdef const double* y = doubles_in(point.y, m, False)
    cdef const double* activity = doubles_in(point.activity, m, False)
    cdef const double* terms = doubles_in(point.row_terms, m, False)
    cdef signed char* code
    statuses = new_codes(n + m, &code)
    for j in range(n + m):
        i = j - n
        if is_basic[j]:
            code[j] = BASIC
            count += 1
        elif j < n:
            code[j] = _status(x[j], z[j], view.lower[j], view.upper[j], 0)
        else:
            code[j] = _status(
                activity[i], y[i], view.row_lower[i], view.row_upper[i], ON_FACE * (1 + terms[i])
            )
        if code[j] == MISPLACED:
            return None
    freeze(statuses)
    return Basis._unchecked(statuses[n:], statuses[:n]) if count == m else None


cdef inline signed char _status(
    double value, double multiplier, double lower, double upper, double room
) noexcept nogil:
    """With equal bounds, it is the one that the multiplier presses against."""
    if lower == -INFINITY and upper == INFINITY:
        return ZERO if fabs(value) <= room else MISPLACED
    if multiplier < 0 or multiplier == 0 and upper - value < value - lower and lower < upper:
        return UPPER if fabs(value - upper) <= room else MISPLACED
    return LOWER if fabs(value - lower) <= room else MISPLACED
