# A column is outdone if a multiple of another does at least as well in every row and in cost.
# If that rival can grow without limit, it takes over, and the column stays at its bound. Any
# feasible duals then give the column's reduced cost its right sign.
#
# A column *grows* away from its lower bound, or from its upper if it has only that. Growing
# *strains* the sides that it moves towards, and *eases* the others. A rival strains no side that
# the column does not, and eases all that the column eases; bit masks rule out most pairs.

cdef double RIVALRY_CREDIT = 0.4  # per entry of the program
cdef int FEWEST_CONTESTS = 16  # a long row is home to few columns, and must not use up the credit
cdef int MASKS_PER_ENTRY = 8  # that can be compared in the time of one entry
cdef double FARTHEST_RATIO = 1e3  # in equilibrated units; it multiplies the rival's dual error

cdef struct Masks:  # a bit stands for many rows
    uint64_t strained
    uint64_t eased

cdef struct Contender:  # for each column
    Masks masks
    int home  # the row in which its rivals are sought: the shortest that it eases, if any
    bint entered  # the rest is known

cdef struct Rival:
    Masks masks
    int column

cdef struct Contest:
    Contender* contenders
    Rival* rivals  # in the present row
    int rival_count
    double* dense  # the column that is being tested, times its direction of growth
    int eased_rows  # by that column

cdef struct Ratios:  # the multiples of a rival that have done as well so far
    double least
    double most


cdef inline int growing_side(Line* column) noexcept nogil:
    return LOWER if is_open(column, LOWER) and not is_open(column, UPPER) else UPPER


cdef int fix_outdone_columns(State* s) except -1 nogil:
    cdef Contest contest = Contest(NULL, NULL, 0, NULL, 0)
    cdef int i, turn
    open_credit(s, RIVALRY_CREDIT)
    try:
        contest.contenders = <Contender*>zeroed(s.count[COLUMN], sizeof(Contender))
        contest.rivals = <Rival*>allocated(s.count[COLUMN], sizeof(Rival))
        contest.dense = <double*>zeroed(s.count[ROW], sizeof(double))
        for turn in range(s.count[ROW]):
            if s.credit <= 0:
                break
            i = shuffled_row(s, turn)
            if s.rows[i].length <= s.credit // FEWEST_CONTESTS:
                hold_contest(s, i, &contest)
    finally:
        free(contest.contenders)
        free(contest.rivals)
        free(contest.dense)
    return 0


cdef int enter_column(State* s, int j, Contender* contender) except -1 nogil:
    cdef Entry* entry = first(s, COLUMN, j)
    cdef Line* row
    cdef int i, side, growth = growing_side(&s.columns[j])
    cdef int64_t rank, best_rank = 2 * <int64_t>INT_MAX + 1
    cdef uint64_t eased
    while entry:
        i, row, side = entry.index[ROW], row_of(s, entry), facing(entry.value, growth)
        eased = bit_of(row, i, 1 - side)
        contender.masks.strained |= bit_of(row, i, side)
        contender.masks.eased |= eased
        rank = row.length + (0 if eased else <int64_t>INT_MAX)
        if rank < best_rank:
            contender.home, best_rank = i, rank
        entry = after(s, COLUMN, entry)
    contender.entered = True
    s.credit -= s.columns[j].length
    return spend(s, s.columns[j].length)


cdef inline uint64_t bit_of(Line* row, uint64_t i, int side) noexcept nogil:
    cdef uint64_t exists = not is_open(row, side)
    return exists << ((2 * i + side) * 0x9E3779B97F4A7C15ULL >> 58)


cdef int hold_contest(State* s, int i, Contest* contest) except -1 nogil:
    """Test the columns whose home is this row against the others in it."""
    cdef Entry* entry = first(s, ROW, i)
    cdef Line* column
    cdef int j
    contest.rival_count = 0
    while entry:
        j, column = entry.index[COLUMN], column_of(s, entry)
        if not contest.contenders[j].entered:
            enter_column(s, j, &contest.contenders[j])
        if is_open(column, growing_side(column)) and not has_unknown_cost(column):
            contest.rivals[contest.rival_count].masks = contest.contenders[j].masks
            contest.rivals[contest.rival_count].column = j
            contest.rival_count += 1
        entry = after(s, ROW, entry)
    s.credit -= s.rows[i].length // 2
    entry = first(s, ROW, i) if contest.rival_count else NULL
    while entry and s.credit > 0:
        j, column = entry.index[COLUMN], column_of(s, entry)
        entry = after(s, ROW, entry)
        if contest.contenders[j].home == i and not column.curved:
            # No column is sent to a stand-in for infinity. A protected one has no bound.
            if not swamps(column.bound[1 - growing_side(column)].value, 0):
                seek_rival(s, j, contest)
    return spend(s, s.rows[i].length)


cdef int seek_rival(State* s, int j, Contest* contest) except -1 nogil:
    cdef Masks own = contest.contenders[j].masks
    cdef const Rival* rival = NULL
    cdef int64_t credit = s.credit
    cdef double ratio = 0
    cdef bint scattered = False
    cdef int k = 0
    for k in range(contest.rival_count):
        rival = &contest.rivals[k]
        if rival.masks.strained & ~own.strained | own.eased & ~rival.masks.eased:
            continue
        if rival.column != j and not s.columns[rival.column].removed:
            if not scattered:
                scatter_growth(s, j, contest)
                scattered = True
            ratio = outdoing_ratio(s, j, rival.column, contest)
            if ratio or s.credit <= 0:
                break
    s.credit -= k // MASKS_PER_ENTRY
    spend(s, credit - s.credit)
    if scattered:
        scatter(s, COLUMN, j, 0, contest.dense)
    if ratio:
        earn(s, s.columns[j].length + LINE_WORTH)
        hand_over(s, j, rival.column, ratio)
    return 0


cdef void scatter_growth(State* s, int j, Contest* contest) noexcept nogil:
    cdef Entry* entry = first(s, COLUMN, j)
    cdef double value, direction = outward(growing_side(&s.columns[j]))
    contest.eased_rows = 0
    while entry:
        contest.dense[entry.index[ROW]] = value = direction * entry.value
        contest.eased_rows += not is_open(row_of(s, entry), facing(value, LOWER))
        entry = after(s, COLUMN, entry)
    s.credit -= s.columns[j].length


cdef double outdoing_ratio(State* s, int j, int rival, const Contest* contest) noexcept nogil:
    """How far the rival grows to make up for a unit of the column's growth; zero if it cannot."""
    cdef double direction = outward(growing_side(&s.columns[rival]))
    cdef double own, strain, even = s.columns[rival].weight / s.columns[j].weight
    cdef Ratios ratios = Ratios(even / FARTHEST_RATIO, even * FARTHEST_RATIO)
    cdef Entry* entry = first(s, COLUMN, rival)
    cdef int side, eased_rows = 0
    own = outward(growing_side(&s.columns[j])) * s.cost[j].value
    s.credit -= 1
    if not narrow(&ratios, direction * s.cost[rival].value, own):
        return 0
    while entry:
        s.credit -= 1
        own = contest.dense[entry.index[ROW]]
        for side in range(2):
            if not is_open(row_of(s, entry), side):
                eased_rows += outward(side) * own < 0
                strain = outward(side) * direction * entry.value
                if not narrow(&ratios, strain, outward(side) * own):
                    return 0
        entry = after(s, COLUMN, entry)
    return clip(even, ratios.least, ratios.most) if eased_rows == contest.eased_rows else 0


cdef inline bint narrow(Ratios* ratios, double strain, double allowed) noexcept nogil:
    """Keep the ratios for which ratio * strain <= allowed. False if none is left."""
    if strain > 0:
        ratios.most = min(ratios.most, allowed / strain)
    elif strain < 0:
        ratios.least = max(ratios.least, allowed / strain)
    elif allowed < 0:
        return False
    return ratios.least <= ratios.most * (1 + ROUNDOFF)


cdef struct OutdoneColumn:
    int column
    int rival
    double bound
    double rate  # of the rival's move to the column's


cdef int hand_over(State* s, int j, int rival, double ratio) except -1 nogil:
    cdef int side = growing_side(&s.columns[j])
    cdef Tracked bound = s.columns[j].bound[1 - side]
    cdef OutdoneColumn* step = <OutdoneColumn*>record(
        s, NULL, redo_outdone_column, sizeof(OutdoneColumn)
    )
    step.column, step.rival, step.bound = j, rival, bound.value
    step.rate = ratio * outward(side) * outward(growing_side(&s.columns[rival]))
    return fix_column(s, j, bound)


cdef void redo_outdone_column(const void* saved, Terms terms, PrimalDual* point) noexcept nogil:
    cdef const OutdoneColumn* step = <const OutdoneColumn*>saved
    point.x[step.rival] += step.rate * (point.x[step.column] - step.bound)
