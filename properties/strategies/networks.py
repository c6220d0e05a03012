"""Strategies for the solvers' instances."""

from __future__ import annotations

from hypothesis import strategies as st

from lconvex.structures.networks import DemandNetwork
from lconvex.structures.posets.space import whole_number

from ..enumeration.networks import feasible


def demand_networks(*, max_size: int = 9) -> st.SearchStrategy[DemandNetwork]:
    """Feasible instances of the multiflow problem, whose optimum is often fractional.

    Each has a cycle of nearly equal costs through an odd number of terminals, where the size
    allows. The other nodes and edges hang on it or cross it.
    """
    return _networks(whole_number("max_size", max_size, 2))


@st.composite
def _networks(draw: st.DrawFn, max_size: int) -> DemandNetwork:
    size = draw(st.integers(min(3, max_size), max_size))
    ring = draw(st.sampled_from(range(3, size + 1, 2))) if size > 2 else 2
    nodes, capacities = st.integers(0, size - 1), st.sampled_from([1, 1, 2, 3])
    base = draw(st.integers(1, 3))
    near, any_cost = st.sampled_from([base, base, base + 1]), st.integers(1, 5)
    edges = [(i, (i + 1) % ring, draw(near), draw(capacities)) for i in range(ring)]
    demands = {s: draw(st.sampled_from([1, 1, 1, 1, 1, 3, 2, 0])) for s in range(ring)}
    for node in range(ring, size):
        anchor = draw(st.integers(0, node - 1))
        edges.append((anchor, node, draw(any_cost), draw(capacities)))
        role = draw(st.sampled_from(["junction", "heir", "terminal"]))
        if role == "heir" and anchor in demands:
            # The ring is then reached through a nonterminal.
            demands[node] = demands.pop(anchor)
        elif role == "terminal":
            demands[node] = draw(st.integers(0, 2))
    edges += draw(st.lists(st.tuples(nodes, nodes, any_cost, capacities), max_size=size))
    return feasible(size, edges, demands)
