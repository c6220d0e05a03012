"""Strategies for polar spaces, buildings and boxes: products, and convex pieces of them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sized
from typing import Any, TypeVar

from hypothesis import strategies as st

from lconvex.structures import (
    ConvexPiece,
    IntegerBox,
    Product,
    Space,
    Star,
    TreeGrid,
    TwistedProduct,
    TwistedStar,
    TwistedTreeGrid,
    ZigzagTree,
    zigzag_box,
)
from lconvex.structures.posets.space import whole_number

from ..enumeration.grids import BALL_SIZES, symplectic_ball
from ..enumeration.polar import classical, classical_sizes

S = TypeVar("S", bound=Sized)


def zigzag_trees(*, max_size: int = 10) -> st.SearchStrategy[ZigzagTree]:
    """Zigzag trees on 0, 1, ..., in either orientation."""
    return _trees(1, whole_number("max_size", max_size, 1))


def tree_grids(*, max_size: int = 27) -> st.SearchStrategy[TreeGrid]:
    """Products of zigzag trees, with at most `max_size` points."""
    if whole_number("max_size", max_size, 1) == 1:
        return _trees(1, 1).map(TreeGrid)
    return _factors(lambda room: _trees(2, room), 2, max_size).map(lambda f: TreeGrid.of(*f))


def twisted_tree_grids(*, max_size: int = 27) -> st.SearchStrategy[TwistedTreeGrid]:
    """Products of twisted products G ⊠ H, with at most `max_size` points. The least has 5."""
    factors = _factors(_twisted_products, 5, whole_number("max_size", max_size, 5))
    return factors.map(lambda f: TwistedTreeGrid.of(*f))


def polar_spaces(*, max_size: int = 31) -> st.SearchStrategy[Space]:
    """Products of S_k and S_{k,l} with k, l ≥ 2, and of classical polar spaces.

    The least has 3 points, and the least classical one that is none of the others has 31.
    """
    return _factors(_polar_factors, 3, whole_number("max_size", max_size, 3)).map(_product)


def buildings(*, max_size: int = 31) -> st.SearchStrategy[Space]:
    """Products of zigzag trees, twisted products and symplectic balls, and convex pieces of such.

    The least ball has 31 points.
    """
    if whole_number("max_size", max_size, 1) == 1:
        return _trees(1, 1)
    return _factors(_building_factors, 2, max_size).map(_product) | _pieces(max_size)


def zigzag_boxes(*, max_size: int = 27) -> st.SearchStrategy[TreeGrid]:
    """Boxes in the zigzag Z^n."""
    return _sides(max_size).map(lambda sides: zigzag_box(*sides))


def integer_boxes(*, max_size: int = 18) -> st.SearchStrategy[IntegerBox]:
    """Boxes in Z^n with its usual order."""
    return _sides(max_size).map(lambda sides: IntegerBox(*sides))


def _sides(max_size: int) -> st.SearchStrategy[list[range]]:
    def sides(room: int) -> st.SearchStrategy[range]:
        return st.builds(lambda n, a: range(a, a + n), st.integers(2, room), st.integers(-3, 3))

    return _factors(sides, 2, whole_number("max_size", max_size, 2))


def _product(factors: list[Space]) -> Space:
    return Product(*factors) if len(factors) > 1 else factors[0]


def _polar_factors(room: int) -> st.SearchStrategy[Space]:
    fitting = [parameters for parameters, size in classical_sizes() if size <= room]
    return _stars(room) | _any_of(fitting).map(lambda parameters: classical(*parameters))


def _building_factors(room: int) -> st.SearchStrategy[Space]:
    twisted = _twisted_products(room) if room >= 5 else st.nothing()
    balls = _any_of([parameters for parameters, size in BALL_SIZES.items() if size <= room])
    return st.one_of(_trees(2, room), twisted, balls.map(lambda key: symplectic_ball(*key)))


def _any_of(choices: list[Any]) -> st.SearchStrategy[Any]:
    return st.sampled_from(choices) if choices else st.nothing()


@st.composite
def _pieces(draw: st.DrawFn, room: int) -> Space:
    """The hull of a few points of a larger building. A point that would overfill it is left out."""
    building = draw(_factors(_building_factors, 2, max(4 * room, 31)).map(_product))
    piece = ConvexPiece(building, [draw(points(building))])
    for x in draw(st.lists(points(building), min_size=1, max_size=5)):
        larger = ConvexPiece.hull(building, [*piece, x])
        piece = larger if larger.size <= room else piece
    return piece


def points(space: Space) -> st.SearchStrategy[Any]:
    """Points of a space. A product is not listed."""
    if isinstance(space, Product):
        return st.tuples(*map(points, space.factors))
    return st.sampled_from(list(space))


@st.composite
def _trees(draw: st.DrawFn, least: int, most: int) -> ZigzagTree:
    size = draw(st.integers(least, most))
    edges = [(v - draw(st.integers(1, v)), v) for v in range(1, size)]
    return ZigzagTree(edges, black=draw(st.integers(0, min(1, size - 1))))


@st.composite
def _twisted_products(draw: st.DrawFn, room: int) -> TwistedProduct:
    # Trees of m ≤ n vertices give ((2m - 1)(2n - 1) + 1) / 2 points.
    first = draw(_trees(2, (math.isqrt(2 * room - 1) + 1) // 2))
    second = draw(_trees(first.size, ((2 * room - 1) // (2 * first.size - 1) + 1) // 2))
    return TwistedProduct(first, second)


@st.composite
def _stars(draw: st.DrawFn, room: int) -> Space:
    if room < 9 or not draw(st.booleans()):
        return Star(draw(st.integers(2, room - 1)))
    k = draw(st.integers(2, room // 3 - 1))
    return TwistedStar(k, draw(st.integers(2, room // (k + 1) - 1)))


@st.composite
def _factors(
    draw: st.DrawFn, factor: Callable[[int], st.SearchStrategy[S]], least: int, room: int
) -> list[S]:
    """Factors of at least `least` points each, whose product has at most `room` points."""
    most = next(count for count in itertools.count(1) if least ** (count + 1) > room)
    factors = []
    for left in reversed(range(draw(st.integers(1, most)))):
        factors.append(draw(factor(room // least**left)))
        room //= len(factors[-1])
    return factors
