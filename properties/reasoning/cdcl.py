"""Clause learning over a statement's own clauses, with the LP as its theory.

z3 is no use here: it rewrites a formula before it reasons, so its proofs speak of other atoms
and have steps that a small checker cannot replay. Each clause learnt here is a step as it stands.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

from lconvex.checker.clauses import Clauses
from lconvex.checker.reading import written
from lconvex.checker.statement import Statement

from .agenda import Agenda
from .inequalities import Farkas, Inequalities
from .smt import UndecidedError


class Clause(list[int]):
    """Literals, the first two of them watched. A derived clause has its step and its sources."""

    step: list[Any] | None = None
    sources: Sequence[Clause] = ()


def prove(statement: Statement) -> list[Any] | None:
    """The steps of a proof for the checker, or None if the statement is false."""
    solver = Solver(Clauses(statement), -statement.root)
    return None if solver.solve(exactly=True) else solver.proof()


class Solver:
    """Looks for an assignment that makes `goal` true, and as many `wishes` as it can, in order.

    Lists are indexed by literals: a negative one counts from the end.
    """

    def __init__(
        self, clauses: Clauses, goal: int, wishes: Sequence[int] = (), random: Random | None = None
    ) -> None:
        size = 2 * clauses.last + 1
        self._rows = clauses.rows
        self._true = [False] * size
        self._level = [0] * size
        self._reason: list[Clause | None] = [None] * size
        self._watching: list[list[Clause]] = [[] for _ in range(size)]
        self._trail: list[int] = []
        self._propagated = 0
        self._atoms: list[int] = []
        self._atoms_checked = 0
        self._marks: list[tuple[int, int]] = []
        self._derived: list[Clause] = []
        self._final: Clause | None = None
        self._inequalities = Inequalities(clauses.rows)
        self._agenda = Agenda(clauses, [goal, *clauses.facts], wishes, self._true, random)
        for group in [*clauses.defining, *([[fact]] for fact in [*clauses.facts, goal])]:
            for literals in group:
                self._add_given(Clause(dict.fromkeys(literals)))

    def _add_given(self, clause: Clause) -> None:
        if len(clause) > 1:
            self._watch(clause)
        elif self._true[-clause[0]]:
            self._final = clause
        elif not self._true[clause[0]]:
            self._assign(clause[0], clause)

    def solve(self, *, exactly: bool = False, patience: int | None = None) -> bool:
        """Whether there is an assignment.

        True rests on floats unless `exactly`. After `patience` conflicts the solver gives up.
        """
        conflicts = 0
        while self._final is None:
            conflict = self._propagate() or self._check_inequalities()
            if conflict is None:
                if choice := self._agenda.next_choice():
                    self._decide(choice)
                    continue
                proof = self._inequalities.refute_exactly(self._atoms) if exactly else None
                if proof is None:
                    return True
                conflict = self._lemma(proof)
            conflicts += 1
            if conflicts == patience:
                raise UndecidedError(f"no answer after {conflicts} conflicts")
            self._learn(conflict)
        return False

    def holds(self, literal: int) -> bool:
        return self._true[literal]

    def needed_atoms(self) -> list[int]:
        """After a solution: inequalities that make the goal true, given which variables are ∞."""
        return [literal for literal in self._agenda.needed() if abs(literal) in self._rows]

    def proof(self) -> list[Any]:
        """After a refutation: the steps on which it rests, and no others."""
        assert self._final is not None
        used = {id(self._final)}
        waiting = [self._final]
        while waiting:
            clause = waiting.pop()
            # The trail now holds just the literals that need no decision. Any may have been used.
            mentioned = [*clause, *(literal for source in clause.sources for literal in source)]
            reasons = [self._reason[-literal] for literal in mentioned if self._true[-literal]]
            for source in [*clause.sources, *reasons]:
                if source is not None and id(source) not in used:
                    used.add(id(source))
                    waiting.append(source)
        return [clause.step for clause in self._derived if id(clause) in used]

    def _watch(self, clause: Clause) -> None:
        self._watching[clause[0]].append(clause)
        self._watching[clause[1]].append(clause)

    def _assign(self, literal: int, reason: Clause | None) -> None:
        self._true[literal] = True
        self._level[literal] = len(self._marks)
        self._reason[literal] = reason
        self._trail.append(literal)
        if abs(literal) in self._rows:
            self._atoms.append(literal)

    def _decide(self, literal: int) -> None:
        self._marks.append((len(self._trail), len(self._atoms)))
        self._agenda.mark()
        self._assign(literal, None)

    def _back_to(self, level: int) -> None:
        if level < len(self._marks):
            assigned, atoms = self._marks[level]
            for literal in self._trail[assigned:]:
                self._true[literal] = False
            del self._trail[assigned:], self._atoms[atoms:], self._marks[level:]
            self._propagated = assigned
            self._atoms_checked = min(self._atoms_checked, atoms)
            self._agenda.back_to(level)

    def _propagate(self) -> Clause | None:
        true, watching, trail = self._true, self._watching, self._trail
        while self._propagated < len(trail):
            false = -trail[self._propagated]
            self._propagated += 1
            watchers = watching[false]
            kept = watching[false] = []
            for count, clause in enumerate(watchers):
                other = clause[0]
                if other == false:
                    other = clause[0] = clause[1]
                    clause[1] = false
                if not true[other]:
                    for i in range(2, len(clause)):
                        if not true[-clause[i]]:
                            clause[1], clause[i] = clause[i], false
                            break
                    if clause[1] != false:
                        watching[clause[1]].append(clause)
                        continue
                    if true[-other]:
                        kept += watchers[count:]
                        return clause
                    self._assign(other, clause)
                kept.append(clause)
        return None

    def _check_inequalities(self) -> Clause | None:
        unharmed = all(map(self._inequalities.looks_true, self._atoms[self._atoms_checked :]))
        if not unharmed and (proof := self._inequalities.refute(self._atoms)):
            return self._lemma(proof)
        self._atoms_checked = len(self._atoms)
        return None

    def _lemma(self, proof: Farkas) -> Clause:
        clause = Clause(-atom for atom in sorted(proof.atoms, key=lambda a: -self._level[a]))
        clause.step = ["linear", proof.atoms, list(map(written, proof.multipliers))]
        self._derived.append(clause)
        if len(clause) > 1:
            self._watch(clause)
        return clause

    def _learn(self, conflict: Clause) -> None:
        """Resolve back to the first unique implication point, and jump to where it is forced."""
        level = self._level
        top = max(level[-literal] for literal in conflict)
        self._back_to(top)
        if top == 0:
            self._final = conflict
            return
        seen: set[int] = set()
        sources, lower = [conflict], []
        pending, place = 0, len(self._trail)
        while True:
            for literal in sources[-1]:
                if self._true[-literal] and level[-literal] and -literal not in seen:
                    seen.add(-literal)
                    if level[-literal] == top:
                        pending += 1
                    else:
                        lower.append(literal)
            place -= 1
            while self._trail[place] not in seen:
                place -= 1
            pending -= 1
            reason = self._reason[self._trail[place]]
            if not pending or reason is None:
                break
            sources.append(reason)
        lower = [literal for literal in lower if not self._redundant(literal, seen, sources)]
        lower.sort(key=lambda literal: -level[-literal])
        learnt = Clause([-self._trail[place], *lower])
        learnt.step, learnt.sources = ["unit", list(learnt)], sources
        self._derived.append(learnt)
        self._agenda.reward(seen)
        self._back_to(level[-lower[0]] if lower else 0)
        if lower:
            self._watch(learnt)
        self._assign(learnt[0], learnt)

    def _redundant(self, literal: int, seen: set[int], sources: list[Clause]) -> bool:
        """Whether the rest of a learnt clause forces this literal. If so, note the reason."""
        reason = self._reason[-literal]
        if reason is None or not all(
            -other in seen or not self._level[-other] for other in reason if other != -literal
        ):
            return False
        sources.append(reason)
        return True
