from jsmooth_core.io.lp_tokens cimport Tokens
from jsmooth_core.io.names cimport Names


cdef class Headers:
    cdef Tokens tokens
    cdef Names columns
    cdef readonly str section
    cdef readonly list doubts
    cdef bint with_colons
    cdef tuple layout

    cdef bint here(self) except -1
    cdef object match(self)
    cdef bint is_listed_variable(self) except -1
    cdef tuple layout_here(self)
