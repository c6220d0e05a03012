"""Products of S_k and S_{k,l} with k, l ≥ 2, up to isomorphism."""

from __future__ import annotations

from collections.abc import Iterator

from lconvex.structures import Product, Space, Star, TwistedStar

from .products import factorisations


def star_products(size: int) -> Iterator[Space]:
    for factors in factorisations(size, _irreducibles):
        if factors:
            yield Product(*factors) if len(factors) > 1 else factors[0]


def _irreducibles(size: int) -> Iterator[Space]:
    if size >= 3:
        yield Star(size - 1)
    for k in range(2, size):
        l = size // (k + 1) - 1
        # S_{2,2} is S_2 × S_2.
        if (k + 1) * (l + 1) == size and k <= l and l > 2:
            yield TwistedStar(k, l)


def is_star_product(structure: object) -> bool:
    if isinstance(structure, Product):
        return all(map(is_star_product, structure.factors))
    if isinstance(structure, TwistedStar):
        return min(structure.k, structure.l) >= 2
    return isinstance(structure, Star) and structure.k >= 2
