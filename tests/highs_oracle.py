"""HiGHS as a judge of bases, of ranges and of feasibility."""

import highspy
import numpy as np


def loaded(problem):
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = problem.A.shape
    lp.col_cost_ = problem.c
    lp.col_lower_, lp.col_upper_ = problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_ = problem.A.indptr, problem.A.indices
    lp.a_matrix_.value_ = problem.A.data
    lp.sense_ = highspy.ObjSense.kMaximize if problem.maximize else highspy.ObjSense.kMinimize
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(lp)
    return highs


def status_of(highs):
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus())


def optimal_at(problem, basis):
    """HiGHS, once it has taken the basis as optimal without a pivot."""
    highs, given = loaded(problem), highspy.HighsBasis()
    given.col_status = [highspy.HighsBasisStatus(int(code)) for code in basis.columns]
    given.row_status = [highspy.HighsBasisStatus(int(code)) for code in basis.rows]
    highs.setBasis(given)
    assert status_of(highs) == "Optimal" and highs.getInfo().simplex_iteration_count == 0
    return highs


def ranges_of(problem, basis):
    """Lower and upper ends for the costs, and then for the rows."""
    found = optimal_at(problem, basis).getRanging()[1]
    ends = found.col_cost_dn, found.col_cost_up, found.row_bound_dn, found.row_bound_up
    sizes = np.repeat(problem.A.shape[::-1], 2)
    return [np.array(end.value_)[:size] for end, size in zip(ends, sizes, strict=True)]
