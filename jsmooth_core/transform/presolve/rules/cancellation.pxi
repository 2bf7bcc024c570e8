# A multiple of a long equation is taken from another row if that cancels many of its entries.
#
# The other row must hold most of the equation's columns, so a few of them lead to nearly all
# such rows. Values and reduced costs do not change.

cdef int LEAST_SAVING = 12  # entries; fewer are not worth the risk to a basis (see the undo)
cdef int LEAST_SHARE = 8  # and the row must lose one entry in this many
cdef int LEADS = 4  # columns of an equation whose rows are tried
cdef double CANCELLATION_CREDIT = 0.5  # per entry of the program

cdef struct Candidate:
    int length
    int row

cdef struct Attempt:
    int equation
    double multiple

cdef struct Subtrahend:
    int row
    double* dense  # its entries, by column
    Attempt* attempts  # the last on each row
    char* met  # for each column: whether the row being changed had an entry there


cdef int longer_first(const void* a, const void* b) noexcept nogil:
    cdef const Candidate* one = <const Candidate*>a
    cdef const Candidate* other = <const Candidate*>b
    return other.length - one.length if other.length != one.length else one.row - other.row


cdef int cancel_entries(State* s) except -1 nogil:
    cdef Candidate* equations = <Candidate*>allocated(s.count[ROW], sizeof(Candidate))
    cdef Subtrahend equation = Subtrahend(NONE, NULL, NULL, NULL)
    cdef int i, count = 0
    open_credit(s, CANCELLATION_CREDIT)
    try:
        for i in range(s.count[ROW]):
            if s.rows[i].length >= LEAST_SAVING and is_fixed(&s.rows[i]):
                if not s.rows[i].protected:
                    equations[count] = Candidate(s.rows[i].length, i)
                    count += 1
        if count:
            qsort(equations, count, sizeof(Candidate), longer_first)
            equation.dense = <double*>zeroed(s.count[COLUMN], sizeof(double))
            equation.attempts = <Attempt*>zeroed(s.count[ROW], sizeof(Attempt))
            equation.met = <char*>zeroed(s.count[COLUMN], sizeof(char))
        for i in range(count):
            equation.row = equations[i].row
            if s.credit > 0 and s.rows[equation.row].length >= LEAST_SAVING:
                cancel_with(s, &equation)
    finally:
        free(equations)
        free(equation.dense)
        free(equation.attempts)
        free(equation.met)
    return 0


cdef int cancel_with(State* s, Subtrahend* equation) except -1 nogil:
    cdef int i, place = 0, length = s.rows[equation.row].length, stride = length // LEADS + 1
    cdef Entry* lead = first(s, ROW, equation.row)
    cdef Entry* target
    cdef Entry* following
    cdef Attempt* last
    cdef double multiple
    scatter(s, ROW, equation.row, 1, equation.dense)
    s.credit -= length
    while lead:
        target = first(s, COLUMN, lead.index[COLUMN]) if place % stride == 0 else NULL
        while target and s.credit > 0:
            i, following = target.index[ROW], after(s, COLUMN, target)
            s.credit -= 1
            last, multiple = &equation.attempts[i], target.value / lead.value
            if last.equation != equation.row or not cancels(last.multiple - multiple, multiple):
                last[0] = Attempt(equation.row, multiple)
                if i != equation.row and s.rows[i].length > length // 2:
                    spend(s, s.rows[i].length)
                    if is_worth_cancelling(s, equation, i, multiple):
                        subtract_equation(s, equation, i, multiple)
            target = following
        lead, place = after(s, ROW, lead), place + 1
    scatter(s, ROW, equation.row, 0, equation.dense)
    return spend(s, length)


cdef bint is_worth_cancelling(
    State* s, const Subtrahend* equation, int i, double multiple
) noexcept nogil:
    """Whether it is accurate, and saves enough entries."""
    cdef Line* row = &s.rows[i]
    cdef Line* source = &s.rows[equation.row]
    cdef double term, total, size = fabs(multiple) * row.weight / source.weight
    cdef double smaller_side = min(fabs(row.bound[LOWER].value), fabs(row.bound[UPPER].value))
    if row.protected or not 1 / LARGEST_UPDATE <= size <= LARGEST_UPDATE:
        return False
    if swamps(multiple * source.bound[LOWER].value, smaller_side):
        return False
    cdef int64_t saving = -source.length, unread = row.length
    cdef int64_t wanted = max(LEAST_SAVING, row.length // LEAST_SHARE)
    cdef Entry* entry = first(s, ROW, i) if source.length >= wanted else NULL
    while entry and saving + 2 * unread >= wanted:
        term = multiple * equation.dense[entry.index[COLUMN]]
        total, unread = entry.value - term, unread - 1
        if cancels(total, term):
            saving += 2
        elif fabs(total) < WORST_CANCELLATION * fabs(term):
            saving = -source.length
            break
        else:
            saving += term != 0
        entry = after(s, ROW, entry)
    s.credit -= row.length - unread
    if saving >= wanted:
        earn(s, saving)
    return saving >= wanted


cdef struct Cancellation:
    int equation
    int row
    double multiple


cdef int subtract_equation(State* s, Subtrahend* equation, int i, double multiple) except -1 nogil:
    cdef Cancellation* step = <Cancellation*>record(
        s, undo_cancellation, redo_cancellation, sizeof(Cancellation)
    )
    cdef Entry* entry = first(s, ROW, i)
    cdef Entry* following
    cdef double term
    cdef int j
    step.equation, step.row, step.multiple = equation.row, i, multiple
    s.rows_combined = True
    shift_sides(&s.rows[i], -multiple, s.rows[equation.row].bound[LOWER])
    while entry:
        j, following = entry.index[COLUMN], after(s, ROW, entry)
        if equation.dense[j]:
            term, equation.met[j] = multiple * equation.dense[j], True
            if cancels(entry.value - term, term):
                delete(s, entry)
            else:
                entry.value -= term
                touch(s, COLUMN, j)
        entry = following
    entry = first(s, ROW, equation.row)
    while entry:  # the deletions have made room
        j = entry.index[COLUMN]
        if not equation.met[j]:
            insert(s, i, j, -multiple * entry.value)
            touch(s, COLUMN, j)
        equation.met[j] = False
        entry = after(s, ROW, entry)
    return spend(s, s.rows[i].length + s.rows[equation.row].length)


cdef void undo_cancellation(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    """A basic equation cannot stay basic if the other row is not. Only a factorization can tell
    what should take its place, so the basis is left one short.
    """
    cdef const Cancellation* step = <const Cancellation*>saved
    point.y[step.equation] -= step.multiple * point.y[step.row]
    if is_basic(point, ROW, step.equation) and not is_basic(point, ROW, step.row):
        point.basic[ROW][step.equation] = False


cdef void redo_cancellation(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const Cancellation* step = <const Cancellation*>saved
    point.y[step.equation] += step.multiple * point.y[step.row]
