from libc.math cimport copysign, fabs
from libc.stdint cimport int64_t, uint64_t

from jsmooth_core.linalg.lu.buckets cimport Buckets
from jsmooth_core.linalg.lu.marks cimport Marks
from jsmooth_core.linalg.lu.storage cimport Lines, Memory


cdef enum:
    OPEN = -1  # as the step of a row
    WAITING = -1  # as the step of a candidate; so are the next two
    ACTIVE = -2
    DROPPED = -3


cdef struct Pool:
    int columns
    const int* start
    const int* index
    const double* value


cdef struct Candidate:
    int column, begin, end  # in the pool
    int step
    double scale  # its largest entry in the pool
    double largest  # in its remainder; negative if not known
    double growth


cdef struct Step:
    int row, candidate  # which is -1 for a row that was left open
    double pivot
    double growth


cdef struct UpperEntry:
    int step, candidate
    double value


cdef struct Elimination:
    Memory* memory
    Pool pool
    int rows, count, most_candidates
    int rank, singletons  # the steps so far, and those of them that changed no entry
    double threshold, least_pivot, level
    Candidate* candidates
    Step* steps
    int* step_of  # each row
    double* row_growth

    Lines* lower  # a column for each step, indexed by rows
    UpperEntry* upper  # all but those in the rows of singleton steps, which are still in the pool
    int64_t upper_count, upper_capacity

    int* waiting
    int* active
    int* open_rows  # may list rows that have since had a pivot
    int first_waiting, waiting_end, active_count, open_count
    Lines remainders  # of the active candidates
    Lines patterns  # of the rows; may list a candidate twice, or one that has no entry there
    int* row_count  # exact
    int filled_rows, live_columns
    int64_t entries
    Buckets rows_by_count, columns_by_count

    # Scratch, with an entry for each row. Between uses, `column` is zero and `marks` is empty.
    double* column
    double* probes  # two for each row
    int* place
    int* touched
    Marks marks
    double* block  # for the dense finish
    int64_t block_capacity


cdef int equip(Elimination* e, Memory* memory, Lines* lower, int rows) except -1 nogil
cdef int begin(Elimination* e, const int* columns, int count) except -1 nogil
cdef int enlarge_upper(Elimination* e, int extra) except -1 nogil


cdef inline double larger(double a, double b) noexcept nogil:
    return b if b > a else a


cdef inline double negligible(const Candidate* candidate) noexcept nogil:
    """The size of an entry that is no more than the rounding of its column."""
    return 1e-16 * candidate.scale


cdef inline bint is_dependent(const Elimination* e, int j, double largest) noexcept nogil:
    return not largest > e.least_pivot * e.candidates[j].scale


cdef inline bint meets_level(const Elimination* e, int row, int j, double size) noexcept nogil:
    cdef const Candidate* candidate = &e.candidates[j]
    return e.level == 0 or size >= (
        e.level * larger(candidate.scale, fabs(candidate.growth))
        * larger(1, fabs(e.row_growth[row]))
    )


cdef inline int reserve_upper(Elimination* e, int extra) except -1 nogil:
    return enlarge_upper(e, extra) if e.upper_count + extra > e.upper_capacity else 0


cdef inline void push_upper(Elimination* e, int step, int j, double value) noexcept nogil:
    e.upper[e.upper_count] = UpperEntry(step, j, value)
    e.upper_count += 1


cdef inline double irregular(uint64_t seed) noexcept nogil:
    """A pseudo-random number of either sign, with a size from 1/2 to 1."""
    seed = (seed + 1) * 0x9E3779B97F4A7C15ULL
    seed = (seed ^ seed >> 32) * 0x9E3779B97F4A7C15ULL
    return (0.5 + (seed >> 12) / 2.0**53) * (1 if seed >> 11 & 1 else -1)


cdef inline double extended(double growth, double unit, int step) noexcept nogil:
    """Add the entry of b or c. Regular ones would cancel in a regular matrix."""
    cdef double entry = unit * irregular(step)
    return growth + (copysign(entry, growth) if 0 < fabs(growth) < unit else entry)


cdef inline void record_step(Elimination* e, int row, int j, double pivot) noexcept nogil:
    """The column of L for this step must be complete."""
    cdef Candidate* candidate = &e.candidates[j]
    cdef int p, start = e.lower.line[e.rank].start
    cdef double of_row, growth = 0
    if e.level > 0:
        growth = -extended(candidate.growth, candidate.scale, e.rank) / pivot
        of_row = extended(e.row_growth[row], 1, e.rank)
        for p in range(start, start + e.lower.line[e.rank].count):
            e.row_growth[e.lower.index[p]] -= e.lower.value[p] * of_row
    e.steps[e.rank] = Step(row, j, pivot, growth)
    e.step_of[row] = candidate.step = e.rank
    e.rank += 1
