"""The state of Gaussian elimination on the candidates, and its rules for a pivot.

A candidate is *waiting* until its remainder is formed, and then *active* until it pivots or is
dropped. A pivot must be at least `threshold` times the largest entry of its remainder.

That makes the elimination stable, but where there is a choice of columns or rows it can still
choose a nearly singular basis, through a chain of modest pivots. So the elimination then also
solves U' g = b and L h = c as it goes, for pseudo-random b and c of about unit size, as a
condition estimator does. The partial sums are the *growth* of each candidate and row. Their product
over a pivot estimates the norm of the inverse after that step, and must stay below 1 / `level`.
A level of zero turns this off.
"""

from libc.string cimport memset

from jsmooth_core.linalg.lu.buckets cimport Link
from jsmooth_core.linalg.lu.marks cimport allow_marks, clear_marks
from jsmooth_core.linalg.lu.storage cimport allow_lines, doubles, ints, resized


cdef int equip(Elimination* e, Memory* memory, Lines* lower, int rows) except -1 nogil:
    e.memory, e.lower, e.rows = memory, lower, rows
    e.steps = <Step*>resized(memory, NULL, rows * sizeof(Step))
    e.step_of = ints(memory, NULL, rows)
    e.open_rows = ints(memory, NULL, rows)
    e.row_count = ints(memory, NULL, rows)
    e.place = ints(memory, NULL, rows)
    e.touched = ints(memory, NULL, rows)
    e.row_growth = doubles(memory, NULL, rows)
    e.column = doubles(memory, NULL, rows)
    e.probes = doubles(memory, NULL, 2 * <int64_t>rows)
    e.patterns.is_pattern = True
    allow_lines(&e.patterns, memory, rows)
    allow_marks(&e.marks, memory, rows)
    return allow_candidates(e, rows)


cdef int allow_candidates(Elimination* e, int count) except -1 nogil:
    cdef int64_t links = (2 * <int64_t>count + 2) * sizeof(Link)
    e.candidates = <Candidate*>resized(e.memory, e.candidates, count * sizeof(Candidate))
    e.waiting = ints(e.memory, e.waiting, count)
    e.active = ints(e.memory, e.active, count)
    e.rows_by_count.link = <Link*>resized(e.memory, e.rows_by_count.link, links)
    e.columns_by_count.link = <Link*>resized(e.memory, e.columns_by_count.link, links)
    allow_lines(&e.remainders, e.memory, count)
    e.most_candidates = count
    return 0


cdef int begin(Elimination* e, const int* columns, int count) except -1 nogil:
    """Assumes nothing of the last elimination, which may have been interrupted."""
    cdef int k, p, column
    cdef double scale
    if count > e.most_candidates:
        allow_candidates(e, count)
    e.count = 0
    for k in range(count):
        column = columns[k]
        if column == -1:
            continue
        if not 0 <= column < e.pool.columns:
            with gil:
                raise IndexError(f"there is no column {column} in a pool of {e.pool.columns}")
        scale = 0
        for p in range(e.pool.start[column], e.pool.start[column + 1]):
            scale = larger(scale, fabs(e.pool.value[p]))
        e.candidates[e.count] = Candidate(
            column, e.pool.start[column], e.pool.start[column + 1], WAITING, scale, -1, 0
        )
        e.count += 1
    for k in range(e.rows):
        e.step_of[k] = OPEN
    memset(e.row_growth, 0, e.rows * sizeof(double))
    memset(e.column, 0, e.rows * sizeof(double))
    memset(e.place, 0, e.rows * sizeof(int))
    clear_marks(e.marks, e.rows)
    e.rank = e.active_count = e.lower.used = e.remainders.used = 0
    e.upper_count = 0
    return 0


cdef int enlarge_upper(Elimination* e, int extra) except -1 nogil:
    cdef int64_t capacity = (e.upper_count + extra) * 3 // 2 + 64
    e.upper = <UpperEntry*>resized(e.memory, e.upper, capacity * sizeof(UpperEntry))
    e.upper_capacity = capacity
    return 0
