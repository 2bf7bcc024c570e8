# Walking and editing the linked matrix, and noting which lines deserve another visit.

cdef enum:
    SHORT = 16  # a line is read again after one change per this many entries
cdef int64_t CHECKPOINT_WORK = 1000000  # in entries read


cdef inline Entry* entry_at(State* s, int position) noexcept nogil:
    return NULL if position == NONE else &s.entries[position]


cdef inline Entry* first(State* s, int axis, int index) noexcept nogil:
    return entry_at(s, s.lines[axis][index].first)


cdef inline Entry* after(State* s, int axis, Entry* entry) noexcept nogil:
    return entry_at(s, entry.next[axis])


cdef inline Line* row_of(State* s, Entry* entry) noexcept nogil:
    return &s.rows[entry.index[ROW]]


cdef inline Line* column_of(State* s, Entry* entry) noexcept nogil:
    return &s.columns[entry.index[COLUMN]]


cdef inline bint is_fixed(Line* line) noexcept nogil:
    """A fixed column, or an equation."""
    return line.bound[LOWER].value == line.bound[UPPER].value


cdef inline bint is_open(Line* line, int side) noexcept nogil:
    return is_infinite(line.bound[side].value)


cdef inline bint has_side(Line* row, int side) noexcept nogil:
    """One that the rules may reason from."""
    return row.length and not (row.protected or is_open(row, side))


cdef Entry* shortest_crossing(State* s, int axis, int index) noexcept nogil:
    """The line's entry in the shortest of the lines that cross it."""
    cdef Entry* entry = first(s, axis, index)
    cdef Entry* best = NULL
    cdef int length, least = INT_MAX
    while entry:
        length = s.lines[1 - axis][entry.index[1 - axis]].length
        if length < least:
            best, least = entry, length
        entry = after(s, axis, entry)
    return best


cdef Entry* find(State* s, int i, int j) noexcept nogil:
    cdef int axis = ROW if s.rows[i].length < s.columns[j].length else COLUMN
    cdef int wanted = j if axis == ROW else i
    cdef Entry* entry = first(s, axis, i if axis == ROW else j)
    while entry and entry.index[1 - axis] != wanted:
        entry = after(s, axis, entry)
    return entry


cdef inline void insert(State* s, int i, int j, double value) noexcept nogil:
    """The caller makes sure that there is room."""
    cdef int position = s.first_spare
    if position == NONE:
        position = s.entries_used
        s.entries_used += 1
    else:
        s.first_spare = s.entries[position].next[ROW]
    cdef Entry* entry = &s.entries[position]
    cdef Line* line
    cdef int axis
    entry.value, entry.index[ROW], entry.index[COLUMN] = value, i, j
    for axis in range(2):
        line = &s.lines[axis][entry.index[axis]]
        entry.previous[axis], entry.next[axis] = NONE, line.first
        if line.first != NONE:
            s.entries[line.first].previous[axis] = position
        line.first = position
        line.length += 1
    s.entry_count += 1


cdef void delete(State* s, Entry* entry) noexcept nogil:
    cdef int axis
    cdef Line* line
    for axis in range(2):
        line = &s.lines[axis][entry.index[axis]]
        if entry.previous[axis] == NONE:
            line.first = entry.next[axis]
        else:
            s.entries[entry.previous[axis]].next[axis] = entry.next[axis]
        if entry.next[axis] != NONE:
            s.entries[entry.next[axis]].previous[axis] = entry.previous[axis]
        line.length -= 1
        touch(s, axis, entry.index[axis])
    entry.next[ROW], s.first_spare = s.first_spare, <int>(entry - s.entries)
    s.entry_count -= 1


cdef void remove_line(State* s, int axis, int index) noexcept nogil:
    s.lines[axis][index].removed = True
    s.lines_left -= 1
    while s.lines[axis][index].length:
        delete(s, first(s, axis, index))


cdef void close_narrow_interval(Line* line) noexcept nogil:
    """Make equal two bounds that cross or that differ by roundoff; the more exact one prevails."""
    cdef Tracked lower = line.bound[LOWER], upper = line.bound[UPPER]
    cdef double size = max(lower.size, upper.size)
    if upper.value - lower.value <= noise(size):
        line.bound[LOWER] = Tracked(lower.value if lower.size <= upper.size else upper.value, size)
        line.bound[UPPER] = line.bound[LOWER]


cdef void shift_sides(Line* row, double factor, Tracked amount) noexcept nogil:
    row.bound[LOWER] = plus(row.bound[LOWER], factor, amount)
    row.bound[UPPER] = plus(row.bound[UPPER], factor, amount)
    close_narrow_interval(row)


cdef inline void touch(State* s, int axis, int index) noexcept nogil:
    """Note a change. A long line waits for several, so that visits cost O(1) per change."""
    cdef Line* line = &s.lines[axis][index]
    line.changes += 1
    line.hashed = False
    if axis == ROW:
        s.activity[index].changes += 1
    if line.changes >= line.length // SHORT:
        enqueue(s, axis, index)


cdef void touch_crossing_lines(State* s, int axis, int index) noexcept nogil:
    cdef Entry* entry = first(s, axis, index)
    while entry:
        touch(s, 1 - axis, entry.index[1 - axis])
        entry = after(s, axis, entry)


cdef inline void enqueue(State* s, int axis, int index) noexcept nogil:
    cdef Line* line = &s.lines[axis][index]
    cdef Queue* queue = &s.queues[axis]
    cdef int to_end = s.count[axis] - queue.head
    if not (line.queued or line.removed):
        line.queued = True
        queue.indices[
            queue.head + queue.length if queue.length < to_end else queue.length - to_end
        ] = index
        queue.length += 1


cdef inline int dequeue(State* s, int axis) noexcept nogil:
    cdef Queue* queue = &s.queues[axis]
    cdef int index = queue.indices[queue.head]
    queue.head = queue.head + 1 if queue.head + 1 < s.count[axis] else 0
    queue.length -= 1
    s.lines[axis][index].queued = False
    return index


cdef void prove(
    State* s, int axis, int index, double value, int other, double other_value
) noexcept nogil:
    s.proof.found, s.proof.axis = True, axis
    s.proof.index[0], s.proof.value[0] = index, value
    s.proof.index[1], s.proof.value[1] = other, other_value


cdef inline int spend(State* s, int64_t entries) except -1 nogil:
    """Count work on one line, and now and then let a signal or the time limit raise."""
    s.work_since_checkpoint += entries + 4
    if s.work_since_checkpoint > CHECKPOINT_WORK:
        s.work_since_checkpoint = 0
        with gil:
            PyErr_CheckSignals()
            (<object>s.checkpoint)()
    return 0
