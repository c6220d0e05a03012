"""What Sections 2.1 and 2.2 say in the same words of both kinds of grid."""

from __future__ import annotations

import itertools
from typing import Any

import networkx as nx
from sympy import oo

from lconvex.properties import Formula, exists, forall, implies, l_convex, premise, submodular
from lconvex.structures import Space
from lconvex.structures.posets.space import Point


def neighbourhood(space: Space, x: Point) -> list[Point]:
    """I_x ∪ F_x."""
    return list(dict.fromkeys([*space.ideal(x), *space.filter(x)]))


def improves_locally(space: Space, g: Any) -> Formula:
    """If g is L-convex and x ∈ dom g is no minimiser, g(y) < g(x) for some y ∈ I_x ∪ F_x."""

    def improvable(x: Point, rivals: Any) -> Formula:
        return exists(rivals, lambda y: g(y) < g(x))

    def at(x: Point) -> Formula:
        return implies(
            premise("in_domain", g(x) < oo) & premise("not_minimiser", improvable(x, space)),
            improvable(x, neighbourhood(space, x)),
        )

    return implies(premise("l_convex", l_convex(g)), forall(space, at))


def locally_submodular(space: Space, g: Any) -> Formula:
    """If g is L-convex, it is submodular on F_x and on I_x for every x ∈ dom g."""

    def at(x: Point) -> Formula:
        return implies(
            premise("in_domain", g(x) < oo),
            submodular(g.restrict(space.filter(x))) & submodular(g.restrict(space.ideal(x))),
        )

    return implies(premise("l_convex", l_convex(g)), forall(space, at))


def midpoints_are_square_operations(space: Space, x: Point) -> Formula:
    """(•, ∘) is (⊓, ⊔) in the filter of x, and (⊔, ⊓) in its ideal."""
    above, below = space.filter(x), space.ideal(x)
    return forall(
        space.midpoints(p, q) == (above.square_meet(p, q), above.square_join(p, q))
        for p, q in itertools.product(above, repeat=2)
    ) & forall(
        space.midpoints(p, q) == (below.square_join(p, q), below.square_meet(p, q))
        for p, q in itertools.product(below, repeat=2)
    )


def localisations(diagram: nx.DiGraph, x: Point) -> tuple[nx.DiGraph, nx.DiGraph]:
    """The Hasse diagrams of F_x and of I_x reversed, cut from that of the whole space."""
    above, below = ({x, *reach(diagram, x)} for reach in (nx.descendants, nx.ancestors))
    return diagram.subgraph(above).copy(), diagram.subgraph(below).reverse()


def is_isomorphic(diagram: nx.DiGraph, model: Space) -> bool:
    other = model.hasse_diagram()
    return bool(nx.faster_could_be_isomorphic(diagram, other) and nx.is_isomorphic(diagram, other))
