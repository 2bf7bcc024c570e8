"""Pointers to the data of NumPy arrays, after a check of their type, length and contiguity."""

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS,
    PyBUF_FORMAT,
    PyBUF_WRITABLE,
    PyBuffer_Release,
    PyObject_GetBuffer,
)


cdef double* doubles_in(object array, int64_t length, bint writable) except? NULL:
    """The data of a NumPy array, valid while the caller holds it. Cheaper than a memoryview."""
    return <double*>data_of(array, length, sizeof(double), b"dd", writable * PyBUF_WRITABLE)


cdef int* ints_in(object array, int64_t length) except? NULL:
    return <int*>data_of(array, length, sizeof(int), b"il", 0)


cdef const unsigned char* flags_in(object array, int64_t length) except? NULL:
    return <const unsigned char*>data_of(array, length, 1, b"??", 0)


cdef void* data_of(
    object array, int64_t length, int item_size, const char* codes, int flags
) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | flags)
    cdef void* address = view.buf
    cdef bint fits = view.itemsize == item_size and view.len == length * item_size
    fits = fits and (view.format[0] == codes[0] or view.format[0] == codes[1])
    PyBuffer_Release(&view)
    if not fits:
        kind = {8: "float64", 4: "int32", 1: "bool"}[item_size]
        raise ValueError(f"expected an array of {length} {kind} entries")
    return address
