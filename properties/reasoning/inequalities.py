"""Whether some of a statement's linear inequalities can hold together, and Farkas' proof if not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lconvex.checker.clauses import Row
from lconvex.checker.proof import contradicts

from . import lp


class Farkas(NamedTuple):
    atoms: list[int]
    multipliers: list[int]


class Inequalities:
    """One warm LP over all the rows, of which each call switches some on.

    A literal asks for row ≤ 0, and its negation for row > 0. With constants multiplied by a
    variable t ≥ 1 the system is a cone, so that row > 0 can be asked as row ≥ 1.
    """

    def __init__(self, rows: dict[int, Row]) -> None:
        self._rows = rows
        self._place = {atom: place for place, atom in enumerate(rows)}
        variables = sorted({0, *(variable for row in rows.values() for variable in row)})
        column = {variable: place for place, variable in enumerate(variables)}
        self._scaled = [
            {column[v]: float(c / scale) for v, c in row.items() if c}
            for row in rows.values()
            for scale in [lp.magnitude(row)]
        ]
        self._lp = lp.new_lp(len(variables), self._scaled)
        self._lp.changeColBounds(0, 1, lp.UNBOUNDED)
        self._loaded: set[int] = set()
        self._point = [1.0] + [0.0] * (len(variables) - 1)

    def looks_true(self, literal: int) -> bool:
        """Whether the literal holds at the last point that HiGHS found."""
        point = self._point
        value = sum([c * point[v] for v, c in self._scaled[self._place[abs(literal)]].items()])
        return (value < 1e-6) == (literal > 0)

    def refute(self, literals: Sequence[int]) -> Farkas | None:
        """An exact proof that the literals cannot all hold. None is only HiGHS's opinion."""
        self._load(set(literals))
        answer = lp.outcome(self._lp)
        if answer == "feasible":
            self._point = self._lp.getSolution().col_value
            return None
        _, has_ray, ray = self._lp.getDualRay()
        if answer == "infeasible" and has_ray:
            weights = np.abs(ray[[self._place[abs(literal)] for literal in literals]])
            used = np.flatnonzero(weights > 1e-9 * weights.max()).tolist()
            atoms = [literals[i] for i in used]
            rounded = zip(atoms, lp.nearby_fractions(weights[used].tolist()), strict=True)
            multipliers = lp.primitive([w / lp.magnitude(self._rows[abs(a)]) for a, w in rounded])
            if contradicts(self._rows, atoms, multipliers):
                return Farkas(atoms, multipliers)
            if proof := self.refute_exactly(atoms):
                return proof
        return self.refute_exactly(literals)

    def refute_exactly(self, literals: Sequence[int]) -> Farkas | None:
        """The same with z3, which solves for the multipliers. None means that there are none."""
        sums: dict[int, Row] = defaultdict(dict)
        for place, literal in enumerate(literals):
            for variable, coefficient in self._rows[abs(literal)].items():
                sums[variable][place] = coefficient if literal > 0 else -coefficient
        constant = sums.pop(0, {})
        slack = {i: constant.get(i, 0) + (literal < 0) for i, literal in enumerate(literals)}
        system = [(constant, ">="), (slack, ">"), *((row, "=") for row in sums.values())]
        system += [({place: 1}, ">=") for place in range(len(literals))]
        solution = lp.exact_solution(len(literals), system)
        if solution is None:
            return None
        used = [place for place, weight in enumerate(solution) if weight]
        return Farkas([literals[i] for i in used], lp.primitive([solution[i] for i in used]))

    def _load(self, literals: set[int]) -> None:
        bounds = {abs(old): (-lp.UNBOUNDED, lp.UNBOUNDED) for old in self._loaded - literals}
        for new in literals - self._loaded:
            bounds[abs(new)] = (-lp.UNBOUNDED, 0) if new > 0 else (1, lp.UNBOUNDED)
        self._loaded = literals
        if bounds:
            atoms = sorted(bounds, key=self._place.__getitem__)
            places = np.array([self._place[atom] for atom in atoms], dtype=np.int32)
            lower, upper = np.array([bounds[atom] for atom in atoms], dtype=np.float64).T.copy()
            self._lp.changeRowsBounds(len(atoms), places, lower, upper)
