"""Which runs to make, in which order. A run whose goal is already met does nothing."""

from collections.abc import Callable, Iterator
from functools import partial

from jsmooth_core.basis import Basis
from jsmooth_core.driver.crossover import Crossover
from jsmooth_core.driver.goals import Goal, LeastViolation, Optimum, SteepestRay
from jsmooth_core.driver.monitor import Stop
from jsmooth_core.driver.prepared import Preparation
from jsmooth_core.driver.run import Attempt, Context, Run
from jsmooth_core.model.arrays import Vector
from jsmooth_core.result import Status

# Iterations without progress after which a run is left.
WARM_PATIENCE = 6
PATIENCE = 10
LONG_PATIENCE = 20
# A restart may take this many iterations, or as many as the main run did. Few succeed later.
RESTART_ITERATIONS = 50
# Scale spreads slowly along a chain of rows. The work is in matrix entries, and takes under 1 s.
MOST_SCALING_PASSES, SCALING_WORK = 10_000, 10**8


def decide(context: Context, optimum: Optimum, start: tuple[Vector, Vector] | Basis | None) -> None:
    evidence, pivoting = context.evidence, bool(context.options.crossover)
    crossover = Crossover(context, optimum.prepared(), optimum.sign)
    if isinstance(start, Basis):
        if pivoting:
            crossover.from_basis(start)
            context.warm_started = evidence.claim is not None
        if context.warm_started:
            return
        start = crossover.basic_solution(start)
    if start is not None:
        evidence.note_point(*start)
    main = Run(context, optimum, Attempt("" if start is None else "cold start"))
    try:
        for stage in _stages(context, optimum, start, main, crossover if pivoting else None):
            stage()
            if evidence.claim is not None:
                break
        if pivoting and evidence.claim is Status.OPTIMAL and evidence.basis is None:
            crossover.from_point("Crossover")
    except MemoryError as error:
        if not main.ended and evidence.claim is None:
            raise
        # The point that there is by now is worth more than the error.
        raise Stop(Status.INACCURATE, f"Progress stopped, and no recovery fits: {error}.") from None


def _stages(
    context: Context,
    optimum: Optimum,
    start: tuple[Vector, Vector] | None,
    main: Run,
    crossover: Crossover | None,
) -> Iterator[Callable[[], None]]:
    """Which comes next depends on how the last one ended."""
    evidence = context.evidence

    def run(goal: Goal, attempt: Attempt, patience: int) -> Callable[[], None]:
        return partial(Run(context, goal, attempt).proceed, patience)

    def has_near_optimum() -> bool:
        return evidence.slight_farkas is not None or main.came_near_an_optimum

    if start is not None:
        yield run(optimum, Attempt("warm start", start), WARM_PATIENCE)
    yield partial(main.proceed, PATIENCE)
    tests = {
        "testing feasibility": LeastViolation(evidence, optimum.prepared()),
        "testing boundedness": SteepestRay(evidence, optimum.prepared()),
    }
    if not has_near_optimum():
        for note, goal in tests.items():
            yield run(goal, Attempt(note), LONG_PATIENCE)
        yield partial(main.proceed, LONG_PATIENCE)
    if crossover is not None:
        yield partial(crossover.from_point, "Rescue")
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
