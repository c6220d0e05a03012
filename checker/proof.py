"""Replays a proof that a statement's negation is contradictory. Each step adds a clause:

["linear", literals, multipliers]   these inequalities cannot all hold (Farkas' lemma)
["unit", literals]                  one of these holds, by unit propagation
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from .clauses import Clause, Clauses, Row
from .reading import Number, RejectedError, literal, number, require
from .statement import Statement


def replay(statement: Statement, proof: list[Any]) -> None:
    """Return if the proof shows the statement, and raise `RejectedError` otherwise."""
    clauses = Clauses(statement)
    known = _Propagator()
    for fact in [*clauses.facts, -statement.root]:
        known.add([fact])
    for group in clauses.defining:
        for clause in group:
            known.add(clause)
    for count, step in enumerate(proof, 1):
        try:
            known.add(_justified(step, clauses, known))
        except RejectedError as error:
            raise RejectedError(f"step {count}: {error}") from None
    require(known.contradiction, "the proof ends without a contradiction")


def _justified(step: Any, clauses: Clauses, known: _Propagator) -> Clause:
    match step:
        case ["linear", list(atoms), list(multipliers)] if len(atoms) == len(multipliers):
            literals = [literal(atom, clauses.last) for atom in atoms]
            require(all(abs(atom) in clauses.rows for atom in literals), "not an inequality")
            require(
                contradicts(clauses.rows, literals, list(map(number, multipliers))),
                "the inequalities do not add up to a contradiction",
            )
            return [-atom for atom in literals]
        case ["unit", list(parts)]:
            clause = [literal(part, clauses.last) for part in parts]
            require(known.implies(clause), "the clause does not follow by unit propagation")
            return clause
    raise RejectedError("not a step of a known form")


def contradicts(
    rows: Mapping[int, Row], literals: Sequence[int], multipliers: Sequence[Number]
) -> bool:
    """Whether the weighted sum reads c ≤ 0 with c > 0, or 0 < 0. A negated row is strict."""
    total: dict[int, Number] = defaultdict(int)
    for atom, multiplier in zip(literals, multipliers, strict=True):
        if multiplier <= 0:
            return False
        for variable, coefficient in rows[abs(atom)].items():
            total[variable] += (multiplier if atom > 0 else -multiplier) * coefficient
    constant = total.pop(0, 0)
    strict = any(atom < 0 for atom in literals)
    return not any(total.values()) and (constant > 0 or (strict and constant == 0))


class _Propagator:
    """Unit propagation. A clause is looked at when one of its first two literals turns false."""

    def __init__(self) -> None:
        self.contradiction = False
        self._true: set[int] = set()
        self._watching: dict[int, list[Clause]] = defaultdict(list)

    def add(self, clause: Clause) -> None:
        if any(part in self._true for part in clause):
            return
        open_parts = [part for part in dict.fromkeys(clause) if -part not in self._true]
        if len(open_parts) >= 2:
            self._watching[open_parts[0]].append(open_parts)
            self._watching[open_parts[1]].append(open_parts)
        elif not open_parts or self._conflicts(open_parts, []):
            self.contradiction = True

    def implies(self, clause: Clause) -> bool:
        assumed: list[int] = []
        conflict = self.contradiction or self._conflicts([-part for part in clause], assumed)
        self._true.difference_update(assumed)
        return conflict

    def _conflicts(self, units: list[int], trail: list[int]) -> bool:
        """Make the units true, with all that follows, and note each new literal in `trail`."""
        true = self._true
        for unit in units:
            if -unit in true:
                return True
            if unit in true:
                continue
            true.add(unit)
            trail.append(unit)
            watchers, self._watching[-unit] = self._watching[-unit], []
            for clause in watchers:
                if clause[0] == -unit:
                    clause[0], clause[1] = clause[1], clause[0]
                if clause[0] not in true:
                    for i in range(2, len(clause)):
                        if -clause[i] not in true:
                            clause[1], clause[i] = clause[i], clause[1]
                            break
                    else:
                        units.append(clause[0])
                self._watching[clause[1]].append(clause)
        return False
