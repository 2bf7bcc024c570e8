"""Native helper threads that live for one call and never touch the interpreter.

A job comes in numbered parts. The caller does part 0 and then any part that is still unclaimed,
so a helper that is refused by the system, or gets no core, holds nothing up.
"""

from libc.stdlib cimport calloc, free

cdef extern from "pythread.h":
    unsigned long PyThread_start_new_thread(void (*function)(void*) noexcept nogil, void* argument)


cdef Team* assemble_team(int helpers) except NULL:
    """Every team must be dismissed."""
    cdef Team* team = <Team*>calloc(1, sizeof(Team))
    if team == NULL:
        raise MemoryError
    team.holders = 1 + helpers
    for _ in range(helpers):
        if PyThread_start_new_thread(serve, team) == <unsigned long>-1:
            shared_add(&team.holders, -1)
    return team


cdef void post(Team* team, Job job, void* context, int parts) noexcept nogil:
    """Offer all parts but the first to the helpers."""
    team.job, team.context, team.first = job, context, team.posted
    shared_write(&team.posted, team.posted + parts - 1)


cdef void finish(Team* team) noexcept nogil:
    while shared_read(&team.completed) < team.posted:
        take_part(team)


cdef void run(Team* team, Job job, void* context, int parts) noexcept nogil:
    post(team, job, context, parts)
    job(context, 0)
    finish(team)


cdef void dismiss(Team* team) noexcept nogil:
    """Let go of the team; the last thread to do so frees it."""
    shared_write(&team.dismissed, 1)
    if shared_add(&team.holders, -1) == 1:
        free(team)


cdef void take_part(Team* team) noexcept nogil:
    cdef int ticket = shared_read(&team.claimed)
    if ticket < shared_read(&team.posted) and shared_swap(&team.claimed, ticket, ticket + 1):
        team.job(team.context, 1 + ticket - team.first)
        shared_add(&team.completed, 1)
    else:
        yield_core()


cdef void serve(void* team) noexcept nogil:
    while not shared_read(&(<Team*>team).dismissed):
        take_part(<Team*>team)
    dismiss(<Team*>team)
