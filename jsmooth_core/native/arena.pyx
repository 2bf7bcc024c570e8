"""Raw arrays that are freed together with their owner.

Tiny arrays share an allocation. Under AddressSanitizer each has its own, of exactly the size asked
for, so that any overrun is seen. A loop that writes one entry ahead must ask for that entry.
"""

from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memset

from jsmooth_core.native.array_data cimport new_bytes

from jsmooth_core.native.memory import allocation_error

cdef extern from *:
    """
    #ifdef __SANITIZE_ADDRESS__
    #define SHARED_BLOCK 0
    #else
    #define SHARED_BLOCK 4096
    #endif
    """
    const int SHARED_BLOCK

cdef int64_t LARGE = 1 << 16  # these come from NumPy, which asks for huge pages where they help


cdef class Arena:
    """Hands out raw arrays that live as long as it does, so that no exception leaks them."""

    def __dealloc__(self):
        cdef int k
        for k in range(self.small_count):
            free(self.small[k])
        free(self.small)

    cdef void* take(self, int64_t size) except NULL:
        cdef void* address = NULL
        if 0 <= size < SHARED_BLOCK // 4:
            address = self.take_shared((size + 15) // 16 * 16)
        elif 0 <= size < LARGE:
            address = self.take_small(size)
        if address != NULL:
            return address
        try:
            allocation = new_bytes(size, &address)
        except MemoryError:
            raise allocation_error(f"an array of {size / 2.0**20:.1f} MiB") from None
        if self.large is None:
            self.large = []
        self.large.append(allocation)
        return address

    cdef void* take_shared(self, int64_t size) noexcept:
        """NULL if there is no room."""
        if self.shared == NULL or self.shared_used + size > SHARED_BLOCK:
            self.shared, self.shared_used = <char*>self.take_small(SHARED_BLOCK), 0
            if self.shared == NULL:
                return NULL
        self.shared_used += size
        return self.shared + self.shared_used - size

    cdef void* take_small(self, int64_t size) noexcept:
        """NULL if there is no room."""
        cdef void** longer
        if self.small_count == self.small_room:
            longer = <void**>realloc(self.small, (2 * self.small_room + 16) * sizeof(void*))
            if longer == NULL:
                return NULL
            self.small, self.small_room = longer, 2 * self.small_room + 16
        cdef void* address = malloc(size or 1)
        self.small[self.small_count] = address
        self.small_count += 1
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
