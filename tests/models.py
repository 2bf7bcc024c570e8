"""The internal form of a model, for the tests of the modules that take it."""

from jsmooth_core import Problem
from jsmooth_core.model.minimisation import Minimisation


def minimisation_of(problem):
    sign = -1 if problem.maximize else 1
    bounds = problem.row_lower, problem.row_upper, problem.lower, problem.upper
    return Minimisation(sign * problem.c, problem.A, *bounds, sign * problem.offset)


def minimisation(*data, **more):
    return minimisation_of(Problem(*data, **more))
