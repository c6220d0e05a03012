"""Checks of L-convexity and submodularity that return the violated inequality."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, TooLargeError
from ..posets.space import MAX_PAIRED_POINTS, Operations, Point
from ..values import Exact, Infinity, Value, as_value
from .function import Function, SumOfTerms


@dataclass(frozen=True)
class Violation:
    """A failure of f(x) + f(y) ≥ Σ weights[u] · f(u). `left` and `right` are the two sides."""

    x: Point
    y: Point
    weights: dict[Point, Value]
    left: Value
    right: Value

    def __str__(self) -> str:
        return self.describe("f")

    def describe(self, name: str) -> str:
        """The failure with both sides, for a function of this name."""
        pair = f"{applied(name, self.x)} + {applied(name, self.y)}"
        others = " + ".join(
            ("" if weight == 1 else f"{weight}·") + applied(name, u)
            for u, weight in self.weights.items()
        )
        return f"{pair} = {self.left} < {'∞' if self.right.is_infinite else self.right} = {others}"


def applied(name: str, x: Point) -> str:
    """`name(x)` as it is printed: a tuple loses its own parentheses."""
    return f"{name}({', '.join(map(repr, x)) if isinstance(x, tuple) and x else repr(x)})"


def is_l_convex(g: Function) -> bool:
    """Whether g(x) + g(y) ≥ g(x • y) + g(x ∘ y) for all x and y.

    >>> import networkx as nx
    >>> from lconvex.structures import TreeGrid
    >>> grid = TreeGrid(nx.path_graph(3), 2)
    >>> is_l_convex(Function(grid, lambda x: abs(x[0] - x[1])))
    True
    >>> is_l_convex(Function(grid, lambda x: -abs(x[0] - x[1])))
    False
    """
    return l_convexity_violation(g) is None


def is_submodular(f: Function) -> bool:
    """Whether f(p) + f(q) ≥ f(p ⊓ q) + f(p ⊔ q) for all p and q.

    On products of `Star` this is k-submodularity, and of `TwistedStar` (k,l)-submodularity.

    >>> from lconvex.structures import Star
    >>> is_submodular(Function(Star(2), {0: 0, 1: -1, 2: 1}))
    True
    >>> is_submodular(Function(Star(2), {0: 0, 1: -1, 2: 0}))
    False
    """
    return submodularity_violation(f) is None


def l_convexity_violation(g: Function) -> Violation | None:
    """A midpoint inequality that g breaks, or None if it is L-convex.

    >>> from lconvex.structures import ZigzagTree
    >>> print(l_convexity_violation(Function(ZigzagTree([(0, 1), (1, 2)]), lambda v: v % 2)))
    f(0) + f(2) = 0 < 2 = 2·f(1)
    """
    return violation_of(g, "midpoints")


def submodularity_violation(f: Function) -> Violation | None:
    """A submodular inequality that f breaks, or None if it is submodular."""
    return violation_of(f, "squares")


def violation_of(f: Function, operations: Operations) -> Violation | None:
    if not isinstance(f, Function):
        raise InputError(
            f"expected a Function(space, values), not a {type(f).__name__}; "
            "inside a claim, write l_convex(g) or submodular(g)"
        )
    if isinstance(f, SumOfTerms) and f.space.size > MAX_PAIRED_POINTS:
        _require_good_terms(f, operations)
        return None
    table = f.space._table(operations)
    points = list(f.space._index)
    values = [f._exact(x) for x in points]
    numbers, finite = _integers(values)
    for i in np.flatnonzero(finite):
        lower, upper = table[i, :, 0], table[i, :, 1]
        broken = finite & (numbers[i] + numbers < numbers[lower] + numbers[upper])
        if broken.any():
            j = int(broken.argmax())
            a, b = table[i, j]
            weights = {points[k]: as_value(2 if a == b else 1) for k in (a, b)}
            sides = as_value(values[i] + values[j]), as_value(values[a] + values[b])
            return Violation(points[i], points[j], weights, *sides)
    return None


def _require_good_terms(f: SumOfTerms, operations: Operations) -> None:
    """The inequalities add, so good terms make a good sum. A bad term decides nothing."""
    for factor in set(f.space.factors):
        if not (factor.has_midpoints if operations == "midpoints" else factor.has_squares):
            factor._table(operations)
    for number, (scope, term) in enumerate(f.terms):
        if violation := violation_of(term, operations):
            raise TooLargeError(
                f"cannot decide: term {number}, on the coordinates {scope}, has {violation}. "
                f"Other terms may make up for that, but the whole sum can be checked on "
                f"{MAX_PAIRED_POINTS:,} points at most"
            )


def _integers(values: list[Exact]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The values over one denominator, with ∞ as a number that no finite sum of two reaches."""
    finite = [value for value in values if not isinstance(value, Infinity)]
    scale = math.lcm(*(value.denominator for value in finite))
    huge = 3 * max((abs(int(value * scale)) for value in finite), default=0) + 1
    numbers = [huge if isinstance(value, Infinity) else int(value * scale) for value in values]
    array = np.array(numbers, dtype=np.int64 if huge < 2**61 else object)
    return array, np.array([number != huge for number in numbers], dtype=np.bool_)
