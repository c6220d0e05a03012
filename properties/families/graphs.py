"""The families whose members are networkx graphs."""

from __future__ import annotations

from collections.abc import Callable

import networkx as nx

from lconvex.structures import is_median, is_modular, is_orientable

from .. import strategies
from ..enumeration import graphs
from .family import Family


def _family(name: str, limit: int, *tests: Callable[[nx.Graph], bool]) -> Family:
    def contains(graph: object) -> bool:
        undirected = isinstance(graph, nx.Graph) and len(graph) > 0 and not graph.is_directed()
        return undirected and all(test(graph) for test in (nx.is_bipartite, *tests))

    return Family(
        name,
        name.replace("_", " "),
        getattr(strategies, name),
        getattr(graphs, name),
        contains,
        _small_size=6,
        _default_size=7,
        _limit=limit,
        _unit="vertices",
    )


trees = _family("trees", 20, nx.is_tree)
connected_bipartite_graphs = _family("connected_bipartite_graphs", 12, nx.is_connected)
modular_graphs = _family("modular_graphs", 12, is_modular)
orientable_modular_graphs = _family("orientable_modular_graphs", 12, is_modular, is_orientable)
median_graphs = _family("median_graphs", 15, is_median)
