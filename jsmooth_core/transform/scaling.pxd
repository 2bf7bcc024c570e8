from jsmooth_core.transform.equilibration cimport Equilibration
from jsmooth_core.transform.standard_form cimport StandardForm


cdef class Scaling:
    cdef readonly StandardForm form
    cdef Equilibration matrix
    cdef double primal_unit, dual_unit

    cpdef reduce_x(self, x)
    cpdef reduce_y(self, y)
    cpdef restore_x(self, x, bint ray=*)
    cpdef restore_y(self, y)
