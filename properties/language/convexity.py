"""The survey's notions as formulas: L-convex, submodular, chain-connected."""

from __future__ import annotations

import itertools
from typing import Any

from lconvex.structures import Function, Space
from lconvex.structures.functions.convexity import violation_of
from lconvex.structures.posets.space import Operations
from lconvex.structures.values import INFINITY

from .errors import ClaimError
from .formulas import Constant, Formula, Named, exists, forall
from .functions import Pointwise, as_pointwise
from .terms import Comparison


def l_convex(g: Any) -> Formula:
    """g(x) + g(y) ≥ g(x • y) + g(x ∘ y) for all x and y, on a piece of a building.

    The function that is ∞ everywhere is L-convex.
    """
    return _all_pairs(g, "midpoints", "L-convex")


def submodular(f: Any) -> Formula:
    """f(p) + f(q) ≥ f(p ⊓ q) + f(p ⊔ q) for all p and q, on a polar space or a piece of one.

    For a localisation write `submodular(g.restrict(space.filter(x)))`.
    """
    return _all_pairs(f, "squares", "submodular")


def _all_pairs(function: Any, operations: Operations, adjective: str) -> Formula:
    f = as_pointwise(function)
    space = _space_of(f, adjective)
    words = f"{f.name} is {adjective}"
    if isinstance(function, Function):
        return Named(words, _decided(function, operations, "f", symbolic=False))
    table = space._table(operations)
    terms = [f(x) for x in space]
    symbolic = any(term.coefficients for term in terms)
    if all(term.value is not None for term in terms):
        # With values at hand the checker for plain functions decides: it is faster, and a
        # second opinion on the inequalities below.
        known = Function(space, lambda x: f(x).value)
        return Named(words, _decided(known, operations, f.name, symbolic=symbolic))
    places = table.tolist()
    inequalities = [
        Comparison(terms[i] + terms[j], "≥", terms[a] + terms[b])
        for i, j in itertools.combinations(range(len(terms)), 2)
        for a, b in [places[i][j]]
        if {a, b} != {i, j}
    ]
    return Named(words, forall(inequalities or [Constant(True, symbolic=symbolic)]))


def _decided(f: Function, operations: Operations, name: str, symbolic: bool) -> Formula:
    violation = violation_of(f, operations)
    name = name if name.isidentifier() else f"[{name}]"
    return Constant(not violation, violation.describe(name) if violation else "", symbolic=symbolic)


def chain_connected(g: Any) -> Formula:
    """Any two points of dom g are joined by a sequence of comparable points inside dom g.

    >>> from lconvex.structures import ZigzagTree
    >>> path = ZigzagTree([(0, 1), (1, 2)])
    >>> bool(chain_connected(Function(path, {0: 0, 1: 0, 2: "inf"})))
    True
    >>> bool(chain_connected(Function(path, {0: 0, 1: "inf", 2: 0})))
    False
    """
    f = as_pointwise(g)
    space = _space_of(f, "chain-connected")
    space._refuse_past(MAX_CONNECTED_POINTS, "write out the connectivity of")
    points = list(space)
    comparable = {x: [y for y in points if space._leq(x, y) or space._leq(y, x)] for x in points}
    inside = {x: f(x) < INFINITY for x in points}
    # Spread from the first point of the domain, one step a round.
    reached = {
        x: forall([inside[x], *(~inside[y] for y in points[:i])]) for i, x in enumerate(points)
    }
    for _ in points[1:]:
        reached = {x: inside[x] & exists(reached[y] for y in comparable[x]) for x in points}
    connected = forall(~inside[x] | reached[x] for x in points)
    if connected.truth is False:
        start = next((x for x in points if inside[x].truth), None)
        apart = next(x for x in points if inside[x].truth and reached[x].truth is False)
        reason = f"no sequence inside the domain joins {start!r} and {apart!r}"
        connected = Constant(False, reason, symbolic=connected.symbolic)
    return Named(f"dom {f.name} is chain-connected", connected)


MAX_CONNECTED_POINTS = 500


def _space_of(f: Pointwise, adjective: str) -> Space:
    if not isinstance(f.space, Space):
        raise ClaimError(
            f"a function on a {type(f.space).__name__} cannot be {adjective}; "
            "that needs an ordered space, such as a TreeGrid"
        )
    return f.space
