"""A symplectic basis that is adapted to two chains of lattices, found through p-adic norms.

A vertex L of the building lies in the periodic chain ... ⊆ p·L ⊆ p·L* ⊆ L ⊆ L* ⊆ ..., whose members
are L(j) for j = 2, 1, 0, -1. The level of a vector is the greatest j with the vector in L(j).
The mean level over a chain of vertices is the logarithm of a self-dual norm, and a basis that
splits this norm splits each of the lattices.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .lattices import Vector


def pairing(x: Vector, y: Vector) -> int:
    n = len(x) // 2
    return sum([x[i] * y[n + i] - x[n + i] * y[i] for i in range(n)])


def valuation(number: int, p: int) -> int:
    """The exponent of p in a number other than 0."""
    count = 0
    while number % p == 0:
        number, count = number // p, count + 1
    return count


class Vertex(NamedTuple):
    """A lattice L, by vectors that span p^h·L and p^h·L*."""

    p: int
    h: int
    spanning: list[Vector]
    dual_spanning: list[Vector]

    def level(self, x: Vector) -> int:
        # x lies in p^k·L just if p^k divides its pairings with L*, and the same for L* with L.
        own, dual = (
            valuation(math.gcd(*(pairing(x, y) for y in others)), self.p) - self.h
            for others in (self.dual_spanning, self.spanning)
        )
        return max(2 * own, 2 * dual - 1)


def adapted_basis(first: Sequence[Vertex], second: Sequence[Vertex]) -> list[tuple[Vector, Vector]]:
    """Pairs (e, f) that span orthogonal planes and split every lattice of both chains."""

    def level(chain: Sequence[Vertex], x: Vector) -> Fraction:
        return Fraction(sum(vertex.level(x) for vertex in chain), len(chain))

    p = first[0].p
    spanning = (x for v in [*first, *second] for x in [*v.spanning, *v.dual_spanning])
    vectors = _directions(list(spanning))
    basis = []
    while vectors:
        # e is where the two norms differ most, and f its best partner under the second norm.
        # Then f is that under the first norm too, so the plane splits off from both.
        levels = {x: level(second, x) for x in vectors}
        e = max(vectors, key=lambda x: level(first, x) - levels[x])
        partners = [x for x in vectors if pairing(e, x)]
        f = min(partners, key=lambda x: 2 * valuation(pairing(e, x), p) - levels[x])
        basis.append((e, f))
        vectors = _directions([_projected(x, e, f) for x in vectors])
    return basis


def _projected(x: Vector, e: Vector, f: Vector) -> Vector:
    """A multiple of the part of x that is orthogonal to e and f."""
    scale, along_e, along_f = pairing(e, f), pairing(x, f), pairing(e, x)
    return tuple(scale * a - along_e * b - along_f * c for a, b, c in zip(x, e, f, strict=True))


def _directions(vectors: list[Vector]) -> list[Vector]:
    """The vectors other than 0, each divided by its content, once."""
    primitive = (tuple(a // math.gcd(*x) for a in x) for x in vectors if any(x))
    return list(dict.fromkeys(primitive))
