"""Chooses which columns to eliminate first, and how to order the rest, by predicted cost.

The normal equations are compared with keeping the long columns, each ordered by minimum fill. If
the winner's factor is costly, nested dissection is tried on it.

Costs are rough nanoseconds. Only their ratios matter, and no choice depends on a clock.
"""

from dataclasses import dataclass

import numpy as np

from jsmooth_core.linalg.kkt.pattern import Pattern
from jsmooth_core.linalg.kkt.schur_graph import SchurGraph
from jsmooth_core.linalg.ordering.dissection import separator_depths
from jsmooth_core.linalg.ordering.elimination_tree import EliminationTree
from jsmooth_core.linalg.ordering.minimum_fill import minimum_fill
from jsmooth_core.model.arrays import Indices, Mask
from jsmooth_core.native.interrupts import Poller

FACTORIZATIONS = 25
SOLVES_PER_FACTORIZATION = 5
FLOP_COST = 0.04
# The normal equations are the more stable form, so keeping columns has to win by this factor.
STABILITY_MARGIN = 1.5
# With a weak column among them, tiny pivots of both signs can compound.
WEAK_STABILITY_MARGIN = 3.0
# Below this cost an iteration is ruled by other things, and a second form is not worth analysing.
NEGLIGIBLE_COST = 2e5
# Dissection often gains nothing, so the factorizations must outweigh it by this factor.
DISSECTION_MARGIN = 4.0
DOMAINS = 40
DENSE = -1  # the stage of a node that is left out of the ordering


@dataclass(frozen=True, slots=True)
class Plan:
    graph: SchurGraph
    tree: EliminationTree
    ordering: str
    effort: int  # the work that the ordering took, as the poller counts it

    @property
    def description(self) -> str:
        kept = self.graph.size - self.graph.pattern.rows
        form = f"augmented form with {kept} of the columns" if kept else "normal equations"
        return f"{form}, {self.ordering}"

    @property
    def fill_cost(self) -> float:
        """The part of a factorization that depends on the ordering."""
        tree = self.tree
        return FLOP_COST * tree.flops + tree.scattered + 4 * tree.nonzeros

    @property
    def factor_cost(self) -> float:
        return self.fill_cost + self.graph.products + 60 * self.graph.size

    @property
    def solve_cost(self) -> float:
        tree, pattern = self.tree, self.graph.pattern
        return tree.nonzeros + 25 * self.graph.size + 2 * len(pattern.indices) + 4 * pattern.columns

    @property
    def cost(self) -> float:
        return self.factor_cost + SOLVES_PER_FACTORIZATION * self.solve_cost


def choose_plan(pattern: Pattern, weak: Mask, poller: Poller) -> Plan:
    plan = _choose_form(pattern, weak, poller)
    graph = plan.graph
    dissection_cost = max(5000 * graph.size + 150 * graph.edges, plan.effort / 3)
    if FACTORIZATIONS * plan.fill_cost < DISSECTION_MARGIN * dissection_cost:
        return plan
    return _dissect(plan, poller)


def _choose_form(pattern: Pattern, weak: Mask, poller: Poller) -> Plan:
    """The normal equations, unless keeping the long columns out of them is clearly cheaper."""

    def greedy(kept: Mask) -> Plan:
        graph = SchurGraph(pattern, kept, poller)
        return _order(graph, _set_dense_aside(graph), "minimum fill", poller)

    lengths = pattern.indptr[1:] - pattern.indptr[:-1]
    long = _long_columns(lengths, pattern.rows)
    if not long.any():
        return greedy(long)
    margin = WEAK_STABILITY_MARGIN if weak[long].any() else STABILITY_MARGIN
    floor = 20 * len(pattern.indices) + 200 * pattern.rows  # about the least that any form costs
    burden = _burden_of_eliminating(lengths[long], pattern.rows)
    if burden < 2 * floor:
        normal = greedy(np.zeros_like(long))
        if normal.cost < max(2 * margin * floor, NEGLIGIBLE_COST):
            return normal
        split = greedy(long)
    else:
        split = greedy(long)
        if burden > margin * split.cost:
            return split
        try:
            normal = greedy(np.zeros_like(long))
        except MemoryError:
            return split
    return split if margin * split.cost < normal.cost else normal


def _burden_of_eliminating(lengths: Indices, rows: int) -> float:
    """A low guess at what such columns add to the normal equations, their analysis included."""
    entries = min(np.square(lengths, dtype=float).sum(), rows**2) / 2
    return max(FLOP_COST * float(lengths.max()) ** 3 / 3, 25 * entries)


def _long_columns(lengths: Indices, rows: int) -> Mask:
    """Those far longer than the average; in a tall matrix, all that are not very short."""
    others = lengths > 2
    count = np.count_nonzero(others)
    if 2 * count <= rows and lengths[others].sum() > 12 * count:
        return others
    return lengths > max(12, 5 * lengths.sum() / max(len(lengths), 1))


def _dissect(greedy: Plan, poller: Poller) -> Plan:
    """Hold the separators back, first all together and then, if that gains, level by level."""
    graph = greedy.graph
    stages = _set_dense_aside(graph)
    nodes = np.flatnonzero(stages != DENSE).astype(np.int32)
    # A separator becomes a dense block: give up on one that alone takes an eighth of the flops.
    widest = int((3 * greedy.tree.flops / 8) ** (1 / 3))
    depths = separator_depths(graph, nodes, max(200, len(nodes) // DOMAINS), widest, poller)
    separators = depths > 0
    if not separators.any():
        return greedy
    stages[separators] = 1
    together = _order(graph, stages, "nested dissection", poller)
    if together.cost > 0.9 * greedy.cost:
        return min(greedy, together, key=lambda plan: plan.cost)
    stages[separators] += depths.max() - depths[separators]
    nested = _order(graph, stages, "nested dissection", poller)
    return min(together, nested, key=lambda plan: plan.cost)


def _set_dense_aside(graph: SchurGraph) -> Indices:
    """Nodes with very many neighbours would come last anyway, and make the ordering quadratic."""
    root, average = graph.size**0.5, graph.edges / max(graph.size, 1)
    most = int(max(40, root, min(8 * average, 10 * root)))
    return (graph.degrees() > most) * np.int32(DENSE)


def _order(graph: SchurGraph, stages: Indices, name: str, poller: Poller) -> Plan:
    before = poller.total_work
    tree = EliminationTree(graph, minimum_fill(graph, stages, poller), poller)
    return Plan(graph, tree, name, poller.total_work - before)
