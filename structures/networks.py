"""Small instances of the multiflow and terminal backup problems, as claims range over them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from .errors import InputError
from .posets.space import whole_number


@dataclass(frozen=True, init=False, repr=False)
class DemandNetwork:
    """Nodes 0, ..., size − 1, edges (u, v, cost, capacity), and terminals with their demands.

    All are integers, and as in Hirai 2017, Section 3.1.2, each cost is at least 1.
    """

    size: int
    edges: tuple[tuple[int, int, int, int], ...]
    _demands: tuple[tuple[int, int], ...]

    def __init__(self, size: int, edges: Iterable[Iterable[int]], demands: Mapping[int, int]):
        object.__setattr__(self, "size", whole_number("size", size, 1))
        object.__setattr__(self, "edges", tuple(map(self._edge, edges)))
        pairs = [(self._node(s), whole_number("demand", r, 0)) for s, r in demands.items()]
        object.__setattr__(self, "_demands", tuple(sorted(pairs)))

    @property
    def demands(self) -> dict[int, int]:
        return dict(self._demands)

    @property
    def graph(self) -> nx.MultiGraph:
        """The graph as the solvers take it. An edge's key is its place in `edges`."""
        graph = nx.empty_graph(self.size, nx.MultiGraph)
        for key, (u, v, cost, capacity) in enumerate(self.edges):
            graph.add_edge(u, v, key, cost=cost, capacity=capacity)
        return graph

    def connectivity(self, terminal: int) -> int:
        """The most that the terminal alone can send to the others."""
        graph = nx.Graph((t, "others") for t in self.demands if t != terminal)
        graph.add_nodes_from([terminal, "others"])
        for u, v, _, capacity in self.edges:
            before = graph.get_edge_data(u, v, {"capacity": 0})["capacity"]
            graph.add_edge(u, v, capacity=before + capacity)
        return int(nx.maximum_flow_value(graph, terminal, "others"))

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        return f"DemandNetwork({self.size}, {list(self.edges)}, {self.demands})"

    def _node(self, node: int) -> int:
        if whole_number("node", node, 0) >= self.size:
            raise InputError(f"node={node} must be less than size={self.size}")
        return int(node)

    def _edge(self, edge: Any) -> tuple[int, int, int, int]:
        match edge:
            case [u, v, cost, capacity]:
                numbers = whole_number("cost", cost, 1), whole_number("capacity", capacity, 0)
                return self._node(u), self._node(v), *numbers
        raise InputError(f"an edge is (u, v, cost, capacity); got {edge!r}")
