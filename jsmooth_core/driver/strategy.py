"""Which runs to make, in which order. A run whose goal is already met does nothing."""

from jsmooth_core.driver.goals import LeastViolation, Optimum, SteepestRay
from jsmooth_core.driver.monitor import Stop
from jsmooth_core.driver.prepared import Preparation
from jsmooth_core.driver.run import Attempt, Context, Run
from jsmooth_core.model.arrays import Vector
from jsmooth_core.result import Status

# Iterations without progress after which a run is left.
WARM_PATIENCE = 6
PATIENCE = 10
LONG_PATIENCE = 30
# A run that stalls below this scaled error has met numerical trouble, not a model with no optimum.
NEARLY_SOLVED = 1e-5
# Scale spreads slowly along a chain of rows. The work is in matrix entries, and takes under 1 s.
MOST_SCALING_PASSES, SCALING_WORK = 10_000, 10**8


def decide(context: Context, optimum: Optimum, start: tuple[Vector, Vector] | None) -> None:
    evidence = context.evidence
    if start is not None:
        evidence.note_point(*start)
        Run(context, optimum, Attempt("warm start", start)).proceed(WARM_PATIENCE)
    main = Run(context, optimum, Attempt("" if start is None else "cold start"))
    main.proceed(PATIENCE)
    if evidence.claim is not None:
        return
    try:
        _recover(context, optimum, main)
    except MemoryError as error:
        # The main run fitted, so there is a point to return.
        raise Stop(Status.INACCURATE, f"Progress stopped, and no recovery fits: {error}.") from None


def _recover(context: Context, optimum: Optimum, main: Run) -> None:
    if main.best_error < NEARLY_SOLVED:
        _restart(context, optimum)
        _seek_certificates(context, optimum, Preparation())
    else:
        _seek_certificates(context, optimum, Preparation())
        main.proceed(LONG_PATIENCE)
        _restart(context, optimum)
    if context.options.presolve:
        _seek_certificates(context, optimum, Preparation(presolve=False))


def _seek_certificates(context: Context, optimum: Optimum, how: Preparation) -> None:
    for goal, note in (
        (LeastViolation(context.evidence, optimum.prepared), "testing feasibility"),
        (SteepestRay(context.evidence, optimum.prepared), "testing boundedness"),
    ):
        Run(context, goal, Attempt(note, preparation=how)).proceed(LONG_PATIENCE)


def _restart(context: Context, optimum: Optimum) -> None:
    best = context.evidence.best
    passes = min(MOST_SCALING_PASSES, SCALING_WORK // max(context.evidence.model.A.nnz, 1))
    for attempt in (
        Attempt(
            "restart from the best point, without presolve",
            (best.x, best.y),
            Preparation(presolve=False),
        ),
        Attempt(
            "restart with more damping, without presolve",
            None,
            Preparation(presolve=False, keep_free=True),
            100.0,
        ),
        Attempt(
            "restart with less damping and lighter scaling",
            None,
            Preparation(scaling_passes=0),
            1e-3,
        ),
        Attempt(
            "restart with thorough scaling, without presolve",
            None,
            Preparation(presolve=False, scaling_passes=passes),
        ),
    ):
        Run(context, optimum, attempt).proceed(WARM_PATIENCE if attempt.start else 2 * PATIENCE)
