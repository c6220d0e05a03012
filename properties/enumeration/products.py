"""Products up to isomorphism, from their irreducible factors.

A finite connected poset is a product of irreducible ones in one way only (Hashimoto's theorem),
so the products are the multisets of factors.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from lconvex.structures import Product, Space

T = TypeVar("T")


def products(size: int, irreducibles: Callable[[int], Iterable[Space]]) -> Iterator[Space]:
    """The products with this many points, where one factor stands by itself."""
    for factors in factorisations(size, irreducibles):
        if factors:
            yield Product(*factors) if len(factors) > 1 else factors[0]


def factorisations(
    size: int, irreducibles: Callable[[int], Iterable[T]], least: int = 2
) -> Iterator[tuple[T, ...]]:
    """Each multiset of irreducibles, of at least `least` points each, with this product of sizes.

    Those with many small factors come first: they are few, and more often counterexamples.
    """
    if size == 1:
        yield ()
    for part in range(least, size + 1):
        if part == size:
            yield from ((factor,) for factor in irreducibles(size))
            continue
        count, rest = 0, size
        while rest % part == 0:
            count, rest = count + 1, rest // part
            for others in factorisations(rest, irreducibles, part + 1):
                alike = itertools.combinations_with_replacement(irreducibles(part), count)
                yield from (factors + others for factors in alike)
