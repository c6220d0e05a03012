"""Products of S_k, S_{k,l} and classical polar spaces."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cache
from typing import Any

from lconvex.structures import (
    ClassicalPolarSpace,
    PolarSpace,
    Product,
    Space,
    Star,
    TwistedStar,
    is_polar_space,
)
from lconvex.structures.polar.classical import Kind, subspace_counts
from lconvex.structures.posets.poset import MAX_POSET_POINTS

from .oriented import as_modular_semilattices
from .products import products


def polar_spaces(size: int) -> Iterator[Space]:
    return products(size, _irreducibles)


def _irreducibles(size: int) -> Iterator[Space]:
    if size >= 3:
        yield Star(size - 1)
    for k in range(2, size):
        l = size // (k + 1) - 1
        # S_{2,2} is S_2 × S_2.
        if (k + 1) * (l + 1) == size and k <= l and l > 2:
            yield TwistedStar(k, l)
    yield from (classical(*parameters) for parameters, own in classical_sizes() if own == size)


classical = cache(ClassicalPolarSpace)


@cache
def classical_sizes() -> list[tuple[tuple[Kind, int, int], int]]:
    """The classical spaces of rank 2 or more with q ≤ 9, one of each shape, smallest first."""
    found: list[tuple[Kind, int, int]] = []
    for rank, q in itertools.product(range(2, 5), (2, 3, 4, 5, 7, 8, 9)):
        found += [("symplectic", 2 * rank - 1, q), ("elliptic", 2 * rank + 1, q)]
        # For even q, Q(2n, q) is W(2n - 1, q). And Q⁺(3, q) is S_{q+1,q+1}.
        found += [("parabolic", 2 * rank, q)] * (q % 2)
        found += [("hyperbolic", 2 * rank - 1, q)] * (rank > 2)
        found += [("hermitian", d, q) for d in (2 * rank - 1, 2 * rank) if q in (4, 9)]
    sizes = [(parameters, sum(subspace_counts(*parameters))) for parameters in found]
    return sorted((pair for pair in sizes if pair[1] <= MAX_POSET_POINTS), key=lambda p: p[1])


def is_member(structure: object) -> bool:
    if isinstance(structure, Product):
        return all(map(is_member, structure.factors))
    if isinstance(structure, ClassicalPolarSpace | PolarSpace):
        return True
    return isinstance(structure, Space) and structure._has_squares and is_polar_space(structure)


def as_polar_spaces(structure: Any) -> Iterator[PolarSpace]:
    for poset in filter(is_polar_space, as_modular_semilattices(structure)):
        yield PolarSpace._unchecked(poset._covers, poset)
