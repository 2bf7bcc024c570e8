"""Points that look nearly optimal, and must not pass; and points that must."""

import numpy as np
import pytest

from jsmooth_core import Problem
from jsmooth_core.model.minimisation import Minimisation
from jsmooth_core.verify.evidence import Evidence

inf = np.inf


def evidence_for(*data, **more):
    p = Problem(*data, **more)
    return Evidence(Minimisation(p.c, p.A, p.row_lower, p.row_upper, p.lower, p.upper), 1e-8)


def passes(evidence, x, y):
    return evidence.offer_optimum(np.array(x, float), np.array(y, float))


def test_large_terms_excuse_rounding_and_no_more():
    def miss_by(amount):
        return passes(evidence_for(0, [[1, -1]], 1, 1), [1e9 + 1 + amount, 1e9], [0])

    assert miss_by(1e-6) and not miss_by(1e-3)


def test_a_faint_row_cannot_take_on_the_error_of_a_large_one():
    A, point = [[7e6, 7e6 + 1], [1, 1]], [7e6 + 1.05, 1]
    assert not passes(evidence_for(0, A, point, point), [0, point[0] / (7e6 + 1)], [0, 0])


def test_a_faint_column_cannot_take_on_the_error_of_a_large_one():
    """The reduced cost of the first variable is 1e-10, but it has 1e10 to go."""
    evidence = evidence_for([1, 1e10 - 1], [[1, 1e10]], 0, 0, [-inf, 0], [inf, 1])
    assert not passes(evidence, [0, 0], [1 - 1e-10])


@pytest.mark.parametrize(("share", "accepted"), [(1, True), (1 - 1e-4, False), (1 + 1e-4, False)])
def test_a_tiny_optimum_is_judged_beside_itself(share, accepted):
    evidence = evidence_for([-1, 0], [[1, -1]], 0, 0, upper=[10, 1e-9])
    assert passes(evidence, [share * 1e-9, 1e-9], [-1]) == accepted


@pytest.mark.parametrize(("shift", "accepted"), [(0, True), (1e15, False)])
def test_huge_duals_that_cancel_prove_nothing(shift, accepted):
    evidence = evidence_for([1, 2], [[1, 1], [1, 1]], 1, 1)
    assert passes(evidence, [1, 0], [1 + shift, -shift]) == accepted


def test_a_proof_must_hold_to_rounding():
    evidence = evidence_for(0, [[1, 1e12], [1, 1e12 + 1]], [0, 1], [0, 1], -inf)
    assert not evidence.offer_farkas(np.array([-1.0, 1])) and evidence.claim is None


@pytest.mark.parametrize(("gap", "claim"), [(1e-9, None), (1e-7, "infeasible")])
def test_a_violation_within_the_tolerance_supports_no_claim(gap, claim):
    evidence = evidence_for(0, [[1], [1]], [1 + gap, -inf], [inf, 1])
    evidence.offer_farkas(np.array([1.0, -1]))
    evidence.give_up_on_tolerance()
    assert evidence.claim == claim
