"""Raw arrays that are freed together with their owner.

Each array is an allocation of its own, of exactly the size asked for, so that AddressSanitizer
sees any overrun. A loop that writes one entry ahead must ask for that entry.
"""

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memset

from numpy import empty, uint8

from jsmooth_core.native.memory import allocation_error


cdef class Arena:
    """Hands out raw arrays that live as long as it does, so that no exception leaks them."""

    def __cinit__(self):
        self.allocations = []

    cdef void* take(self, int64_t size) except NULL:
        cdef Py_buffer view
        try:
            allocation = empty(size, uint8)  # NumPy asks for huge pages where they help
        except MemoryError:
            raise allocation_error(f"an array of {size / 2.0**20:.1f} MiB") from None
        self.allocations.append(allocation)
        PyObject_GetBuffer(allocation, &view, PyBUF_WRITABLE)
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
