"""Multilevel nested dissection. It finds the top separators; minimum fill orders what is left."""

import numpy as np

from jsmooth_core.linalg.ordering.coarsening import Mesh, coarsen, induced_mesh
from jsmooth_core.linalg.ordering.graph import Graph
from jsmooth_core.linalg.ordering.separator import Separator
from jsmooth_core.model.arrays import Indices
from jsmooth_core.native.workspace import Watch

COARSEST = 100
GROWTH_ATTEMPTS = 4
# The coarse levels are cheap and settle where the cut runs, so they are tried several times.
COARSE_ATTEMPTS = 4
COARSE_SHARE = 20


def separator_depths(
    graph: Graph, nodes: Indices, domain: int, widest: int, watch: Watch
) -> Indices:
    """Split `nodes` into parts of at most `domain`; number the separators from 1 at the top.

    A part is left whole if its separator has more than `widest` nodes or cuts next to nothing off.
    """
    depths = np.zeros(graph.size, np.int32)
    parts = [(nodes, 1)]
    while parts:
        members, depth = parts.pop()
        if len(members) <= domain:
            continue
        labels = _bisect(induced_mesh(graph, members, watch), watch).labels
        left, right, separator = (members[labels == label] for label in range(3))
        if len(separator) <= widest and min(len(left), len(right)) > 0.02 * len(members):
            depths[separator] = depth
            parts += [(left, depth + 1), (right, depth + 1)]
    return depths


def _bisect(mesh: Mesh, watch: Watch) -> Separator:
    heaviest = 2 + 2 * mesh.size // COARSEST
    fine = _hierarchy(mesh, max(COARSEST, mesh.size // COARSE_SHARE), heaviest, 0, watch)
    attempts = []
    for seed in range(1, 1 + (COARSE_ATTEMPTS if fine[-1].size > COARSEST else 1)):
        coarse = _hierarchy(fine[-1], COARSEST, heaviest, seed, watch)
        separator = Separator(coarse[-1], watch)
        separator.grow(GROWTH_ATTEMPTS, seed)
        attempts.append(_refine(separator, coarse, watch))
    return _refine(min(attempts, key=lambda attempt: attempt.cost), fine, watch)


def _hierarchy(mesh: Mesh, size: int, heaviest: int, seed: int, watch: Watch) -> list[Mesh]:
    """Ever coarser meshes, down to `size` nodes or until they stop shrinking."""
    meshes = [mesh]
    while meshes[-1].size > size:
        meshes.append(coarsen(meshes[-1], heaviest, 100 * seed + len(meshes), watch))
        if meshes[-1].size > 0.9 * meshes[-2].size:
            break
    return meshes


def _refine(separator: Separator, meshes: list[Mesh], watch: Watch) -> Separator:
    """Carry a separator of the last mesh back to the first."""
    for mesh in reversed(meshes[:-1]):
        coarse, separator = separator, Separator(mesh, watch)
        separator.inherit(coarse)
    return separator
