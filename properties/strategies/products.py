"""Strategies for structures. They build by construction, and shrink to small ones."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import Any, TypeVar

import networkx as nx
from hypothesis import strategies as st

from lconvex.structures import (
    Product,
    Space,
    Star,
    TreeGrid,
    TwistedProduct,
    TwistedStar,
    TwistedTreeGrid,
    ZigzagTree,
    is_median,
    is_modular,
    is_orientable,
)
from lconvex.structures.posets.space import whole_number

S = TypeVar("S", bound=Space)


def zigzag_trees(*, max_size: int = 10) -> st.SearchStrategy[ZigzagTree]:
    """Zigzag trees on 0, 1, ..., in either orientation."""
    return _trees(1, whole_number("max_size", max_size, 1))


def tree_grids(*, max_size: int = 27) -> st.SearchStrategy[TreeGrid]:
    """Products of zigzag trees, with at most `max_size` points."""
    if whole_number("max_size", max_size, 1) == 1:
        return _trees(1, 1).map(TreeGrid)
    return _factors(lambda room: _trees(2, room), 2, max_size).map(lambda f: TreeGrid.of(*f))


def twisted_tree_grids(*, max_size: int = 27) -> st.SearchStrategy[TwistedTreeGrid]:
    """Products of twisted products G ⊠ H, with at most `max_size` points. The least has 5."""
    factors = _factors(_twisted_products, 5, whole_number("max_size", max_size, 5))
    return factors.map(lambda f: TwistedTreeGrid.of(*f))


def polar_spaces(*, max_size: int = 27) -> st.SearchStrategy[Space]:
    """Products of S_k and S_{k,l} with k, l ≥ 2, with at most `max_size` points."""
    factors = _factors(_stars, 3, whole_number("max_size", max_size, 3))
    return factors.map(lambda f: Product(*f) if len(f) > 1 else f[0])


def points(space: Space) -> st.SearchStrategy[Any]:
    """Points of a space. A product is not listed."""
    if isinstance(space, Product):
        return st.tuples(*map(points, space.factors))
    return st.sampled_from(list(space))


@st.composite
def _trees(draw: st.DrawFn, least: int, most: int) -> ZigzagTree:
    size = draw(st.integers(least, most))
    edges = [(v - draw(st.integers(1, v)), v) for v in range(1, size)]
    return ZigzagTree(edges, black=draw(st.integers(0, min(1, size - 1))))


@st.composite
def _twisted_products(draw: st.DrawFn, room: int) -> TwistedProduct:
    # Trees of m ≤ n vertices give ((2m - 1)(2n - 1) + 1) / 2 points.
    first = draw(_trees(2, (math.isqrt(2 * room - 1) + 1) // 2))
    second = draw(_trees(first.size, ((2 * room - 1) // (2 * first.size - 1) + 1) // 2))
    return TwistedProduct(first, second)


@st.composite
def _stars(draw: st.DrawFn, room: int) -> Space:
    if room < 9 or not draw(st.booleans()):
        return Star(draw(st.integers(2, room - 1)))
    k = draw(st.integers(2, room // 3 - 1))
    return TwistedStar(k, draw(st.integers(2, room // (k + 1) - 1)))


@st.composite
def _factors(
    draw: st.DrawFn, factor: Callable[[int], st.SearchStrategy[S]], least: int, room: int
) -> list[S]:
    """Factors of at least `least` points each, whose product has at most `room` points."""
    most = next(count for count in itertools.count(1) if least ** (count + 1) > room)
    factors = []
    for left in reversed(range(draw(st.integers(1, most)))):
        factors.append(draw(factor(room // least**left)))
        room //= factors[-1].size
    return factors


def modular_graphs(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Modular graphs on 0, 1, ..., with at most `max_size` vertices."""
    return _grown_graphs(is_modular, whole_number("max_size", max_size, 1))


def median_graphs(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Median graphs on 0, 1, ..., with at most `max_size` vertices."""
    return _grown_graphs(is_median, whole_number("max_size", max_size, 1))


def orientable_modular_graphs(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Orientable modular graphs on 0, 1, ..., with at most `max_size` vertices."""
    size = whole_number("max_size", max_size, 1)
    return _grown_graphs(lambda graph: is_modular(graph) and is_orientable(graph), size)


@st.composite
def _grown_graphs(draw: st.DrawFn, keeps: Callable[[nx.Graph], bool], room: int) -> nx.Graph:
    """Grow a graph in steps. One that would leave the family adds a leaf, which never does."""
    graph = nx.empty_graph(1)
    size = draw(st.integers(1, room))
    while len(graph) < size:
        u, v = (draw(st.integers(0, len(graph) - 1)) for _ in range(2))
        larger = graph.copy()
        if draw(st.booleans()):
            # A new vertex beside some neighbours of u, which closes 4-cycles.
            skipped = draw(st.sets(st.sampled_from(list(graph)), max_size=2))
            larger.add_edges_from((w, len(graph)) for w in graph[u] if w not in skipped)
        else:
            # A parallel copy of the interval from u to v, which makes grids and cubes.
            from_u, from_v = (nx.shortest_path_length(graph, end) for end in (u, v))
            interval = [w for w in graph if from_u[w] + from_v[w] == from_u[v]]
            copy = {w: len(graph) + i for i, w in enumerate(interval)}
            larger.add_edges_from(copy.items())
            larger.add_edges_from((copy[a], copy[b]) for a, b in graph.edges if {a, b} <= {*copy})
        if len(graph) < len(larger) <= size and keeps(larger):
            graph = larger
        else:
            graph.add_edge(u, len(graph))
    return graph
