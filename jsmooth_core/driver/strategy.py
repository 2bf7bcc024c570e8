"""Which runs to make, in which order. A run whose goal is already met does nothing."""

from jsmooth_core.driver.goals import LeastViolation, Optimum, SteepestRay
from jsmooth_core.driver.run import Context, Plan, Run
from jsmooth_core.model.arrays import Vector

# Iterations without progress after which a run is left.
WARM_PATIENCE = 6
PATIENCE = 10
LONG_PATIENCE = 30
# A run that stalls below this scaled error has met numerical trouble, not a model with no optimum.
NEARLY_SOLVED = 1e-5
# Scale spreads slowly along a chain of rows. The work is in matrix entries, and takes under 1 s.
MOST_SCALING_PASSES, SCALING_WORK = 10_000, 10**8


def decide(context: Context, start: tuple[Vector, Vector] | None) -> None:
    evidence = context.evidence
    optimum = Optimum(evidence)
    if start is not None:
        evidence.note_point(*start)
        Run(context, optimum, Plan("warm start", start)).proceed(WARM_PATIENCE)
    main = Run(context, optimum, Plan("" if start is None else "cold start"))
    main.proceed(PATIENCE)
    if evidence.claim is not None:
        return
    if main.best_error < NEARLY_SOLVED:
        _recover(context, optimum)
        _seek_certificates(context, presolve=True)
    else:
        _seek_certificates(context, presolve=True)
        main.proceed(LONG_PATIENCE)
        _recover(context, optimum)
    if context.options.presolve:
        _seek_certificates(context, presolve=False)


def _seek_certificates(context: Context, presolve: bool) -> None:
    evidence = context.evidence
    for goal, note in (
        (LeastViolation(evidence), "testing feasibility"),
        (SteepestRay(evidence), "testing boundedness"),
    ):
        Run(context, goal, Plan(note, presolve=presolve)).proceed(LONG_PATIENCE)


def _recover(context: Context, optimum: Optimum) -> None:
    best = context.evidence.best
    passes = min(MOST_SCALING_PASSES, SCALING_WORK // max(context.evidence.program.A.nnz, 1))
    for plan in (
        Plan("restart from the best point, without presolve", (best.x, best.y), presolve=False),
        Plan(
            "restart with more damping, without presolve",
            presolve=False,
            damping=100.0,
            keep_free=True,
        ),
        Plan("restart with less damping and lighter scaling", scaling_passes=0, damping=1e-3),
        Plan(
            "restart with thorough scaling, without presolve", presolve=False, scaling_passes=passes
        ),
    ):
        Run(context, optimum, plan).proceed(WARM_PATIENCE if plan.start else 2 * PATIENCE)
