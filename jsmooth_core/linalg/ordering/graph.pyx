"""The graph of the matrix that remains once some columns of A have been eliminated."""

from libc.string cimport memcpy

from jsmooth_core.native.workspace cimport ints_in, tick

import numpy as np

from jsmooth_core.native.memory import require_memory

# Up to this many entries, room for the worst case is cheaper than a pass to count them.
cdef int64_t UNCOUNTED_EDGES = 1 << 26
# How much quicker the products of a full column are formed, by BLAS, than scattered ones.
cdef int64_t DENSE_SPEEDUP = 16


def require_room(edges):
    # The ordering works on a copy, and the factor is at least as large again.
    require_memory(13 * edges, "The pattern of the normal equations")


cdef class Pattern:
    """A private copy of the pattern of a CSC matrix, by columns and by rows."""

    def __init__(self, A):
        self.rows, self.columns = A.shape
        self.indptr = np.array(A.indptr, dtype=np.int32)
        self.indices = np.array(A.indices, dtype=np.int32)
        self.column_start = ints_in(self.indptr, self.columns + 1)
        cdef int i, j, p, entries = self.column_start[self.columns]
        self.row_of = ints_in(self.indices, entries)
        self.arena = Arena()
        self.column_of, self.entry_of = self.arena.ints(entries), self.arena.ints(entries)
        self.row_start = self.arena.filled(self.rows + 2, 0)
        for p in range(entries):
            self.row_start[self.row_of[p] + 2] += 1
        for i in range(self.rows):
            self.row_start[i + 2] += self.row_start[i + 1]
        cdef int* cursor = self.row_start + 1
        for j in range(self.columns):
            for p in range(self.column_start[j], self.column_start[j + 1]):
                self.column_of[cursor[self.row_of[p]]] = j
                self.entry_of[cursor[self.row_of[p]]] = p
                cursor[self.row_of[p]] += 1


cdef class Graph:
    """The nodes are the rows of A, then its kept columns.

    An eliminated column joins its rows to one another; a kept column is joined to its rows.
    `edges` counts each link in both directions. `products` is the work of forming the matrix,
    in scattered multiplications.
    """

    def __init__(self, Pattern pattern, kept_columns, Watch watch):
        cdef bytes flags = kept_columns.tobytes()
        cdef const char* kept = flags
        self.pattern, self.arena, self.size = pattern, Arena(), pattern.rows
        self.node_of_column = self.arena.filled(pattern.columns, -1)
        cdef int64_t length, among_rows = 0, kept_entries = 0, m = pattern.rows
        cdef int j
        for j in range(pattern.columns):
            length = pattern.column_start[j + 1] - pattern.column_start[j]
            if kept[j]:
                self.node_of_column[j] = self.size
                self.size += 1
                kept_entries += length
            else:
                among_rows += length * (length - 1)
                self.products += min(length * length, m * m // DENSE_SPEEDUP + length) // 2
        self.start = self.arena.offsets(self.size + 1)

        cdef Arena scratch = Arena()
        cdef int* seen = scratch.ints(m)
        cdef int64_t room = min(among_rows, m * m) + 2 * kept_entries
        if room > UNCOUNTED_EDGES:
            with nogil:
                room = self.link_rows(seen, False, watch) + kept_entries
            require_room(room)
        self.adjacent = self.arena.ints(room)
        with nogil:
            self.link_rows(seen, True, watch)
            self.link_kept_columns()
        self.edges = self.start[self.size]
        require_room(self.edges)

    cdef int64_t link_rows(self, int* seen, bint store, Watch watch) except -1 nogil:
        cdef const int* column_start = self.pattern.column_start
        cdef const int* row_of = self.pattern.row_of
        cdef int* adjacent = self.adjacent
        cdef int64_t count = 0, work, full
        cdef int64_t j, p, q
        cdef int i, other
        for i in range(self.pattern.rows):
            seen[i] = -1
        for i in range(self.pattern.rows):
            seen[i] = i
            work, full = 0, count + self.pattern.rows - 1
            for q in range(self.pattern.row_start[i], self.pattern.row_start[i + 1]):
                j = self.pattern.column_of[q]
                if self.node_of_column[j] >= 0:
                    if store:
                        adjacent[count] = self.node_of_column[j]
                    count, full = count + 1, full + 1
                    continue
                if count == full:  # joined to every row already
                    continue
                work += 5 + column_start[j + 1] - column_start[j]
                for p in range(column_start[j], column_start[j + 1]):
                    other = row_of[p]
                    if store:
                        adjacent[count] = other
                    count += seen[other] != i
                    seen[other] = i
            self.start[i + 1] = count
            tick(watch, 2 * work)
        return count

    cdef void link_kept_columns(self) noexcept nogil:
        cdef int j, node, first, length
        cdef int* target
        for j in range(self.pattern.columns):
            node = self.node_of_column[j]
            if node >= 0:
                first = self.pattern.column_start[j]
                length = self.pattern.column_start[j + 1] - first
                target = self.adjacent + self.start[node]
                memcpy(target, self.pattern.row_of + first, length * sizeof(int))
                self.start[node + 1] = self.start[node] + length

    def degrees(self):
        degrees = np.empty(self.size, np.int32)
        cdef int* entries = ints_in(degrees, self.size)
        cdef int node
        for node in range(self.size):
            entries[node] = self.start[node + 1] - self.start[node]
        return degrees
