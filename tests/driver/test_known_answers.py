"""Set JSMOOTH_EXAMPLES to run more than the quick share."""

import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jsmooth_core import solve
from tests.claims import assert_known_answer
from tests.known_lps import KINDS, known_lp

EXAMPLES = int(os.environ.get("JSMOOTH_EXAMPLES", "400"))
seeds, sizes = st.integers(0, 2**32 - 1), st.integers(1, 12)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=EXAMPLES // len(KINDS), derandomize=True, deadline=None, database=None)
@given(seeds, sizes, sizes, st.sampled_from([0, 0, 6, 12]))
def test_status_and_certificate_with_and_without_presolve(kind, seed, rows, columns, orders):
    known = known_lp(seed, kind, rows, columns, orders)
    for presolve in (True, False):
        assert_known_answer(known, solve(known.problem, presolve=presolve))


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("stand_in", [1e9, 1e12, 1e15, 1e19, 1e20, 1e30])
def test_stand_ins_for_infinity_do_not_move_the_optimum(stand_in, presolve):
    for seed in range(15):
        known = known_lp(seed, KINDS[seed % 2], 8, 10, stand_in=stand_in)
        assert_known_answer(known, solve(known.problem, presolve=presolve))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("algorithm", ["path", "classic"])
@pytest.mark.parametrize("ncp", ["min", "fischer-burmeister"])
def test_no_variant_makes_a_false_claim(kind, algorithm, ncp):
    decided = 0
    for seed in range(8):
        known = known_lp(seed, kind, 6, 7)
        result = solve(known.problem, algorithm=algorithm, ncp=ncp, presolve=False)
        if result.status in ("optimal", "infeasible", "unbounded"):
            assert_known_answer(known, result)
            decided += 1
    assert decided >= (8 if algorithm == "path" else 6)
