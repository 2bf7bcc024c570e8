from libc.stdint cimport int32_t, uint32_t

from jsmooth_core.io.lines cimport Lines


cdef class Names:
    cdef Lines lines
    cdef readonly Py_ssize_t count
    cdef bytearray letters  # the names, end to end
    cdef Py_ssize_t[:, ::1] spans
    cdef int32_t[:, ::1] slots

    cpdef str name(self, Py_ssize_t position)
    cdef Py_ssize_t find(self, int index) noexcept
    cdef bint add(self, int index) except -1
    cdef bint is_word(self, Py_ssize_t position, int index) noexcept
    cdef uint32_t hash_of(self, int index) noexcept
    cdef Py_ssize_t slot_of(self, int index, uint32_t hashed) noexcept
    cdef int grow(self) except -1
