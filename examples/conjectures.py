"""Three conjectures. The first and the last are false."""

from lconvex.properties import claim, families, forall, implies, l_convex, minimum, premise
from lconvex.structures import is_median


@claim(over=families.tree_grids)
def minimum_is_l_convex(space, f, g):
    """The pointwise minimum of two L-convex functions is L-convex."""
    return implies(l_convex(f) & l_convex(g), l_convex(minimum(f, g)))


@claim(over=families.tree_grids)
def minimisers_are_closed_under_midpoints(space, g):
    """Both midpoints of two minimisers of an L-convex function are minimisers."""
    least = {x: forall(space, lambda y, x=x: g(x) <= g(y)) for x in space}

    def closed_at(x):
        return forall(
            space,
            lambda y: implies(least[x] & least[y], forall(least[z] for z in space.midpoints(x, y))),
        )

    return implies(premise("convex", l_convex(g)), forall(space, closed_at))


@claim(over=families.orientable_modular_graphs)
def orientable_modular_graphs_are_median(graph):
    """Every orientable modular graph is a median graph."""
    return is_median(graph)
