"""Newton systems on unscaled models, for testing the mathematics directly."""

import numpy as np

from jsmooth_core import Problem
from jsmooth_core.linalg.kkt.solver import KktSolver
from jsmooth_core.smoothing.newton import NewtonSystem
from jsmooth_core.smoothing.point import Pairs, Point
from jsmooth_core.transform.standard_form import StandardForm

FUNCTIONS = ("min", "fischer-burmeister")


def pairs_at(a, b):
    point = Point(Pairs(np.zeros(len(a)), np.full(len(a), np.inf)), 0, len(a))
    point.place(np.array(a, float), np.zeros(0))
    point.b[:] = b
    return point


def system_of(problem, ncp):
    form = StandardForm(problem.c, problem.A, problem.row_lower, problem.lower, problem.upper)
    return NewtonSystem(form, KktSolver(form.A, form.weak, 1, lambda: None), ncp, lambda: None)


def unique_optimum(seed, rows=6, columns=14):
    """A standard-form LP with one nondegenerate solution, and that x and y."""
    rng = np.random.default_rng(seed)
    A, y = rng.normal(size=(rows, columns)), rng.normal(size=rows)
    basic = np.arange(columns) < rows
    x, s = rng.uniform(1, 2, columns) * basic, rng.uniform(1, 2, columns) * ~basic
    return Problem.standard(A, A @ x, A.T @ y + s), x, y
