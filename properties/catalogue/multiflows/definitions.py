"""The notions of Section 3.1 by their definitions and by listing, to hold the solver against."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import wraps
from typing import Any

import numpy as np

from lconvex.properties.language.formulas import Constant
from lconvex.solvers.errors import SolverError
from lconvex.solvers.flows.maxflow import Integers, integers
from lconvex.solvers.multiflow.instance import CENTRE, Instance, Place, Potential
from lconvex.structures import TooLargeError
from lconvex.structures.networks import DemandNetwork

MAX_LISTED = 5_000_000

Point = tuple[Place, ...]
Choices = Sequence[Sequence[Place]]


def runs_the_solver(text: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A solver that fails its own check refutes the claim, and does not merely stop it."""

    @wraps(text)
    def guarded(network: Any) -> Any:
        try:
            return text(network)
        except SolverError as error:
            return Constant(False, str(error))

    return guarded


def steps(x: Place, y: Place) -> int:
    """The number of edges between two vertices of the star, which is 2d."""
    return abs(x[1] - y[1]) if x[0] == y[0] else x[1] + y[1]


def star(terminals: Iterable[int], height: int) -> list[Place]:
    return [CENTRE, *itertools.product(terminals, range(1, height + 1))]


def places(size: int, terminals: Sequence[int], height: int) -> Choices:
    """Where each node may lie in a potential of at most this height."""
    return [star([i] if i in terminals else terminals, height) for i in range(size)]


def near(network: DemandNetwork, p: Point, radius: int) -> Choices:
    """The potentials within d_Δ ≤ radius of p."""
    top = radius + max(height for _, height in p)
    everywhere = places(len(network), list(network.demands), top)
    return [[y for y in ys if steps(x, y) <= radius] for x, ys in zip(p, everywhere, strict=True)]


def ideal_and_filter(network: DemandNetwork, p: Point) -> list[Choices]:
    """The potentials of I_p and of F_p. White vertices move in the first, black in the second."""
    pairs = list(zip(p, near(network, p, 1), strict=True))
    return [[ys if x[1] % 2 == parity else [x] for x, ys in pairs] for parity in (1, 0)]


def least_omega(network: DemandNetwork, choices: Choices) -> Fraction:
    """The minimum of ω over a product of sets of vertices."""
    shape = [len(options) for options in choices]
    if math.prod(shape) > MAX_LISTED or len(shape) > 30:
        raise TooLargeError(f"listing the potentials is past the limit of {MAX_LISTED:,}")
    numbers = [x for edge in network.edges for x in edge] + list(network.demands.values())
    kind = np.int64 if max(numbers, default=0) < 2**16 else object
    table = np.zeros(shape, dtype=kind)
    rays, heights = (
        np.meshgrid(
            *(np.array([x[k] for x in xs], kind) for xs in choices), indexing="ij", sparse=True
        )
        for k in (0, 1)
    )
    for s, demand in network.demands.items():
        table -= demand * heights[s]
    for u, v, cost, capacity in network.edges:
        apart = np.where(rays[u] == rays[v], abs(heights[u] - heights[v]), heights[u] + heights[v])
        table += capacity * np.maximum(apart - 2 * cost, 0)
    return Fraction(int(table.min()), 2)


def omega(network: DemandNetwork, p: Point) -> Fraction:
    penalty = sum(c * max(steps(p[u], p[v]) - 2 * a, 0) for u, v, a, c in network.edges)
    return Fraction(penalty - sum(r * p[s][1] for s, r in network.demands.items()), 2)


def point_of(potential: Mapping[int, tuple[Any, Any]]) -> Point:
    return tuple((ray, int(2 * far)) if far else CENTRE for ray, far in potential.values())


def instance_of(network: DemandNetwork) -> Instance:
    """The network just as it is, with no capacity cut down."""
    first, second, costs = (integers(edge[k] for edge in network.edges) for k in range(3))
    count, demands = len(network.edges), network.demands
    amounts = integers([*(edge[3] for edge in network.edges), *demands.values()], summed=True)
    terminals = integers(demands)
    return Instance(len(network), first, second, costs, amounts[:count], terminals, amounts[count:])


def network_of(instance: Instance) -> DemandNetwork:
    columns = instance.first, instance.second, instance.costs, instance.capacities
    demands = zip(instance.terminals.tolist(), instance.demands.tolist(), strict=True)
    return DemandNetwork(
        instance.size, zip(*(c.tolist() for c in columns), strict=True), dict(demands)
    )


def potential_of(instance: Instance, p: Point) -> Potential:
    rays: Integers = np.array([ray for ray, _ in p])
    return instance.potential(rays, integers(height for _, height in p))


def spread(network: DemandNetwork, count: int) -> list[Point]:
    """At most `count` potentials of height up to 4, evenly spaced in the list of them all."""
    choices = places(len(network), list(network.demands), 4)
    shape = [len(options) for options in choices]
    total = math.prod(shape)
    stride = next(s for s in itertools.count(total // count + 1) if math.gcd(s, total) == 1)
    points = []
    for number in range(0, total, stride):
        digits = [number // math.prod(shape[:i]) % base for i, base in enumerate(shape)]
        points.append(tuple(options[d] for options, d in zip(choices, digits, strict=True)))
    return points


def isolating_sets(network: DemandNetwork) -> Iterator[tuple[int, set[int]]]:
    """Each terminal s with each X such that X ∩ S = {s}."""
    others = [i for i in range(len(network)) if i not in network.demands]
    if 2 ** len(others) > MAX_LISTED:
        raise TooLargeError(f"listing the cuts is past the limit of {MAX_LISTED:,}")
    for s, count in itertools.product(network.demands, range(len(others) + 1)):
        yield from ((s, {s, *rest}) for rest in itertools.combinations(others, count))


def by_number(amounts: Mapping[tuple[int, ...], Any]) -> dict[int, Fraction]:
    """A solver's amounts on edges, by the edges' places in the network."""
    return {key: Fraction(x) for (*_, key), x in amounts.items()}


def cost_of(network: DemandNetwork, u: Mapping[int, Fraction]) -> Fraction:
    return sum((network.edges[e][2] * amount for e, amount in u.items()), Fraction())


def covers_the_cuts(network: DemandNetwork, u: Mapping[int, Fraction]) -> bool:
    """0 ≤ u ≤ c, and (13)."""
    edges, demands = network.edges, network.demands
    return all(0 <= amount <= edges[e][3] for e, amount in u.items()) and all(
        sum(x for e, x in u.items() if (edges[e][0] in side) != (edges[e][1] in side)) >= demands[s]
        for s, side in isolating_sets(network)
    )


def cut_dual_value(network: DemandNetwork, p: Point) -> Fraction:
    """The LP-dual of FTB, at π_X = 1/2 for each level set X of p that holds its terminal."""
    sets = [
        (s, {i for i, (ray, height) in enumerate(p) if ray == s and height >= level})
        for s in network.demands
        for level in range(1, p[s][1] + 1)
    ]
    crossed = [sum((u in side) != (v in side) for _, side in sets) for u, v, *_ in network.edges]
    penalty = sum(
        c * max(n - 2 * a, 0) for n, (*_, a, c) in zip(crossed, network.edges, strict=True)
    )
    return Fraction(sum(network.demands[s] for s, _ in sets) - penalty, 2)


def cost_if_feasible(
    network: DemandNetwork, paths: Iterable[tuple[int, Sequence[int], Fraction]]
) -> Fraction | None:
    """The cost of (first node, edges, value) triples, if they are an r-feasible multiflow."""
    loads: dict[int, Fraction] = {}
    served: dict[int, Fraction] = defaultdict(Fraction)
    for start, edges, value in paths:
        end = start
        for e in edges:
            if end not in network.edges[e][:2]:
                return None
            end, loads[e] = sum(network.edges[e][:2]) - end, loads.get(e, 0) + value
        if value < 0 or start == end or not {start, end} <= set(network.demands):
            return None
        served[start] += value
        served[end] += value
    fits = all(load <= network.edges[e][3] for e, load in loads.items())
    enough = all(served[s] >= r for s, r in network.demands.items())
    return cost_of(network, loads) if fits and enough else None
