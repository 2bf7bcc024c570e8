"""Weighted graphs for multilevel dissection: parts of a graph, and coarser versions of them."""

from jsmooth_core.linalg.ordering.graph cimport Graph
from jsmooth_core.native.workspace cimport Watch, ints_in, tick

cdef enum:
    UNMATCHED = -1
    SHUFFLE_WINDOW = 4096  # random enough for the matching, local enough for the cache


cdef class Mesh:
    def __init__(self, int size, int64_t edges):
        self.arena, self.size = Arena(), size
        self.start = self.arena.offsets(size + 1)
        self.adjacent, self.edge_weight = self.arena.ints(edges), self.arena.ints(edges)
        self.weight, self.coarse_node = self.arena.ints(size), self.arena.ints(size)


def induced_mesh(Graph graph, members, Watch watch):
    """The part of the graph on the given nodes, with unit weights."""
    cdef int k, other, size = len(members)
    cdef const int* nodes = ints_in(members, size)
    cdef Arena scratch = Arena()
    cdef int* local = scratch.filled(graph.size, -1)
    cdef int64_t p, count = 0
    for k in range(size):
        local[nodes[k]] = k
        count += graph.start[nodes[k] + 1] - graph.start[nodes[k]]
    cdef Mesh mesh = Mesh(size, count)
    mesh.total, count = size, 0
    with nogil:
        for k in range(size):
            for p in range(graph.start[nodes[k]], graph.start[nodes[k] + 1]):
                other = local[graph.adjacent[p]]
                mesh.adjacent[count], mesh.edge_weight[count] = other, 1
                count += other >= 0
            mesh.start[k + 1], mesh.weight[k] = count, 1
            tick(watch, 4 * (count - mesh.start[k]))
    return mesh


def coarsen(Mesh mesh, int heaviest, uint64_t seed, Watch watch):
    """Contract pairs of nodes, none of which may weigh more than `heaviest` together."""
    cdef Arena scratch = Arena()
    cdef int* mate = scratch.filled(mesh.size, UNMATCHED)
    cdef int* spare = scratch.ints(mesh.size)
    cdef int i, size = 0
    with nogil:
        shuffle(spare, mesh.size, seed)
        if 4 * <int64_t>match_neighbours(mesh, spare, heaviest, mate, watch) > mesh.size:
            match_siblings(mesh, heaviest, mate)
        for i in range(mesh.size):
            if mate[i] == UNMATCHED:
                mate[i] = i
            if mate[i] >= i:
                mesh.coarse_node[i] = mesh.coarse_node[mate[i]] = size
                size += 1
    cdef Mesh coarse = Mesh(size, mesh.start[mesh.size])
    cdef int64_t* slot = scratch.offsets(size)
    with nogil:
        contract(mesh, mate, coarse, slot, watch)
    return coarse


cdef void shuffle(int* order, int size, uint64_t state) noexcept nogil:
    cdef int i, j
    for i in range(size):
        order[i] = i
        j = i - random_below(&state, min(i + 1, SHUFFLE_WINDOW))
        order[i], order[j] = order[j], i


cdef int match_neighbours(
    Mesh mesh, const int* order, int heaviest, int* mate, Watch watch
) except -1 nogil:
    """Pair nodes along edges that are heavy for their ends; return how many are left single."""
    cdef const int* weight = mesh.weight
    cdef int k, i, other, best, single = 0
    cdef int64_t p, best_edge, best_weight
    for k in range(mesh.size):
        i = order[k]
        if mate[i] != UNMATCHED:
            continue
        best, best_edge, best_weight = UNMATCHED, 0, 1
        for p in range(mesh.start[i], mesh.start[i + 1]):
            other = mesh.adjacent[p]
            if (
                (mate[other] == UNMATCHED)
                & (mesh.edge_weight[p] * best_weight > best_edge * weight[other])
                & (weight[i] + weight[other] <= heaviest)
            ):
                best, best_edge, best_weight = other, mesh.edge_weight[p], weight[other]
        if best == UNMATCHED:
            single += 1
        else:
            mate[i], mate[best] = best, i
        tick(watch, 4 * (mesh.start[i + 1] - mesh.start[i]))
    return single


cdef void match_siblings(Mesh mesh, int heaviest, int* mate) noexcept nogil:
    """Pair single nodes that share their closest neighbour, or stars would never shrink."""
    cdef int* waiting = mesh.coarse_node  # by hub
    cdef int i, hub, other, isolated = UNMATCHED
    cdef int* partner
    cdef int64_t p, closest
    for i in range(mesh.size):
        waiting[i] = UNMATCHED
    for i in range(mesh.size):
        if mate[i] != UNMATCHED or 2 * mesh.weight[i] > heaviest:
            continue
        closest = mesh.start[i]
        for p in range(mesh.start[i], mesh.start[i + 1]):
            if mesh.edge_weight[p] > mesh.edge_weight[closest]:
                closest = p
        partner = &waiting[mesh.adjacent[closest]] if closest < mesh.start[i + 1] else &isolated
        if partner[0] == UNMATCHED:
            partner[0] = i
        else:
            mate[i], mate[partner[0]] = partner[0], i
            partner[0] = UNMATCHED


cdef int contract(
    Mesh mesh, const int* mate, Mesh coarse, int64_t* end_of, Watch watch
) except -1 nogil:
    """end_of[c] is one past where coarse node c was last listed as a neighbour."""
    cdef const int* coarse_node = mesh.coarse_node
    cdef int* adjacent = coarse.adjacent
    cdef int* edge_weight = coarse.edge_weight
    cdef int i, member, node, other
    cdef int64_t p, first, place, fresh, count = 0
    coarse.total = mesh.total
    for i in range(mesh.size):
        if mate[i] < i:
            continue
        node, member, first = coarse_node[i], i, count
        coarse.weight[node] = 0
        while True:
            coarse.weight[node] += mesh.weight[member]
            for p in range(mesh.start[member], mesh.start[member + 1]):
                other = coarse_node[mesh.adjacent[p]]
                if other == node:
                    continue
                adjacent[count], edge_weight[count] = other, 0
                fresh = end_of[other] <= first
                count += fresh
                place = count if fresh else end_of[other]
                end_of[other] = place
                edge_weight[place - 1] += mesh.edge_weight[p]
            if member == mate[i]:
                break
            member = mate[i]
        coarse.start[node + 1] = count
        tick(watch, 50 + 10 * (count - first))
    return 0
