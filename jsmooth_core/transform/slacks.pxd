from jsmooth_core.model.view cimport ModelView


cdef class Slacks:
    cdef object model
    cdef ModelView view
    cdef Py_ssize_t moving, inequalities

    cdef _right_hand_side(self)
    cdef _matrix(self)
    cdef _by_column(self, const double* of_columns, const double* of_rows)
    cpdef labels(self, kept)
    cpdef reduce(self, x)
    cpdef restore(self, x, bint ray=*)
