from jsmooth_core.pivoting.tableau cimport Tableau


cdef int compute_values(Tableau t) except -1 nogil
cdef int compute_duals(Tableau t) except -1 nogil
cdef int compute_reduced_costs(Tableau t) except -1 nogil
cdef int compute_primal_tolerances(Tableau t) except -1 nogil
