"""Which runs to make, in which order. A run whose goal is already met does nothing."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial

from jsmooth_core.driver.crossover import cross_over
from jsmooth_core.driver.goals import Goal, LeastViolation, Optimum, SteepestRay
from jsmooth_core.driver.kept import Kept, Restart
from jsmooth_core.driver.monitor import Stop
from jsmooth_core.driver.pivots import Pivots
from jsmooth_core.driver.prepared import Preparation
from jsmooth_core.driver.repair import basic_solution, repair
from jsmooth_core.driver.run import Attempt, Context, Run
from jsmooth_core.native.blas import single_threaded_blas
from jsmooth_core.result import Status

# Iterations without progress after which a run is left.
WARM_PATIENCE = 6
UNSMOOTHED_PATIENCE, UNSMOOTHED_STEPS = 8, 10
PATIENCE = 10
LONG_PATIENCE = 20
# A restart may take this many iterations, or as many as the main run did. Few succeed later.
RESTART_ITERATIONS = 50
# A chain of active rows can make a QP's multipliers this much larger than usual. Steps that have to
# grow them are short, whereas a start that is too large costs only a few iterations.
LONG_REACH = 1e7
WARM_SHARE = 0.8  # what a restart by smoothing is expected to take of the work of a cold solve
# Scale spreads slowly along a chain of rows. The work is in matrix entries, and takes under 1 s.
MOST_SCALING_PASSES, SCALING_WORK = 10_000, 10**8
_AS_IT_IS = nullcontext()


def decide(context: Context, optimum: Optimum, restart: Restart, kept: Kept) -> None:
    context.evidence.start, basis = restart
    pivots = Pivots(context, kept, optimum.sign)
    with _AS_IT_IS if context.small else single_threaded_blas():
        if basis is not None and context.options.crossover:
            repair(pivots, basis, competing=restart.point is not None)
        if context.evidence.claim is None:
            _smooth(context, optimum, restart, pivots)


def _smooth(context: Context, optimum: Optimum, restart: Restart, pivots: Pivots) -> None:
    """The smoothing method with its recoveries, and then crossover."""
    evidence, kept, (start, basis) = context.evidence, pivots.kept, restart
    if start is None and basis is not None:
        start = basic_solution(pivots, basis)
    if start is not None:
        evidence.note_point(*start)
    main = Run(context, optimum, Attempt("" if start is None else "cold start"))
    try:
        for stage in _stages(context, optimum, Restart(start, basis), main, pivots):
            stage()
            if evidence.claim is not None:
                break
        if context.options.crossover and evidence.optimum is not None and evidence.basis is None:
            cross_over(pivots, optimum.prepared(), "Crossover")
            kept.smoothing_work = (context.work + pivots.work) * (
                WARM_SHARE if start is None else 1
            )
    except MemoryError as error:
        if not main.ended and evidence.claim is None:
            raise
        # The point that there is by now is worth more than the error.
        lack = "Progress stopped, and no recovery fits"
        if evidence.optimum is not None:
            lack = "Crossover does not fit in memory"
        raise Stop(Status.INACCURATE, f"{lack}: {error}.") from None


def _stages(
    context: Context, optimum: Optimum, restart: Restart, main: Run, pivots: Pivots
) -> Iterator[Callable[[], None]]:
    """Which comes next depends on how the last one ended."""
    evidence, is_curved = context.evidence, context.evidence.model.Q is not None

    def run(goal: Goal, attempt: Attempt, patience: int) -> Callable[[], None]:
        return partial(Run(context, goal, attempt).proceed, patience)

    def has_near_optimum() -> bool:
        return evidence.slight_farkas is not None or main.came_near_an_optimum

    if restart.point is not None and is_curved and context.options.algorithm == "path":
        attempt = Attempt(
            "warm start, unsmoothed",
            restart.point,
            unsmoothed=True,
            most_iterations=UNSMOOTHED_STEPS,
        )
        yield run(optimum, attempt, UNSMOOTHED_PATIENCE)
    if restart.point is not None:
        yield run(optimum, Attempt("warm start", restart.point), WARM_PATIENCE)
    if restart.basis is not None and pivots.gave_way:
        yield partial(repair, pivots, restart.basis, competing=False)
    yield partial(main.proceed, PATIENCE)
    tests = {
        "testing feasibility": LeastViolation(evidence, optimum.prepared()),
        "testing boundedness": SteepestRay(evidence, optimum.prepared()),
    }
    # Far along a ray the terms of Qx are so large that any error looks small beside them.
    if (far_off := not has_near_optimum()) or is_curved:
        for note, goal in tests.items():
            yield run(goal, Attempt(note), LONG_PATIENCE)
    if is_curved:
        note = "restart, allowing for large multipliers"
        attempt = Attempt(note, dual_reach=LONG_REACH, most_iterations=2 * RESTART_ITERATIONS)
        yield run(optimum, attempt, PATIENCE)
    if far_off:
        yield partial(main.proceed, LONG_PATIENCE)
    if context.options.crossover:
        yield partial(cross_over, pivots, optimum.prepared(), "Rescue")
    most = max(RESTART_ITERATIONS, main.iterations)
    if has_near_optimum():
        attempt = Attempt("restart, allowing for rounding", tolerant=True, most_iterations=most)
        yield run(optimum.within_tolerance(), attempt, PATIENCE)
        evidence.give_up_on_tolerance()
    passes = min(MOST_SCALING_PASSES, SCALING_WORK // max(evidence.model.A.nnz, 1))
    attempt = Attempt(
        "restart in new units, without presolve",
        preparation=Preparation(False, passes, units_from=main.last_point()),
        tolerant=evidence.slight_farkas is not None,
        stay_inside=True,
        most_iterations=most,
    )
    yield run(optimum.within_tolerance(), attempt, LONG_PATIENCE)
    for note, goal in tests.items():
        attempt = Attempt(note, preparation=Preparation(presolve=False), most_iterations=most)
        yield run(goal, attempt, LONG_PATIENCE)
