# A side of a row is redundant if it follows from a multiple of one other row and the bounds.
#
# Only an outer row that holds all the columns of the inner one is tried. Each inequality is filed
# under its shortest column, and is found when a row that holds that column is read.

cdef double NESTING_CREDIT = 0.5  # per entry of the program

cdef struct Cover:  # for each column
    double value  # its entry in the outer row
    int row  # the last outer row that held it
    int first_filed  # of the rows whose shortest column it is


cdef int drop_nested_sides(State* s) except -1 nogil:
    """The activities must be up to date."""
    cdef Cover* covers = <Cover*>allocated(s.count[COLUMN], sizeof(Cover))
    cdef int* next_filed = NULL
    cdef int i, j, turn
    open_credit(s, NESTING_CREDIT)
    try:
        next_filed = <int*>allocated(s.count[ROW], sizeof(int))
        for j in range(s.count[COLUMN]):
            covers[j] = Cover(0, NONE, NONE)
        for i in range(s.count[ROW]):
            if s.rows[i].length and not is_fixed(&s.rows[i]):
                j = shortest_crossing(s, ROW, i).index[COLUMN]
                next_filed[i], covers[j].first_filed = covers[j].first_filed, i
                spend(s, s.rows[i].length)
        for turn in range(s.count[ROW]):
            if s.credit <= 0:
                break
            i = shuffled_row(s, turn)
            if can_limit_others(s, i):
                drop_sides_within(s, i, covers, next_filed)
    finally:
        free(covers)
        free(next_filed)
    return 0


cdef inline bint can_limit_others(State* s, int i) noexcept nogil:
    """Not if its sides leave its columns unbounded, as they do in most equations."""
    cdef int side
    for side in range(2):
        if has_side(&s.rows[i], side) and s.activity[i].infinite_terms[1 - side] <= SHORT:
            return True
    return False


cdef int drop_sides_within(State* s, int outer, Cover* covers, int* next_filed) except -1 nogil:
    cdef Entry* entry = first(s, ROW, outer)
    cdef Cover* cover
    cdef int inner
    cdef int64_t tried = 0
    while entry:
        cover = &covers[entry.index[COLUMN]]
        cover.value, cover.row = entry.value, outer
        entry = after(s, ROW, entry)
    entry = first(s, ROW, outer)
    while entry:
        inner = covers[entry.index[COLUMN]].first_filed
        while inner != NONE:
            tried += 1
            if s.credit <= tried:
                break
            if inner != outer and 0 < s.rows[inner].length <= s.rows[outer].length:
                compare_nested(s, inner, entry, covers)
            inner = next_filed[inner]
        entry = after(s, ROW, entry)
    s.credit -= s.rows[outer].length + tried
    return spend(s, s.rows[outer].length + tried)


cdef int compare_nested(State* s, int inner, Entry* shared, const Cover* covers) except -1 nogil:
    """Try the ratio of the two rows at the `shared` entry, and then their largest ratio."""
    cdef int outer = shared.index[ROW]
    cdef Entry* entry = first(s, ROW, inner)
    cdef double ratio, matching = 0, largest = 0
    while entry:
        s.credit -= 1
        if covers[entry.index[COLUMN]].row != outer:
            return 0
        ratio = entry.value / covers[entry.index[COLUMN]].value
        if entry.index[COLUMN] == shared.index[COLUMN]:
            matching = ratio
        if fabs(ratio) > fabs(largest):
            largest = ratio
        entry = after(s, ROW, entry)
    try_multiple(s, inner, outer, matching, covers)
    if largest != matching:
        try_multiple(s, inner, outer, largest, covers)
    return spend(s, s.rows[inner].length)


cdef int try_multiple(
    State* s, int inner, int outer, double ratio, const Cover* covers
) except -1 nogil:
    cdef int side
    if SMALLEST_IMPLYING_ENTRY * fabs(ratio) * s.rows[inner].weight > s.rows[outer].weight:
        return 0
    for side in range(2):
        if has_side(&s.rows[inner], side) and has_side(&s.rows[outer], facing(ratio, side)):
            if follows_from(s, inner, side, outer, ratio, covers):
                earn(s, s.rows[inner].length + LINE_WORTH)
                drop_side(s, inner, side, outer, ratio)
    return 0


cdef bint follows_from(
    State* s, int inner, int side, int outer, double ratio, const Cover* covers
) noexcept nogil:
    """Write the inner row as `ratio` times the outer, plus a rest that the bounds limit."""
    cdef int extreme = 1 - facing(ratio, side)
    cdef int infinite_terms = s.activity[outer].infinite_terms[extreme]
    cdef Tracked room = s.rows[inner].bound[side]
    cdef Entry* entry = first(s, ROW, inner)
    cdef Line* column
    cdef double term, rest
    add_term(&room, -ratio, s.rows[outer].bound[1 - extreme])
    add_term(&room, ratio, s.activity[outer].finite_part[extreme])
    while entry:  # the activity took the rest to be `-term` in these columns too
        column, term = column_of(s, entry), ratio * covers[entry.index[COLUMN]].value
        infinite_terms -= add_finite_term(&room, -term, column.bound[facing(-term, side)])
        rest = entry.value - term
        if not cancels(rest, term):
            if add_finite_term(&room, -rest, column.bound[facing(rest, side)]):
                return False
        entry = after(s, ROW, entry)
    if infinite_terms:
        return False
    if swamps(room.size, s.rows[inner].bound[side].value):
        return outward(side) * room.value >= DOUBTFUL * room.size
    return outward(side) * room.value >= -noise(room.size)
