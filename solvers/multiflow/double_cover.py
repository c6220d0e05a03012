"""The network D_p, built as Hirai 2017 prints it. The solver uses the smaller one of `step`.

The lemmas of Section 3.1.2 speak of this one. It departs from the text in two places, and each
has a switch that restores the text.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from ..flows.maxflow import circulation, integers
from .instance import NO_RAY, Instance, Potential

#: The superscript of i^O. That of i^s is the terminal s.
O = NO_RAY

#: i^s or i^O, as (i, superscript).
Copy = tuple[int, int]
#: u^+ or u^−, as (u, ±1).
Node = tuple[Copy, int]


class Edge(NamedTuple):
    """An edge of the bidirected network. Those of E_− have no `original`."""

    u: Copy
    v: Copy
    original: int | None


class Arc(NamedTuple):
    """`upper` is None for ∞."""

    tail: Node
    head: Node
    lower: int
    upper: int | None


class DoubleCover:
    """D_p for positive costs. Edge number e of `edges` has the arcs 2e and 2e + 1.

    An edge from the ray s to a terminal t ≠ s at O ends in t^O. The text has t^s, which it never
    makes; `as_printed` keeps that.
    """

    def __init__(self, instance: Instance, p: Potential, *, as_printed: bool = False) -> None:
        self.instance, self.p = instance, p
        self._rays, self._heights = p.rays.tolist(), p.heights.tolist()
        self._stretch, self._capacities = instance.stretch(p).tolist(), instance.capacities.tolist()
        self._demands = dict(
            zip(instance.terminals.tolist(), instance.demands.tolist(), strict=True)
        )
        self.copies = {
            i: [(i, s) for s in self._demands] if ray == O else [(i, ray), (i, O)]
            for i, ray in enumerate(self._rays)
        }
        self.edges = [
            Edge(u, v, None)
            for copies in self.copies.values()
            for u, v in itertools.combinations(copies, 2)
        ]
        for e, ends in enumerate(
            zip(instance.first.tolist(), instance.second.tolist(), strict=True)
        ):
            if self._stretch[e] >= 0:
                j, i = sorted(ends, key=self._heights.__getitem__)
                s = self._rays[i]
                on_one_ray = self._rays[j] in (s, O) or (as_printed and not self._heights[j])
                self.edges.append(Edge((i, O), (j, s if on_one_ray else O), e))
        self.nodes = [
            (u, sign) for copies in self.copies.values() for u in copies for sign in (1, -1)
        ]
        self.arcs = [arc for edge in self.edges for arc in self._arcs_of(edge)]
        self.arcs += [
            Arc(((s, s), -1), ((s, s), 1), r, r if self._heights[s] else None)
            for s, r in self._demands.items()
        ]

    def _arcs_of(self, edge: Edge) -> list[Arc]:
        u, v, e = edge
        if e is None:
            return [Arc((u, 1), (v, -1), 0, None), Arc((v, 1), (u, -1), 0, None)]
        upper = self._capacities[e]
        lower = upper if self._stretch[e] else 0
        return [Arc((u, -1), (v, 1), lower, upper), Arc((v, -1), (u, 1), lower, upper)]

    def solve(self) -> list[int] | frozenset[Node]:
        """An integral circulation φ, or else the minimal maximum violating cut."""
        place = {node: number for number, node in enumerate(self.nodes)}
        plenty = 1 + sum(arc.lower + (arc.upper or 0) for arc in self.arcs)
        upper = [plenty if arc.upper is None else arc.upper for arc in self.arcs]
        found = circulation(
            len(place),
            integers(place[arc.tail] for arc in self.arcs),
            integers(place[arc.head] for arc in self.arcs),
            integers((arc.lower for arc in self.arcs), summed=True),
            integers(upper),
        )
        if found.exists:
            return list(found.flows.tolist())
        return frozenset(itertools.compress(self.nodes, found.cut))

    def twice_support(self, phi: list[int], *, as_printed: bool = False) -> list[int]:
        """2ψ on `edges`, by (25). On E_− it is negated, as (21) needs; `as_printed` does not."""
        return [
            (phi[2 * e] + phi[2 * e + 1]) * (-1 if edge.original is None and not as_printed else 1)
            for e, edge in enumerate(self.edges)
        ]

    def is_feasible_support(self, twice_psi: list[int]) -> bool:
        """Conditions (19) to (24)."""
        around: dict[Copy, int] = defaultdict(int)
        for (u, v, e), amount in zip(self.edges, twice_psi, strict=True):
            around[u] += amount
            around[v] += amount
            if e is None:
                if amount > 0:
                    return False
            elif (
                not 2 * self._capacities[e] * bool(self._stretch[e])
                <= amount
                <= 2 * self._capacities[e]
            ):
                return False
        for s, r in self._demands.items():
            sent = -around.pop((s, s), 0)
            if sent < 2 * r or (self._heights[s] and sent > 2 * r):
                return False
        return not any(around.values())

    def paths(self, twice_psi: list[int]) -> Iterator[tuple[int, list[int], int]]:
        """f^ψ, by alternating paths: each one's first terminal, its edges, and twice its value."""
        left = list(map(abs, twice_psi))
        at: dict[tuple[Copy, bool], list[int]] = defaultdict(list)
        for number, (u, v, e) in enumerate(self.edges):
            at[u, e is None].append(number)
            at[v, e is None].append(number)
        for s in self._demands:
            while any(left[number] for number in at[(s, s), True]):
                here, route = (s, s), list[int]()
                while not route or here[0] != here[1]:
                    number = next(n for n in at[here, len(route) % 2 == 0] if left[n])
                    u, v, _ = self.edges[number]
                    here = v if here == u else u
                    route.append(number)
                amount = min(left[number] for number in route)
                for number in route:
                    left[number] -= amount
                yield s, [e for n in route if (e := self.edges[n].original) is not None], amount

    def kappa(self, cut: Set[Node]) -> int | None:
        """κ(X), or None for −∞."""
        leaving = [arc.upper for arc in self.arcs if arc.tail in cut and arc.head not in cut]
        entering = [arc.lower for arc in self.arcs if arc.head in cut and arc.tail not in cut]
        return None if None in leaving else sum(entering) - sum(filter(None, leaving))

    def halves(self, cut: Iterable[Node]) -> tuple[frozenset[Node], frozenset[Node]]:
        """X ∩ V_I and X ∩ V_F. White vertices have odd heights."""
        white = frozenset(node for node in cut if self._heights[node[0][0]] % 2)
        return white, frozenset(cut) - white

    def moved(self, cut: Set[Node]) -> Potential | None:
        """p^X by (26), or None if X is not movable."""
        rays, heights = self.p.rays.copy(), self.p.heights.copy()
        for i, copies in self.copies.items():
            part = {node for node in cut if node[0][0] == i}
            chosen = [u for u in copies if part == {(v, 1 if v == u else -1) for v in copies}]
            if part and not chosen:
                return None
            for _, superscript in chosen:
                heights[i] += -1 if superscript == O else 1
                rays[i] = rays[i] if superscript == O else superscript
        return None if (heights < 0).any() else self.instance.potential(rays, heights)
