"""Native helper threads that live for one call and never touch the interpreter.

A job comes in numbered parts. The caller does part 0 and then any part that is still unclaimed,
so a helper that is refused by the system, or gets no core, holds nothing up.
"""

from libc.stdlib cimport calloc, free

from jsmooth_core.native.atomics cimport (
    shared_add,
    shared_read,
    shared_swap,
    shared_write,
    yield_core,
)
from jsmooth_core.native.blas_buffers cimport claim_buffers, release_buffers
from jsmooth_core.native.blas_gate cimport gate

from jsmooth_core.native.memory import allocation_error

cdef extern from "pythread.h":
    unsigned long PyThread_start_new_thread(void (*function)(void*) noexcept nogil, void* argument)


cdef Helpers* start_helpers(int threads, bint call_blas) except NULL:
    """Start at most `threads` - 1, which must be dismissed."""
    cdef int buffers = claim_buffers(threads) if call_blas else 0
    cdef Helpers* helpers = <Helpers*>calloc(1, sizeof(Helpers))
    if helpers == NULL:
        release_buffers(buffers)
        raise allocation_error("the state of the helper threads")
    if call_blas:
        threads = buffers
    helpers.holders, helpers.buffers, helpers.generation = threads, buffers, gate.generation
    for _ in range(threads - 1):
        if PyThread_start_new_thread(serve, helpers) == <unsigned long>-1:
            shared_add(&helpers.holders, -1)
    return helpers


cdef bint lost_in_fork(const Helpers* helpers) noexcept nogil:
    """Whether this is a child of the process that they run in. Parts under way stay unfinished."""
    return helpers.generation != gate.generation


cdef void post(Helpers* helpers, Job job, void* context, int parts) noexcept nogil:
    """Offer all parts but the first to the helpers."""
    helpers.job, helpers.context, helpers.first = job, context, helpers.posted
    shared_write(&helpers.posted, helpers.posted + parts - 1)


cdef void finish(Helpers* helpers) noexcept nogil:
    while shared_read(&helpers.completed) < helpers.posted:
        take_part(helpers)


cdef void run(Helpers* helpers, Job job, void* context, int parts) noexcept nogil:
    post(helpers, job, context, parts)
    job(context, 0)
    finish(helpers)


cdef void dismiss(Helpers* helpers) noexcept:
    if lost_in_fork(helpers):
        free(helpers)
        return
    release_buffers(helpers.buffers)
    shared_write(&helpers.dismissed, 1)
    let_go(helpers)


cdef void let_go(Helpers* helpers) noexcept nogil:
    """The last thread to do so frees the shared state."""
    if shared_add(&helpers.holders, -1) == 1:
        free(helpers)


cdef void take_part(Helpers* helpers) noexcept nogil:
    cdef int ticket = shared_read(&helpers.claimed)
    if ticket < shared_read(&helpers.posted) and shared_swap(&helpers.claimed, ticket, ticket + 1):
        helpers.job(helpers.context, 1 + ticket - helpers.first)
        shared_add(&helpers.completed, 1)
    else:
        yield_core()


cdef void serve(void* helpers) noexcept nogil:
    while not shared_read(&(<Helpers*>helpers).dismissed):
        take_part(<Helpers*>helpers)
    let_go(<Helpers*>helpers)
