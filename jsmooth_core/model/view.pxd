# The arrays of a `Minimisation` as pointers, for compiled loops.

from jsmooth_core.native.array_data cimport doubles_in, ints_in


cdef struct ModelView:
    int rows
    int columns
    const int* start
    const int* row
    const double* entry
    const double* c
    const double* lower
    const double* upper
    const double* row_lower
    const double* row_upper


cdef inline ModelView view_of(model) except *:
    """Valid while the caller holds the model."""
    cdef ModelView view
    A = model.A
    view.rows, view.columns = len(model.row_lower), len(model.c)
    view.start = ints_in(A.indptr, view.columns + 1)
    view.row = ints_in(A.indices, view.start[view.columns])
    view.entry = doubles_in(A.data, view.start[view.columns], False)
    view.c = doubles_in(model.c, view.columns, False)
    view.lower = doubles_in(model.lower, view.columns, False)
    view.upper = doubles_in(model.upper, view.columns, False)
    view.row_lower = doubles_in(model.row_lower, view.rows, False)
    view.row_upper = doubles_in(model.row_upper, view.rows, False)
    return view
