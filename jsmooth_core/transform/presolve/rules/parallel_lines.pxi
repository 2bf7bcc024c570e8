# Finding rows, or columns, that are multiples of one another, by hashing.

cdef int MOST_COMPARISONS = 6  # of one line with earlier ones in its bucket

# Deals with two lines of which `dropped` is `ratio` times `kept`, where |ratio| <= 1.
ctypedef int (*Compare)(State* s, int kept, int dropped, double ratio) except -1 nogil

cdef struct Table:
    int* latest  # the last line to go into each bucket
    size_t size  # a power of two


cdef int merge_parallel_lines(State* s, int axis, Compare compare) except -1 nogil:
    """Compare each line that has changed since the last time with those of the same hash."""
    cdef Table table = Table(NULL, 1)
    cdef int* changed = NULL
    cdef double* dense = NULL
    cdef int k, count
    while table.size < <size_t>min(s.count[axis], s.lines_left):
        table.size *= 2
    try:
        table.latest = <int*>zeroed(table.size, sizeof(int))
        changed = <int*>zeroed(s.count[axis], sizeof(int))
        dense = <double*>zeroed(s.count[1 - axis], sizeof(double))
        count = update_fingerprints(s, axis, &table, changed)
        for k in range(count):
            spend(s, s.lines[axis][changed[k]].length)
            compare_with_earlier(s, axis, changed[k], dense, compare)
    finally:
        free(table.latest)
        free(changed)
        free(dense)
    return 0


cdef int update_fingerprints(State* s, int axis, Table* table, int* changed) except -1 nogil:
    """Chain all lines into their buckets, the changed ones last. List those and count them."""
    cdef Line* line
    cdef int k, count = 0
    memset(table.latest, NONE, table.size * sizeof(int))
    for k in range(s.count[axis]):
        line = &s.lines[axis][k]
        if line.length and line.hashed:
            chain(s.prints[axis], k, table)
        elif line.length and not has_unknown_cost(line):
            s.prints[axis][k], line.hashed = fingerprint(s, axis, k), True
            changed[count] = k
            count += 1
        spend(s, line.length)
    for k in range(count):
        chain(s.prints[axis], changed[k], table)
    return count


cdef inline void chain(Fingerprint* prints, int index, Table* table) noexcept nogil:
    cdef int* latest = &table.latest[prints[index].hash & (table.size - 1)]
    prints[index].earlier, latest[0] = latest[0], index


cdef int compare_with_earlier(
    State* s, int axis, int index, double* dense, Compare compare
) except -1 nogil:
    cdef Fingerprint* prints = s.prints[axis]
    cdef int _, kept, dropped, other = index
    cdef double ratio
    for _ in range(MOST_COMPARISONS):
        other = earlier_line(s, axis, other)
        if other == NONE or s.lines[axis][index].removed or s.proof.found:
            break
        if prints[other].hash == prints[index].hash:
            # The larger line stays, so that its errors shrink on the way back.
            kept, dropped = other, index
            if fabs(prints[index].leading) > fabs(prints[other].leading):
                kept, dropped = index, other
            ratio = prints[dropped].leading / prints[kept].leading
            if is_multiple(s, axis, kept, dropped, ratio, dense):
                compare(s, kept, dropped, ratio)
    return 0


cdef inline int earlier_line(State* s, int axis, int index) noexcept nogil:
    """The next line in the bucket. Removed ones are cut out of the chain on the way."""
    cdef int* earlier = &s.prints[axis][index].earlier
    while earlier[0] != NONE and s.lines[axis][earlier[0]].removed:
        earlier[0] = s.prints[axis][earlier[0]].earlier
    return earlier[0]


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    bits = (bits + 1) * 0x9E3779B97F4A7C15ULL
    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL
    return bits ^ (bits >> 32)


cdef Fingerprint fingerprint(State* s, int axis, int index) noexcept nogil:
    """Hash the pattern and a random combination of the entries, in whatever order they come."""
    cdef uint64_t bits, pattern = 0
    cdef double combination = 0
    cdef Entry* entry = first(s, axis, index)
    cdef Entry* leading = entry
    while entry:
        bits = scramble(entry.index[1 - axis])
        pattern += bits
        combination += entry.value * <int>(bits >> 34)
        if entry.index[1 - axis] < leading.index[1 - axis]:
            leading = entry
        entry = after(s, axis, entry)
    cdef float rounded = <float>(combination / leading.value)  # single precision hides roundoff
    cdef uint32_t rounded_bits
    memcpy(&rounded_bits, &rounded, sizeof(float))
    return Fingerprint(scramble(pattern + rounded_bits), leading.value, NONE)


cdef bint is_multiple(
    State* s, int axis, int kept, int dropped, double ratio, double* dense
) noexcept nogil:
    """`dense` is all zeros before and after."""
    if s.lines[axis][kept].length != s.lines[axis][dropped].length:
        return False
    scatter(s, axis, kept, ratio, dense)
    cdef Entry* entry = first(s, axis, dropped)
    while entry and cancels(entry.value - dense[entry.index[1 - axis]], entry.value):
        entry = after(s, axis, entry)
    scatter(s, axis, kept, 0, dense)
    return entry == NULL and s.lines[axis][kept].length > 0


cdef void scatter(State* s, int axis, int index, double factor, double* dense) noexcept nogil:
    cdef Entry* entry = first(s, axis, index)
    while entry:
        dense[entry.index[1 - axis]] = factor * entry.value
        entry = after(s, axis, entry)
