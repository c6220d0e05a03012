"""Trees, and connected bipartite, modular and median graphs, on the vertices 0, 1, ..."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import networkx as nx

from lconvex.structures import is_modular, is_orientable
from lconvex.structures.posets.poset import places_in

from .canonical import Bits, as_bits, as_networkx, distinct, edges_of


def trees(size: int) -> Iterator[nx.Graph]:
    shapes = nx.nonisomorphic_trees(size) if size > 1 else [nx.empty_graph(1)]
    return (as_networkx(as_bits(size, tree.edges)) for tree in shapes)


def connected_bipartite_graphs(size: int) -> Iterator[nx.Graph]:
    return map(as_networkx, _bipartite(size))


def modular_graphs(size: int) -> Iterator[nx.Graph]:
    # They cannot be grown from each other: the cube less a vertex is not modular.
    return filter(is_modular, connected_bipartite_graphs(size))


def orientable_modular_graphs(size: int) -> Iterator[nx.Graph]:
    return filter(is_orientable, modular_graphs(size))


def median_graphs(size: int) -> Iterator[nx.Graph]:
    return map(as_networkx, _median(size))


@cache
def _bipartite(size: int) -> tuple[Bits, ...]:
    """Each arises from a smaller one, by a vertex of least degree among those that cut nothing."""
    if size == 1:
        return ((0,),)
    return distinct(larger for graph in _bipartite(size - 1) for larger in _extensions(graph))


def _extensions(graph: Bits) -> Iterator[Bits]:
    network, new = as_networkx(graph), 1 << len(graph)
    cutting = set(nx.articulation_points(network))
    spare = [(v, bits.bit_count()) for v, bits in enumerate(graph) if v not in cutting]
    for side in nx.bipartite.sets(network):
        subset = whole = sum(1 << v for v in side)
        while subset:
            # A vertex that cut nothing still does not, unless the new one hangs from it alone.
            degree = subset.bit_count()
            if degree == 1 or all(d + (subset >> v & 1) >= degree for v, d in spare):
                yield (*(bits | new * (subset >> v & 1) for v, bits in enumerate(graph)), subset)
            subset = (subset - 1) & whole


@cache
def _median(size: int) -> tuple[Bits, ...]:
    """Each arises from a smaller one by doubling a convex set (a peripheral expansion)."""
    if size == 1:
        return ((0,),)
    return distinct(
        _doubled(graph, places_in(convex))
        for added in range(1, size // 2 + 1)
        for graph in _median(size - added)
        for convex in _convex_sets(graph, added)
    )


def _convex_sets(graph: Bits, size: int) -> list[int]:
    """In a median graph these are the connected sets that no outside vertex touches twice."""
    sets = {1 << v for v in range(len(graph))}
    for _ in range(size - 1):
        sets = {
            s | 1 << v for s in sets for v, bits in enumerate(graph) if bits & s and ~s >> v & 1
        }
    return [
        s
        for s in sorted(sets)
        if all(s >> v & 1 or (bits & s).bit_count() < 2 for v, bits in enumerate(graph))
    ]


def _doubled(graph: Bits, convex: list[int]) -> Bits:
    copy = {v: len(graph) + i for i, v in enumerate(convex)}
    edges = edges_of(graph)
    inside = [(copy[u], copy[v]) for u, v in edges if u in copy and v in copy]
    return as_bits(len(graph) + len(copy), [*edges, *copy.items(), *inside])
