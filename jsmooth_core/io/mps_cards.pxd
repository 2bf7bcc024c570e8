from jsmooth_core.io.lines cimport MAX_WORDS, Lines


cdef class Cards(Lines):
    cdef bint fixed, byte_per_column, has_remark, names_with_dollar, name_is_dollar
    cdef readonly bint fits_fixed_fields
    cdef readonly list doubts
    cdef int fields[MAX_WORDS]
    cdef readonly Py_ssize_t first_spaced_line

    cpdef bint advance(self) except -1
    cdef bint next_block(self) except -1
    cdef bint starts_remark(self, int index) noexcept
    cdef int reread_with_dollar_names(self) except -1
    cdef bint is_comment(self) noexcept
    cpdef bint next_data(self) except -1
    cdef bint is_header(self) except -1
    cdef bint is_marker(self) except -1
    cdef int assign_fields(self) noexcept
    cdef int regroup_into_fields(self) except -1
    cdef Py_ssize_t column_after(self, Py_ssize_t column, Py_ssize_t at, Py_ssize_t end) noexcept
