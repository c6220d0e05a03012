"""Posets given by their covers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import networkx as nx

from ..errors import AxiomError, InputError, TooLargeError
from .space import Pair, Point, Space, count_in_words, holds_label

MAX_POSET_POINTS = 20_000


class Poset(Space):
    """The order that (lower, upper) pairs generate. `points` adds points that no pair names.

    >>> diamond = Poset([(0, "a"), (0, "b"), ("a", 1), ("b", 1)])
    >>> diamond.leq(0, 1), diamond.meet("a", "b"), list(diamond.filter("a"))
    (True, 0, ['a', 1])
    >>> Poset([(0, 1), (1, 0)])
    Traceback (most recent call last):
    lconvex.structures.errors.AxiomError: not a partial order: it has the cycle 0 < 1 < 0
    """

    def __init__(self, covers: Iterable[Pair], *, points: Iterable[Point] = ()) -> None:
        relation = graph_of_pairs(nx.DiGraph(), covers, points)
        refuse_large_poset(len(relation))
        if not nx.is_directed_acyclic_graph(relation):
            cycle = [repr(lower) for lower, _ in nx.find_cycle(relation)]
            raise AxiomError(
                f"not a partial order: it has the cycle {' < '.join([*cycle, cycle[0]])}"
            )
        self._points = tuple(relation)
        self._place = {x: i for i, x in enumerate(self._points)}
        order = list(nx.topological_sort(relation))
        # Ideals and filters are bit sets over the places.
        self._below = self._closure(order, relation.pred)
        self._above = self._closure(order[::-1], relation.succ)
        self._diagram = nx.DiGraph()
        self._diagram.add_nodes_from(relation)
        self._diagram.add_edges_from(
            (x, y) for x, y in relation.edges if (self._above[x] & self._below[y]).bit_count() == 2
        )
        self._ranks: dict[Point, int] = {}
        for y in order:
            self._ranks[y] = max((self._ranks[x] + 1 for x in self._diagram.pred[y]), default=0)
        self._distances: dict[Point, dict[Point, int]] = {}

    def _closure(self, order: list[Point], earlier: dict[Point, list[Point]]) -> dict[Point, int]:
        reached: dict[Point, int] = {}
        for x in order:
            reached[x] = 1 << self._place[x]
            for y in earlier[x]:
                reached[x] |= reached[y]
        return reached

    def _members(self, bits: int) -> list[Point]:
        members = []
        while bits:
            members.append(self._points[(bits & -bits).bit_length() - 1])
            bits &= bits - 1
        return members

    @property
    def size(self) -> int:
        return len(self._points)

    def __iter__(self) -> Iterator[Point]:
        return iter(self._points)

    def __contains__(self, x: object) -> bool:
        return holds_label(self._place, x)

    def __repr__(self) -> str:
        alone = list(nx.isolates(self._diagram))
        points = f", points={alone!r}" if alone else ""
        return f"{type(self).__name__}({list(self._diagram.edges)!r}{points})"

    def _key(self) -> object:
        return frozenset(self._points), frozenset(self._diagram.edges)

    def _leq(self, x: Point, y: Point) -> bool:
        return bool(self._below[y] >> self._place[x] & 1)

    def _upper_covers(self, x: Point) -> Iterable[Point]:
        return list(self._diagram.succ[x])

    def _principal(self, x: Point, upward: bool) -> Space:
        points = self._members((self._above if upward else self._below)[x])
        beyond = self._diagram.succ if upward else self._diagram.pred
        return Poset([(p, q) for p in points for q in beyond[p]], points=points)

    def _distance(self, x: Point, y: Point) -> int:
        if x not in self._distances:
            graph = self._diagram.to_undirected(as_view=True)
            self._distances[x] = nx.single_source_shortest_path_length(graph, x)
        if y not in self._distances[x]:
            raise InputError(f"no path joins {x!r} and {y!r} in the Hasse diagram")
        return self._distances[x][y]

    def _meet(self, p: Point, q: Point) -> Point:
        common = self._below[p] & self._below[q]
        for x in self._members(common):
            if self._below[x] == common:
                return x
        raise InputError(f"{p!r} and {q!r} have no meet")

    def _rank(self, p: Point) -> int:
        return self._ranks[p]


def refuse_large_poset(size: int) -> None:
    """A listed poset keeps two bits for each pair of points."""
    if size > MAX_POSET_POINTS:
        raise TooLargeError(
            f"a poset of {count_in_words(size)} points is past the limit of {MAX_POSET_POINTS:,}"
        )


def graph_of_pairs(graph: nx.Graph, pairs: Iterable[Pair], points: Iterable[Point]) -> nx.Graph:
    """Fill an empty graph, and name the first entry that is not a pair of labels."""
    if not isinstance(pairs, Iterable):
        raise InputError(f"expected pairs of labels, such as [(0, 1), (0, 2)]; got {pairs!r}")
    entry = None
    try:
        for entry in points:
            graph.add_node(entry)
        for entry in pairs:
            lower, upper = () if isinstance(entry, str) else entry
            graph.add_edge(lower, upper)
    except (TypeError, ValueError):
        raise InputError(
            f"cannot use {entry!r}: expected pairs of labels, each hashable and not None"
        ) from None
    return graph
