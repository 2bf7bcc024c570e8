"""An efficient frontier: the best expected return for each limit on conditional value at risk.

The limit is a Parameter, so CVXPY compiles the model once, and jsmooth starts each solve from
the answer to the one before.
"""

import cvxpy as cp
import numpy as np

import jsmooth_cvxpy  # noqa: F401  (registers the name JSMOOTH)

CONFIDENCE = 0.95  # the risk is the mean loss in the worst 5% of scenarios
LARGEST_HOLDING = 0.25


def simulate_returns(scenarios=500, assets=20, seed=0):
    """Monthly returns, a row per scenario: a heavy-tailed market, plus each asset's own noise."""
    rng = np.random.default_rng(seed)
    exposure = np.linspace(0.1, 1.6, assets)
    market = 0.03 * rng.standard_t(5, (scenarios, 1))
    noise = 0.03 * exposure * rng.standard_normal((scenarios, assets))
    shocks = exposure * market + noise
    expected = 0.002 + 0.006 * exposure + 0.001 * rng.standard_normal(assets)
    return expected + shocks - shocks.mean(axis=0)


def build_model(returns):
    """The problem, its weights and its risk limit. The first constraint is the limit."""
    scenarios, assets = returns.shape
    weights = cp.Variable(assets, bounds=[0, LARGEST_HOLDING], name="weights")
    risk_limit = cp.Parameter(name="risk_limit")

    # CVaR is the least value, over all thresholds, of the threshold plus the scaled excess loss.
    threshold = cp.Variable(name="threshold")
    excess = cp.Variable(scenarios, nonneg=True, name="excess")
    risk = threshold + cp.sum(excess) / ((1 - CONFIDENCE) * scenarios)

    constraints = [
        risk <= risk_limit,
        excess >= -returns @ weights - threshold,
        cp.sum(weights) <= 1,  # the rest is cash
    ]
    problem = cp.Problem(cp.Maximize(returns.mean(axis=0) @ weights), constraints)
    return problem, weights, risk_limit


def risk_limits(count=12):
    return np.linspace(0.02, 0.075, count)


def main():
    problem, weights, risk_limit = build_model(simulate_returns())
    print("CVaR limit   return   price of risk   holdings   iterations   pivots")
    for limit in risk_limits():
        risk_limit.value = limit
        problem.solve(solver="JSMOOTH")
        if problem.status != cp.OPTIMAL:
            raise RuntimeError(problem.solver_stats.extra_stats.message)
        price_of_risk = problem.constraints[0].dual_value
        holdings = np.count_nonzero(weights.value > 1e-6)
        print(
            f"{limit:10.2%} {problem.value:8.3%} {price_of_risk:15.4f} {holdings:10}"
            f" {problem.solver_stats.num_iters:12} {problem.solver_stats.extra_stats.pivots:8}"
        )


if __name__ == "__main__":
    main()
