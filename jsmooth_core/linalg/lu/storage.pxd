from libc.stdint cimport int64_t


cdef enum:
    MOST_BLOCKS = 64


cdef struct Memory:
    int count
    void* blocks[MOST_BLOCKS]


cdef struct Line:
    int start, count, room
    int original  # in the factors: the number of entries that no update has added


cdef struct Lines:
    Memory* memory
    Line* line
    int* index
    double* value
    bint is_pattern  # and so has no values
    int used, capacity


cdef void* resized(Memory* memory, void* block, int64_t size) except NULL nogil
cdef int* ints(Memory* memory, int* block, int64_t count) except NULL nogil
cdef double* doubles(Memory* memory, double* block, int64_t count) except NULL nogil
cdef void release(Memory* memory) noexcept nogil

cdef int allow_lines(Lines* lines, Memory* memory, int count) except -1 nogil
cdef int enlarge(Lines* lines, int64_t extra) except -1 nogil
cdef int widen(Lines* lines, int k, int extra) except -1 nogil
cdef int lay_out(Lines* lines, int count, int spare) except -1 nogil


cdef inline int open_line(Lines* lines, int k, int room) except -1 nogil:
    """Start line k afresh, after all the others."""
    if room > lines.capacity - lines.used:
        enlarge(lines, room)
    lines.line[k] = Line(lines.used, 0, room, 0)
    lines.used += room
    return 0


cdef inline void close_line(Lines* lines, int k) noexcept nogil:
    """Give back the spare room of the line that was opened last."""
    cdef Line* line = &lines.line[k]
    line.room = line.original = line.count
    lines.used = line.start + line.count


cdef inline int make_room(Lines* lines, int k, int extra) except -1 nogil:
    return widen(lines, k, extra) if lines.line[k].room - lines.line[k].count < extra else 0


cdef inline void push_index(Lines* lines, int k, int index) noexcept nogil:
    cdef Line* line = &lines.line[k]
    cdef int place = line.start + line.count
    line.count += 1
    lines.index[place] = index


cdef inline void push(Lines* lines, int k, int index, double value) noexcept nogil:
    lines.value[lines.line[k].start + lines.line[k].count] = value
    push_index(lines, k, index)
