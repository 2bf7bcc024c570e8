# The record of the reductions.
#
# Undoing a step turns a point of the program just after it into one of the program just before
# it, with the same primal and dual objective. Duals go by the signs of multipliers alone, since a
# point need not be a vertex. With costs, sides and finite bounds read as zero, the same code
# restores rays and Farkas vectors. A removed line's x, y and z are zero until a step sets them.
#
# At a vertex, a removed row comes back basic and a removed column nonbasic, unless the step finds
# that the row holds a variable, or that the column is off its bounds; then two change places.


cdef void* record(State* s, Replay undo, Replay redo, size_t size) except NULL nogil:
    """Add a step. The caller fills in its record, of `size` bytes, before it adds another."""
    cdef Tape* tape = s.tape
    cdef size_t start = tape.records_used
    cdef size_t end = start + (size + sizeof(double) - 1) // sizeof(double)
    tape.steps = <Step*>with_room(
        tape.steps, &tape.step_capacity, tape.step_count + 1, sizeof(Step)
    )
    tape.records = <double*>with_room(tape.records, &tape.records_capacity, end, sizeof(double))
    tape.steps[tape.step_count] = Step(undo, redo, start, 0)
    tape.step_count += 1
    tape.records_used = end
    return &tape.records[start]


cdef int record_terms(State* s, int axis, int index, Entry* omitted) except -1 nogil:
    """Attach the entries of a line to the newest step."""
    cdef Tape* tape = s.tape
    cdef Step* step = &tape.steps[tape.step_count - 1]
    cdef size_t needed = tape.term_count + s.lines[axis][index].length
    tape.terms = <Term*>with_room(tape.terms, &tape.term_capacity, needed, sizeof(Term))
    cdef Entry* entry = first(s, axis, index)
    while entry:
        if entry != omitted:
            tape.terms[tape.term_count] = Term(entry.index[1 - axis], entry.value)
            tape.term_count += 1
            step.term_count += 1
        entry = after(s, axis, entry)
    return spend(s, step.term_count)


cdef void* with_room(void* items, size_t* capacity, size_t needed, size_t size) except NULL nogil:
    """The array, moved if it has to grow to hold `needed` items."""
    if items == NULL or needed > capacity[0]:
        items = checked(realloc(items, (2 * needed + 64) * size))
        capacity[0] = 2 * needed + 64
    return items


cdef void trim(Tape* tape) noexcept nogil:
    """Give back the room for growth. No step may be added afterwards."""
    tape.steps = <Step*>shrunk(tape.steps, tape.step_count * sizeof(Step))
    tape.records = <double*>shrunk(tape.records, tape.records_used * sizeof(double))
    tape.terms = <Term*>shrunk(tape.terms, tape.term_count * sizeof(Term))


cdef void* shrunk(void* items, size_t size) noexcept nogil:
    cdef void* moved = realloc(items, size) if size else NULL
    return moved if moved else items


cdef inline void record_interval(double* interval, Line* line) noexcept nogil:
    interval[LOWER], interval[UPPER] = line.bound[LOWER].value, line.bound[UPPER].value


cdef void undo_steps(const Tape* tape, PrimalDual* point) noexcept nogil:
    cdef size_t k, first_term = tape.term_count
    cdef const Step* step
    for k in range(tape.step_count, 0, -1):
        step = &tape.steps[k - 1]
        first_term -= step.term_count
        if step.undo:
            step.undo(&tape.records[step.record_start], terms_of(tape, step, first_term), point)


cdef void redo_steps(const Tape* tape, PrimalDual* point) noexcept nogil:
    cdef size_t k, first_term = 0
    cdef const Step* step
    for k in range(tape.step_count):
        step = &tape.steps[k]
        if step.redo:
            step.redo(&tape.records[step.record_start], terms_of(tape, step, first_term), point)
        first_term += step.term_count


cdef inline Terms terms_of(const Tape* tape, const Step* step, size_t first_term) noexcept nogil:
    cdef const Term* at = &tape.terms[first_term] if step.term_count else NULL
    return Terms(at, step.term_count)


cdef inline double constant(const PrimalDual* point, double value) noexcept nogil:
    """A cost, side or bound, as this kind of point sees it."""
    return 0 if point.homogeneous and not is_infinite(value) else value


cdef inline double clip_to(
    const PrimalDual* point, double value, const double* interval
) noexcept nogil:
    return clip(value, constant(point, interval[LOWER]), constant(point, interval[UPPER]))


cdef double snapped(
    const PrimalDual* point, double value, double size, const double* interval
) noexcept nogil:
    """Within the interval, and on an end of it if only roundoff in terms of this size is between."""
    cdef int side
    for side in range(2):
        if fabs(value - constant(point, interval[side])) <= 0.2 * noise(size):
            return constant(point, interval[side])
    return clip_to(point, value, interval)


cdef inline bint at_vertex(const PrimalDual* point) noexcept nogil:
    return point.basic[COLUMN] != NULL


cdef inline int nearer_side(double value, const double* interval) noexcept nogil:
    return LOWER if value - interval[LOWER] <= interval[UPPER] - value else UPPER


cdef double resting_place(
    const PrimalDual* point, double value, const double* interval
) noexcept nogil:
    """For a column that may be anywhere: at a vertex, the nearer bound, unless that is huge."""
    if not at_vertex(point):
        return value
    cdef double bound = interval[nearer_side(value, interval)]
    return value if swamps(bound, 0) else bound


cdef inline bint is_basic(const PrimalDual* point, int axis, int index) noexcept nogil:
    return point.basic[axis] != NULL and point.basic[axis][index]


cdef void exchange(PrimalDual* point, int row, int column) noexcept nogil:
    """At a vertex, a column that is not basic takes the place of a row that is."""
    if is_basic(point, ROW, row) and not is_basic(point, COLUMN, column):
        point.basic[ROW][row], point.basic[COLUMN][column] = False, True
        point.last_exchange[ROW], point.last_exchange[COLUMN] = row, column


cdef void hand_on(PrimalDual* point, int axis, int leaving, int entering) noexcept nogil:
    """At a vertex, one line takes the place of another in the basis."""
    if is_basic(point, axis, leaving) and not is_basic(point, axis, entering):
        point.basic[axis][leaving], point.basic[axis][entering] = False, True


cdef Tracked less_terms(double start, Terms terms, const double* vector) noexcept nogil:
    """`start` minus the product of the recorded line with a vector."""
    cdef Tracked total = exact(start)
    cdef int k
    for k in range(terms.count):
        accumulate(&total, -terms.at[k].value * vector[terms.at[k].index])
    return total
