# A search that may find nothing starts with a little credit, which is counted in entries read.
# It stops when that is spent, and what it removes earns it more.

cdef int LEAST_CREDIT = 1000  # enough for a fair sample of a small program
cdef int READINGS_PER_ENTRY = 40  # a small part of what an entry would have cost the iteration
cdef int LINE_WORTH = 4  # a line costs the iteration as much as this many entries

cdef enum:
    BLOCK = 16  # neighbouring rows, which are near in memory too


cdef inline void open_credit(State* s, double share) noexcept nogil:
    s.credit = LEAST_CREDIT + <int64_t>(share * s.entry_count)


cdef inline int shuffled_row(State* s, int turn) noexcept nogil:
    """Each row once, in an order in which the first turns sample all parts of the matrix."""
    cdef uint64_t blocks = s.count[ROW] // BLOCK, block = turn // BLOCK
    if block == blocks:
        return turn
    return <int>(block * 2654435761ULL % blocks) * BLOCK + turn % BLOCK  # a prime beyond any count


cdef inline void earn(State* s, int64_t entries) noexcept nogil:
    s.credit += READINGS_PER_ENTRY * entries
