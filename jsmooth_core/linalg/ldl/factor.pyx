"""Left-looking supernodal L D L' of a quasi-definite matrix, with no pivoting.

A panel is written by one thread, which applies its updates in a fixed order. The result is
therefore the same to the last bit however the panels are shared out.
"""

from libc.math cimport fabs
from libc.string cimport memset

from jsmooth_core.linalg.ldl.panel cimport CHUNK, PivotRule, apply_update, factor_columns
from jsmooth_core.linalg.ldl.schedule cimport Task, schedule_factorization
from jsmooth_core.linalg.ldl.supernodes cimport Panel, Update, UpdateLists
from jsmooth_core.native.helper_threads cimport (
    Team,
    assemble_team,
    dismiss,
    finish,
    post,
    shared_add,
    shared_read,
    shared_write,
    yield_core,
)
from jsmooth_core.native.workspace cimport tick


cdef class Factor:
    def __init__(self, Structure structure, ReducedMatrix matrix, Watch watch):
        self.arena = Arena()
        self.structure, self.matrix, self.watch = structure, matrix, watch
        self.numbers.values = <double*>self.arena.take(8 * structure.storage)
        self.numbers.pivots = self.arena.doubles(3 * <int64_t>structure.size)
        self.numbers.inverses = self.numbers.pivots + structure.size
        self.numbers.magnitudes = self.numbers.inverses + structure.size
        self.numbers.signs = matrix.sign
        self.numbers.indefinite = matrix.size > matrix.rows
        self.bundled.values, self.bundled.pivots = matrix.bundles.values, matrix.bundles.pivots
        self.done = self.arena.ints(structure.panel_count)
        self.equip(1)

    def set_pivot_rule(self, double shift, double lost, double replacement):
        self.numbers.rule = PivotRule(shift, lost, replacement)

    cdef int compute(self, const double* h, const double* delta, int threads) except -1:
        """Return the number of pivots that were replaced."""
        cdef int member, replaced = 0
        if threads > self.bench_count:
            self.equip(threads)
        for member in range(threads):
            self.benches[member].replaced = 0
        self.next_task = self.cancelled = 0
        memset(self.done, 0, self.structure.panel_count * sizeof(int))
        cdef Team* team = assemble_team(threads - 1)
        try:
            with nogil:
                self.matrix.set_diagonal(h, delta)
                post(team, assist, <void*>self, threads)
                self.work(0)
        finally:
            shared_write(&self.cancelled, 1)
            finish(team)
            dismiss(team)
        for member in range(threads):
            replaced += self.benches[member].replaced
        return replaced

    cdef int equip(self, int threads) except -1:
        cdef int64_t widest = self.structure.widest, tallest = self.structure.tallest
        cdef int64_t scaled = widest * max(widest, self.matrix.bundles.widest)
        cdef Bench* benches = <Bench*>self.arena.take(threads * sizeof(Bench))
        cdef Bench* bench
        cdef int member
        for member in range(threads):
            bench = &benches[member]
            bench.place = self.arena.ints(self.structure.size + tallest)
            bench.index = bench.place + self.structure.size
            bench.scaled = <double*>self.arena.take(8 * (scaled + widest * min(CHUNK, tallest)))
            bench.product = bench.scaled + scaled
        self.schedule = schedule_factorization(self.structure, threads)
        self.benches, self.bench_count = benches, threads
        return 0

    cdef int work(self, int member) except -1 nogil:
        """Claim tasks until none is left. Only member 0 polls the watch, so only it can raise."""
        cdef int t, claim = shared_add(&self.next_task, 1)
        cdef Task task
        while claim < self.schedule.count:
            task = self.schedule.tasks[claim]
            for t in range(task.begin, task.end):
                if not self.factor_panel(t, member):
                    return 0
                shared_write(&self.done[t], 1)
            claim = shared_add(&self.next_task, 1)
        if member == 0:
            for t in range(self.structure.panel_count):
                self.wait_for(t, member)
        return 0

    cdef int factor_panel(self, int t, int member) except -1 nogil:
        """Return whether the panel was finished, as it is unless the work has been cancelled."""
        cdef Bench* bench = &self.benches[member]
        cdef const Panel* panels = self.structure.panels
        cdef const Panel* panel = &panels[t]
        cdef double* block = self.numbers.values + panel.offset
        cdef int64_t u, work = <int64_t>panel.width * panel.height * (4 + panel.width // 16)
        cdef Update update
        if not self.assemble(t, member):
            return False
        for u in range(self.structure.updates.start[t], self.structure.updates.start[t + 1]):
            update = self.structure.updates.entries[u]
            if not shared_read(&self.done[update.source]):
                if not self.wait_for(update.source, member):
                    return False
            work += apply_update(block, panel, &self.numbers, &panels[update.source], update, bench)
            if work > 1_000_000:
                if not carry_on(self, member, work):
                    return False
                work = 0
        factor_columns(&self.numbers, panel, 0, panel.width, bench)
        return carry_on(self, member, work)

    cdef int assemble(self, int t, int member) except -1 nogil:
        """Fill a panel with its part of the reduced matrix; return whether to carry on."""
        cdef Bench* bench = &self.benches[member]
        cdef const Panel* panel = &self.structure.panels[t]
        cdef const Panel* bundles = self.matrix.bundles.panels
        cdef UpdateLists updates = self.matrix.bundles.updates
        cdef double* block = self.numbers.values + panel.offset
        cdef Update update
        cdef int64_t i, work
        for i in range(panel.height):
            bench.place[panel.rows[i]] = i
        memset(block, 0, 8 * <size_t>panel.width * panel.height)
        for i in range(updates.start[t], updates.start[t + 1]):
            update = updates.entries[i]
            work = apply_update(block, panel, &self.bundled, &bundles[update.source], update, bench)
            if not carry_on(self, member, work):
                return False
        work = self.matrix.assemble(t, bench.place, block)
        for i in range(panel.width):
            self.numbers.magnitudes[panel.first + i] = fabs(block[i * (panel.height + 1)])
        return carry_on(self, member, 2 * work)

    cdef int wait_for(self, int t, int member) except -1 nogil:
        while not shared_read(&self.done[t]):
            if not carry_on(self, member, 1000):
                return False
            yield_core()
        return True


cdef inline int carry_on(Factor factor, int member, int64_t work) except -1 nogil:
    if member > 0:
        return not shared_read(&factor.cancelled)
    tick(factor.watch, work)
    return True


cdef void assist(void* factor, int member) noexcept nogil:
    (<Factor>factor).work(member)
