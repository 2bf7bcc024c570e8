"""Model predictive control of masses on springs, with limited forces and a random disturbance.

Each step plans 20 steps ahead and applies the first. The state is a Parameter, so CVXPY compiles
the quadratic program once, and jsmooth starts each plan from the one before.
"""

import cvxpy as cp
import numpy as np
from scipy.linalg import expm

import jsmooth_cvxpy  # noqa: F401  (registers the name JSMOOTH)

MASSES, HORIZON, STEP = 6, 20, 0.5
LARGEST_FORCE, FORCE_COST = 0.5, 0.1


def dynamics(masses=MASSES):
    """The next state is F @ state + G @ forces. Each force pulls two neighbours together."""
    springs = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * np.eye(masses)
    pulls = np.kron(np.eye(masses // 2), [[1], [-1]])
    states = 2 * masses
    rates = np.zeros((states + masses // 2,) * 2)
    rates[:masses, masses:states] = np.eye(masses)
    rates[masses:states, :masses], rates[masses:states, states:] = springs, pulls
    return np.hsplit(expm(STEP * rates)[:states], [states])


def build_model(F, G):
    """The problem, its Parameter for the present state, and its forces."""
    state = cp.Parameter(F.shape[0], name="state")
    path = cp.Variable((F.shape[0], HORIZON), name="path")
    forces = cp.Variable((G.shape[1], HORIZON), bounds=[-LARGEST_FORCE, LARGEST_FORCE])
    motion = [
        path[:, 0] == F @ state + G @ forces[:, 0],
        path[:, 1:] == F @ path[:, :-1] + G @ forces[:, 1:],
    ]
    cost = cp.sum_squares(path) + FORCE_COST * cp.sum_squares(forces)
    return cp.Problem(cp.Minimize(cost), motion), state, forces


def main(steps=30):
    rng, (F, G) = np.random.default_rng(0), dynamics()
    problem, state, forces = build_model(F, G)
    state.value = rng.normal(0, 1, F.shape[0])
    print("step   size of state   planned cost   iterations")
    for step in range(steps):
        problem.solve(solver="JSMOOTH")
        if problem.status != cp.OPTIMAL:
            raise RuntimeError(problem.solver_stats.extra_stats.message)
        size, iterations = np.linalg.norm(state.value), problem.solver_stats.num_iters
        print(f"{step:4} {size:15.3f} {problem.value:14.3f} {iterations:12}")
        disturbance = rng.normal(0, 0.02, F.shape[0])
        state.value = F @ state.value + G @ forces.value[:, 0] + disturbance


if __name__ == "__main__":
    main()
