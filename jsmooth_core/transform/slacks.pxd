from jsmooth_core.model.view cimport ModelView
from jsmooth_core.transform.standard_form cimport StandardForm


cdef class Slacks:
    cdef readonly StandardForm form
    cdef object model
    cdef ModelView view
    cdef Py_ssize_t moving, inequalities

    cdef _right_hand_side(self)
    cdef _matrix(self)
    cdef bint _has_the_matrix_of(self, Slacks other) except -1
    cdef _by_column(self, const double* of_columns, const double* of_rows)
    cpdef labels(self, kept)
    cpdef reduce(self, x)
    cpdef restore(self, x, bint ray=*)
