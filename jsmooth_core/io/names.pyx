"""A hash table of words in a text. Unlike a dict, it makes no object for a look-up."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memcmp, memcpy

from jsmooth_core.io.lines cimport Lines

import numpy as np

# Cython's own declaration of the second ignores its failure.
cdef extern from "Python.h":
    char* PyByteArray_AS_STRING(object array)
    int PyByteArray_Resize(object array, Py_ssize_t size) except -1

cdef enum:
    ABSENT = -1
    POSITION = 0
    HASH = 1


cdef class Names:
    """Numbers names in the order they are added. `index` picks a word of the cursor's line."""

    def __cinit__(self, Lines lines not None):
        self.lines = lines
        self.letters = bytearray()
        self.spans = np.empty((64, 2), np.intp)
        self.slots = np.full((128, 2), ABSENT, np.int32)

    def as_tuple(self):
        cdef Py_ssize_t position
        return tuple([self.name(position) for position in range(self.count)])

    cpdef str name(self, Py_ssize_t position):
        if not 0 <= position < self.count:
            raise IndexError(position)
        cdef const char* start = PyByteArray_AS_STRING(self.letters) + self.spans[position, 0]
        return PyUnicode_DecodeUTF8(start, self.spans[position, 1], "replace")

    cdef Py_ssize_t find(self, int index) noexcept:
        """The name's position, or -1."""
        if not 0 <= index < self.lines.count:
            return ABSENT
        return self.slots[self.slot_of(index, self.hash_of(index)), POSITION]

    cdef bint add(self, int index) except -1:
        """False if the name is there already. The word must exist."""
        if self.count == self.spans.shape[0]:
            self.grow()
        cdef uint32_t hashed = self.hash_of(index)
        cdef Py_ssize_t slot = self.slot_of(index, hashed)
        if self.slots[slot, POSITION] != ABSENT:
            return False
        cdef Py_ssize_t start = self.lines.starts[index], length = self.lines.ends[index] - start
        cdef Py_ssize_t used = len(self.letters)
        PyByteArray_Resize(self.letters, used + length)
        memcpy(PyByteArray_AS_STRING(self.letters) + used, self.lines.data + start, length)
        self.slots[slot, POSITION] = <int32_t>self.count
        self.slots[slot, HASH] = <int32_t>hashed
        self.spans[self.count, 0], self.spans[self.count, 1] = used, length
        self.count += 1
        return True

    cdef bint is_word(self, Py_ssize_t position, int index) noexcept:
        cdef const char* letters = PyByteArray_AS_STRING(self.letters)
        cdef Py_ssize_t start = self.lines.starts[index], length = self.lines.ends[index] - start
        return (
            length == self.spans[position, 1]
            and memcmp(self.lines.data + start, letters + self.spans[position, 0], length) == 0
        )

    cdef uint32_t hash_of(self, int index) noexcept:
        """FNV-1a, with the high bits folded into the low ones that pick the slot."""
        cdef uint32_t hashed = 2166136261U
        cdef Py_ssize_t at
        for at in range(self.lines.starts[index], self.lines.ends[index]):
            hashed = (hashed ^ self.lines.data[at]) * 16777619U
        return hashed ^ (hashed >> 15)

    cdef Py_ssize_t slot_of(self, int index, uint32_t hashed) noexcept:
        """Where the word is or belongs. At least half the slots are free, so the search ends."""
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, slot = hashed & mask
        while self.slots[slot, POSITION] != ABSENT and not (
            self.slots[slot, HASH] == <int32_t>hashed
            and self.is_word(self.slots[slot, POSITION], index)
        ):
            slot = (slot + 1) & mask
        return slot

    cdef int grow(self) except -1:
        cdef int32_t[:, ::1] slots = np.full((2 * self.slots.shape[0], 2), ABSENT, np.int32)
        cdef Py_ssize_t mask = slots.shape[0] - 1, old, slot
        for old in range(self.slots.shape[0]):
            if self.slots[old, POSITION] != ABSENT:
                slot = <uint32_t>self.slots[old, HASH] & mask
                while slots[slot, POSITION] != ABSENT:
                    slot = (slot + 1) & mask
                slots[slot, POSITION] = self.slots[old, POSITION]
                slots[slot, HASH] = self.slots[old, HASH]
        self.spans = np.concatenate((self.spans, self.spans))
        self.slots = slots
        return 0
