"""The families that a claim can range over. Each is enumerated up to isomorphism, and drawn from.

>>> [len(list(median_graphs.of_size(n))) for n in range(1, 7)]
[1, 1, 1, 3, 4, 11]
"""

import networkx as nx

from lconvex.structures import (
    TreeGrid,
    TwistedTreeGrid,
    is_median,
    is_modular,
    is_orientable,
)

from ..strategies import structures as _drawn
from . import graphs as _graphs
from . import grids as _grids
from . import stars as _stars
from .family import Family

__all__ = [
    "median_graphs",
    "modular_graphs",
    "orientable_modular_graphs",
    "polar_spaces",
    "tree_grids",
    "twisted_tree_grids",
]

tree_grids = Family(
    "tree_grids",
    "tree-grids",
    _drawn.tree_grids(),
    _grids.tree_grids,
    lambda structure: isinstance(structure, TreeGrid),
    _small_size=6,
    _default_size=8,
    _readings=_grids.as_tree_grids,
)

twisted_tree_grids = Family(
    "twisted_tree_grids",
    "twisted tree-grids",
    _drawn.twisted_tree_grids(),
    _grids.twisted_tree_grids,
    lambda structure: isinstance(structure, TwistedTreeGrid),
    _small_size=8,
    _default_size=13,
    _readings=_grids.as_twisted_tree_grids,
)

polar_spaces = Family(
    "polar_spaces",
    "products of S_k and S_{k,l} (k, l ≥ 2)",
    _drawn.polar_spaces(),
    _stars.star_products,
    _stars.is_star_product,
    _small_size=9,
    _default_size=12,
)


def _graph_family(name: str, *, median: bool = False, orientable: bool = False) -> Family:
    def contains(graph: object) -> bool:
        return (
            isinstance(graph, nx.Graph)
            and len(graph) > 0
            and (is_median(graph) if median else is_modular(graph))
            and (not orientable or is_orientable(graph))
        )

    return Family(
        name,
        name.replace("_", " "),
        getattr(_drawn, name)(),
        lambda size: (g.copy() for g in _graphs.connected_bipartite_graphs(size) if contains(g)),
        contains,
        _small_size=6,
        _default_size=7,
        _unit="vertices",
    )


modular_graphs = _graph_family("modular_graphs")
median_graphs = _graph_family("median_graphs", median=True)
orientable_modular_graphs = _graph_family("orientable_modular_graphs", orientable=True)
