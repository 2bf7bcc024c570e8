from libc.stdint cimport int64_t


cdef double* doubles_in(object array, int64_t length, bint writable) except? NULL
cdef int* ints_in(object array, int64_t length) except? NULL
cdef const unsigned char* flags_in(object array, int64_t length) except? NULL
