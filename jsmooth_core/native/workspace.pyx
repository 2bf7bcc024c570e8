"""What every compiled loop needs: memory that frees itself, and a way to be stopped."""

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS,
    PyBUF_FORMAT,
    PyBUF_WRITABLE,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memset

from numpy import empty, uint8


cdef class Arena:
    """Hands out raw arrays that live as long as it does, so that no exception leaks them."""

    def __cinit__(self):
        self.blocks = []

    cdef void* take(self, int64_t size) except NULL:
        cdef Py_buffer view
        # NumPy asks for huge pages where they help. The spare bytes allow one entry past the end.
        block = empty(size + 8, uint8)
        self.blocks.append(block)
        PyObject_GetBuffer(block, &view, PyBUF_WRITABLE)
        cdef void* address = view.buf
        PyBuffer_Release(&view)
        return address

    cdef int* ints(self, int64_t count) except NULL:
        return <int*>self.take(count * sizeof(int))

    cdef int* filled(self, int64_t count, int value) except NULL:
        cdef int* array = self.ints(count)
        cdef int64_t i
        for i in range(count):
            array[i] = value
        return array

    cdef int64_t* offsets(self, int64_t count) except NULL:
        """Zeroed."""
        return <int64_t*>memset(self.take(count * 8), 0, count * 8)

    cdef double* doubles(self, int64_t count) except NULL:
        """Zeroed."""
        return <double*>memset(self.take(count * 8), 0, count * 8)


cdef double* doubles_in(object array, int64_t length, bint writable) except? NULL:
    """The data of a NumPy array, valid while the caller holds it. Cheaper than a memoryview."""
    return <double*>data_of(array, length, sizeof(double), b"dd", writable * PyBUF_WRITABLE)


cdef int* ints_in(object array, int64_t length) except? NULL:
    return <int*>data_of(array, length, sizeof(int), b"il", 0)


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
        kind = "float64" if item_size == sizeof(double) else "int32"
        raise ValueError(f"expected an array of {length} {kind} entries")
    return address


cdef class Watch:
    """Lets a loop that has released the GIL notice Ctrl-C and whatever `checkpoint` raises."""

    def __init__(self, checkpoint):
        self.checkpoint = checkpoint

    @property
    def total_work(self):
        return self.earlier_work + self.work

    cdef int poll(self) except -1 nogil:
        self.earlier_work += self.work
        self.work = 0
        with gil:
            PyErr_CheckSignals()
            self.checkpoint()
        return 0
