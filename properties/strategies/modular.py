"""Strategies for modular graphs, semilattices and lattices.

Each starts from a small member or a lattice of subspaces, and grows it by steps that stay in the
family: products, amalgams along gated sets, ideals, filters and subdivisions.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

import networkx as nx
from hypothesis import strategies as st

from lconvex.structures import (
    ModularSemilattice,
    OrientedModularGraph,
    Poset,
    Product,
    Space,
    subdivision,
    subspace_lattice,
)
from lconvex.structures.graphs.orientation import parallel_classes
from lconvex.structures.posets.space import whole_number

from ..enumeration import graphs, lattices, oriented
from ..enumeration.polar import classical, classical_sizes

P = TypeVar("P", bound=Poset)
Members = Callable[[int], Iterable[Any]]

_LARGEST_SEED = 7
_MOST_STEPS = 3
# (dimension, q), and the number of subspaces.
_SUBSPACE_LATTICES = {(3, 2): 16, (3, 3): 28, (4, 2): 67}


def trees(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Trees on 0, 1, ..."""
    return _bipartite(whole_number("max_size", max_size, 1), 0)


def connected_bipartite_graphs(*, max_size: int = 12) -> st.SearchStrategy[nx.Graph]:
    """Connected bipartite graphs on 0, 1, ..."""
    return _bipartite(whole_number("max_size", max_size, 1), 2 * max_size)


def median_graphs(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Median graphs on 0, 1, ..."""
    return _graphs(graphs.median_graphs, whole_number("max_size", max_size, 1))


def modular_graphs(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Modular graphs on 0, 1, ..."""
    return _graphs(graphs.modular_graphs, whole_number("max_size", max_size, 1))


def orientable_modular_graphs(*, max_size: int = 16) -> st.SearchStrategy[nx.Graph]:
    """Orientable modular graphs on 0, 1, ..."""
    return _graphs(graphs.orientable_modular_graphs, whole_number("max_size", max_size, 1))


def oriented_modular_graphs(*, max_size: int = 12) -> st.SearchStrategy[OrientedModularGraph]:
    """Orientable modular graphs, each under a drawn admissible orientation."""
    return _oriented(orientable_modular_graphs(max_size=max_size))


def well_oriented_modular_graphs(*, max_size: int = 16) -> st.SearchStrategy[OrientedModularGraph]:
    """Oriented modular graphs whose intervals are all complemented."""
    return _well_oriented(whole_number("max_size", max_size, 1))


def modular_semilattices(*, max_size: int = 16) -> st.SearchStrategy[ModularSemilattice]:
    """Modular semilattices on 0, 1, ..."""
    return _semilattices(whole_number("max_size", max_size, 1), lattice=False)


def modular_lattices(*, max_size: int = 16) -> st.SearchStrategy[ModularSemilattice]:
    """Modular lattices on 0, 1, ..."""
    return _semilattices(whole_number("max_size", max_size, 1), lattice=True)


@st.composite
def semilattices(draw: st.DrawFn, *, max_size: int = 12) -> Poset:
    """Meet-semilattices on 0, 1, ..., modular or not: families of sets closed under ∩."""
    room, sets = whole_number("max_size", max_size, 1), {0}
    for new in draw(st.lists(st.integers(1, 63), max_size=room)):
        larger = sets | {new} | {new & old for old in sets}
        sets = larger if len(larger) <= room else sets
    pairs = [(a, b) for a, b in itertools.permutations(sorted(sets), 2) if a & b == a]
    return _numbered(Poset, pairs, sorted(sets))


@cache
def _all_of(members: Members, size: int) -> list[Any]:
    return list(members(size))


@cache
def _geometries(room: int, lattice: bool) -> list[Poset]:
    """The lattices of subspaces that fit, and the polar spaces unless a lattice is wanted."""
    found: list[Poset] = [
        subspace_lattice(*k) for k, size in _SUBSPACE_LATTICES.items() if size <= room
    ]
    return found + [classical(*k) for k, size in classical_sizes() if size <= room and not lattice]


def _seed(draw: st.DrawFn, members: Members, room: int, rare: Iterable[Any] = ()) -> Any:
    if (rare := list(rare)) and draw(st.integers(0, 5)) == 5:
        return draw(st.sampled_from(rare))
    return draw(st.sampled_from(_all_of(members, draw(st.integers(1, min(room, _LARGEST_SEED))))))


@st.composite
def _bipartite(draw: st.DrawFn, room: int, extra: int) -> nx.Graph:
    graph = nx.empty_graph(draw(st.integers(1, room)))
    graph.add_edges_from([(v - draw(st.integers(1, v)), v) for v in range(1, len(graph))])
    if absent := list(itertools.product(*map(sorted, nx.bipartite.sets(graph)))) * bool(extra):
        graph.add_edges_from(draw(st.lists(st.sampled_from(absent), max_size=extra)))
    return graph


@st.composite
def _graphs(draw: st.DrawFn, members: Members, room: int) -> nx.Graph:
    thick = () if members is graphs.median_graphs else _geometries(room, False)
    graph = nx.convert_node_labels_to_integers(
        _seed(draw, members, room, (p._graph for p in thick))
    )
    for _ in range(draw(st.integers(0, _MOST_STEPS))):
        # Glue S × F to the graph along a gated set S. That is a product if S is everything.
        ends = draw(st.lists(st.sampled_from(list(graph)), max_size=3))
        gated = _convex_hull(graph, ends) if ends else list(graph)
        fibre = _seed(draw, members, (room - len(graph)) // len(gated) + 1)
        base = draw(st.sampled_from(list(fibre)))
        block = nx.cartesian_product(graph.subgraph(gated), fibre)
        glued = nx.compose(graph, nx.relabel_nodes(block, {(v, base): v for v in gated}))
        graph = nx.convert_node_labels_to_integers(glued)
    return graph


def _convex_hull(graph: nx.Graph, ends: list[int]) -> list[int]:
    """In a modular graph, a connected set that no outside vertex touches twice is gated."""
    hull = {v for end in ends for v in nx.shortest_path(graph, ends[0], end)}
    while more := {v for v in graph if v not in hull and len(hull.intersection(graph[v])) > 1}:
        hull |= more
    return sorted(hull)


@st.composite
def _oriented(draw: st.DrawFn, drawn: st.SearchStrategy[nx.Graph]) -> OrientedModularGraph:
    graph = draw(drawn)
    covers = []
    for arcs in parallel_classes(graph)[0]:
        covers += [arc[::-1] for arc in arcs] if draw(st.booleans()) else arcs
    return OrientedModularGraph._unchecked(covers, graph)


@st.composite
def _well_oriented(draw: st.DrawFn, room: int) -> OrientedModularGraph:
    members = oriented.well_oriented_modular_graphs
    space: Poset = _seed(draw, members, room, _geometries(room, False))
    if draw(st.booleans()):
        finer = subdivision(draw(oriented_modular_graphs(max_size=(room + 1) // 2)))
        space = finer if finer.size <= room else space
    for _ in range(draw(st.integers(0, _MOST_STEPS))):
        if draw(st.booleans()):
            space = _copy(Poset, Product(space, _seed(draw, members, room // len(space))))
        else:
            # Two minimal points, made one, lie inside no new chain.
            other = _seed(draw, members, room - len(space) + 1)
            x, y = (draw(st.sampled_from([p for p in s if not s._down[p]])) for s in (space, other))
            space = _glued(space, x, other, y)
    covers = [cover[::-1] for cover in space._covers] if draw(st.booleans()) else space._covers
    return _numbered(OrientedModularGraph, covers, space)


@st.composite
def _semilattices(draw: st.DrawFn, room: int, lattice: bool) -> ModularSemilattice:
    members: Members = lattices.modular_lattices if lattice else oriented.modular_semilattices
    space: Poset = _seed(draw, members, room, _geometries(room, lattice))
    for _ in range(draw(st.integers(0, _MOST_STEPS))):
        step = draw(st.sampled_from(["product", "amalgam", "product", "amalgam", "part"]))
        x = draw(st.sampled_from([p for p in space if not (lattice and space._up[p])]))
        if step == "product":
            space = _copy(Poset, Product(space, _seed(draw, members, room // len(space))))
        elif step == "amalgam":
            other = _seed(draw, members, room - len(space) + 1)
            space = _glued(space, x, other, min(other, key=other._rank))
        else:
            p = draw(st.sampled_from(list(space)))
            space = _copy(Poset, space.filter(p) if draw(st.booleans()) else space.ideal(p))
    return _copy(ModularSemilattice, space)


def _glued(first: Poset, x: Any, second: Poset, y: Any) -> Poset:
    """The two posets, with x and y made one point."""
    name = {p: ("first", x) if p == y else ("second", p) for p in second}
    covers = [(("first", p), ("first", q)) for p, q in first._covers]
    covers += [(name[p], name[q]) for p, q in second._covers]
    return _numbered(Poset, covers, [*(("first", p) for p in first), *name.values()])


def _copy(kind: type[P], space: Space) -> P:
    return _numbered(kind, [(x, y) for x in space for y in space._upper_covers(x)], space)


def _numbered(kind: type[P], pairs: Iterable[tuple[Any, Any]], points: Iterable[Any]) -> P:
    number = {x: i for i, x in enumerate(dict.fromkeys(points))}
    return kind._unchecked([(number[x], number[y]) for x, y in pairs], number.values())
