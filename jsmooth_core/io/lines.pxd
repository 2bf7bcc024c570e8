cdef enum:
    # More than any valid line has, so a line that is cut off here is still refused.
    MAX_WORDS = 24
    LINES_BETWEEN_SIGNAL_CHECKS = 65536
    DOS_END_OF_FILE = 26


cdef inline bint is_blank(unsigned char byte) noexcept:
    """Other control characters belong to their word, so that a name is kept exactly."""
    return byte <= c' ' and (byte == c' ' or c'\t' <= byte <= c'\r' or byte == DOS_END_OF_FILE)


cdef class Lines:
    cdef object blocks
    cdef bytes block, upcoming
    cdef const unsigned char* data
    cdef unsigned char comment
    cdef Py_ssize_t size, line_start, next_start
    cdef Py_ssize_t starts[MAX_WORDS]
    cdef Py_ssize_t ends[MAX_WORDS]
    cdef readonly Py_ssize_t number
    cdef readonly int count

    cpdef bint advance(self) except -1
    cdef bint next_block(self) except -1
    cdef bytes peek_block(self)
    cdef void split_line(self) noexcept
    cpdef str word(self, int index)
    cdef bint parse(self, int index, double* value) except -1
    cpdef double value(self, int index) except? -1
    cpdef double finite_value(self, int index) except? -1
