"""Oriented modular graphs and modular semilattices, as orientations of modular graphs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import networkx as nx

from lconvex.structures import (
    ModularSemilattice,
    OrientedModularGraph,
    Space,
    TooLargeError,
    is_modular,
    is_modular_semilattice,
    is_oriented_modular,
    is_well_oriented,
)
from lconvex.structures.graphs.orientation import parallel_classes
from lconvex.structures.graphs.simple import simple_graph
from lconvex.structures.posets.poset import listed

from .canonical import as_bits, automorphisms
from .graphs import orientable_modular_graphs

_MAX_CLASSES = 16
# Past this size a given graph's symmetries are not sought, and isomorphic readings may repeat.
_MAX_SYMMETRIC_SIZE = 14


def oriented_modular_graphs(size: int) -> Iterator[OrientedModularGraph]:
    return (space for graph in orientable_modular_graphs(size) for space in _orientations(graph))


def well_oriented_modular_graphs(size: int) -> Iterator[OrientedModularGraph]:
    return filter(is_well_oriented, oriented_modular_graphs(size))


def modular_semilattices(size: int) -> Iterator[ModularSemilattice]:
    """They are the oriented modular graphs with a least element (Proposition 4.3)."""
    return (space for graph in orientable_modular_graphs(size) for space in _rootings(graph))


def as_oriented_modular_graphs(structure: Any) -> Iterator[OrientedModularGraph]:
    """A graph's admissible orientations, or a poset that passes the axioms."""
    if _is_modular_graph(structure):
        yield from _orientations(simple_graph(structure))
    elif isinstance(structure, Space) and is_oriented_modular(structure):
        yield OrientedModularGraph._unchecked(listed(structure)._covers, structure)


def as_modular_semilattices(structure: Any) -> Iterator[ModularSemilattice]:
    """The semilattices with this Hasse diagram, or a poset that passes the axioms."""
    if _is_modular_graph(structure):
        yield from _rootings(simple_graph(structure))
    elif isinstance(structure, Space) and is_modular_semilattice(structure):
        yield ModularSemilattice._unchecked(listed(structure)._covers, structure)


def _is_modular_graph(structure: Any) -> bool:
    return isinstance(structure, nx.Graph) and len(structure) > 0 and is_modular(structure)


def _symmetries(graph: nx.Graph) -> list[dict[Any, Any]]:
    if len(graph) > _MAX_SYMMETRIC_SIZE:
        return []
    vertices = list(graph)
    bits = as_bits(len(graph), [(vertices.index(u), vertices.index(v)) for u, v in graph.edges])
    return [{v: vertices[i] for v, i in zip(graph, g, strict=True)} for g in automorphisms(bits)]


def _orientations(graph: nx.Graph) -> Iterator[OrientedModularGraph]:
    classes, twist = parallel_classes(graph)
    if len(classes) > _MAX_CLASSES:
        raise TooLargeError(
            f"a graph has 2^{len(classes)} admissible orientations, past the limit of "
            f"2^{_MAX_CLASSES}; give the wanted ones as posets in JSON"
        )
    # An orientation is a number with a bit for each class, set if the class is reversed.
    where = {arc: (i, 0) for i, arcs in enumerate(classes) for arc in arcs}
    where |= {(v, u): (i, 1) for (u, v), (i, _) in where.items()}
    actions = [[where[g[u], g[v]] for (u, v), *_ in classes] for g in _symmetries(graph)]
    seen = set()
    for signs in range(0 if twist else 1 << len(classes)):
        if signs in seen:
            continue
        orbit = [signs]
        for member in orbit:
            for action in actions:
                image = sum([(member >> i & 1 ^ flip) << j for i, (j, flip) in enumerate(action)])
                if image not in seen:
                    seen.add(image)
                    orbit.append(image)
        covers = [arc for arc, (i, flip) in where.items() if signs >> i & 1 == flip]
        yield OrientedModularGraph._unchecked(covers, graph)


def _rootings(graph: nx.Graph) -> Iterator[ModularSemilattice]:
    classes, twist = parallel_classes(graph)
    alike = nx.empty_graph(graph)
    alike.add_edges_from(pair for symmetry in _symmetries(graph) for pair in symmetry.items())
    for orbit in () if twist else nx.connected_components(alike):
        rank = nx.single_source_shortest_path_length(graph, next(v for v in graph if v in orbit))
        if all(len({rank[u] < rank[v] for u, v in arcs}) == 1 for arcs in classes):
            covers = [(u, v) for u in rank for v in graph[u] if rank[u] < rank[v]]
            yield ModularSemilattice._unchecked(covers, rank)
