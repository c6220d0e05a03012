"""Connected bipartite graphs up to isomorphism. The modular graphs are among them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cache

import networkx as nx


@cache
def connected_bipartite_graphs(size: int) -> tuple[nx.Graph, ...]:
    """The graphs on 0, ..., size - 1, those with fewer edges first. Do not change them.

    Each arises from a smaller one, since a connected graph has a vertex that does not cut it.
    Modular graphs could not be grown so: the cube less a vertex is not modular.
    """
    if size == 1:
        return (nx.empty_graph(1),)
    classes: dict[object, list[nx.Graph]] = {}
    for smaller in connected_bipartite_graphs(size - 1):
        for graph in _extensions(smaller):
            alike = classes.setdefault(_invariant(graph), [])
            if not any(nx.is_isomorphic(graph, other) for other in alike):
                alike.append(graph)
    return tuple(sorted(itertools.chain(*classes.values()), key=nx.number_of_edges))


def _extensions(graph: nx.Graph) -> Iterator[nx.Graph]:
    for side in nx.bipartite.sets(graph):
        for degree in range(1, len(side) + 1):
            for neighbours in itertools.combinations(sorted(side), degree):
                larger = graph.copy()
                larger.add_edges_from((v, len(graph)) for v in neighbours)
                yield larger


def _invariant(graph: nx.Graph) -> object:
    colours = dict(graph.degree)
    for _ in range(3):
        colours = {v: hash((colours[v], *sorted(colours[u] for u in graph[v]))) for v in graph}
    return tuple(sorted(colours.values()))
