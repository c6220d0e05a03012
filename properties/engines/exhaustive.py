"""`search` and `certify`: all functions on every structure of a scope, smallest first."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import networkx as nx

from lconvex.checker import RejectedError, check
from lconvex.checker.statement import Statement
from lconvex.structures import InputError, Space
from lconvex.structures.posets.space import whole_number

from ..language.claims import Claim
from ..language.expansion import size_of
from ..reasoning import cdcl, smt
from ..reasoning.smt import UndecidedError
from . import documents
from .results import Progress, Result
from .runs import Run, run
from .scopes import Scope, scope_of


def search(
    claim: Claim,
    *,
    max_size: int | None = None,
    on: Iterable[Any] | None = None,
    drop: Iterable[str] = (),
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Look for a smallest counterexample with z3. The verdict is `exhausted` if there is none.

    `on` gives the structures, of which those in the claim's family are kept.
    `drop` names premises to do without. `timeout` is in seconds.
    """
    _require_scope(max_size, on)
    return run(lambda r: _sweep(r, max_size, on, proving=False), claim, drop, timeout, progress)


def certify(
    claim: Claim,
    *,
    max_size: int | None = None,
    on: Iterable[Any] | None = None,
    drop: Iterable[str] = (),
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """As `search`, with a proof: `certified` once the checker has accepted the `.certificate`.

    A claim with no unknown function has nothing to prove. Its verdict is `exhausted`, and its
    certificate only lists the structures.
    """
    _require_scope(max_size, on)
    return run(lambda r: _sweep(r, max_size, on, proving=True), claim, drop, timeout, progress)


def _require_scope(max_size: int | None, on: Iterable[Any] | None) -> None:
    if max_size is not None:
        whole_number("max_size", max_size, 1)
    if on is not None and (isinstance(on, Space | nx.Graph | str) or not isinstance(on, Iterable)):
        raise InputError("on= takes several structures; for one, write on=[structure]")


def _sweep(state: Run, max_size: int | None, on: Iterable[Any] | None, proving: bool) -> None:
    state.replay_pinned()
    pinned = state.result.witness
    scope = scope_of(state.claim, max_size, on)
    if scope is None:
        raise UndecidedError(
            "a strategy cannot be enumerated; use verify, or name the structures with --on"
        )
    state.update(note="\n".join(filter(None, [state.result.note, scope.note])))
    cases = []
    for structure in scope:
        done, size = state.result.cases, size_of(structure)
        state.update(scope.fraction(done, size), scope=scope.finished(done, size))
        if pinned and scope.origin != "given" and size >= pinned.size:
            state.update(scope=scope.words, witness=replace(pinned, smallest=True))
            return
        expansion = state.expand(structure)
        data = expansion.statement()
        statement = Statement(data)
        proof = cdcl.prove(statement) if proving and statement.names else None
        if proof is None and expansion.formula.truth is not True:
            values = smt.counterexample(statement) if statement.names else []
            if values is not None:
                state.count(premises_held=True)
                state.refute(structure, values, smallest=True)
                state.update(scope=scope.words)
                state.tidy_witness(structure)
                return
            if proving:
                raise UndecidedError("the prover and z3 disagree; please report this claim")
        state.count(state.premises_can_hold(structure, expansion))
        if proving:
            cases.append(documents.case(structure, data, proof=proof or []))
    state.update(1.0, scope=scope.words)
    if pinned:
        state.update(note="this is the pinned witness; the scope itself holds no counterexample")
    elif proving and state.result.premises_held:
        _certificate(state, scope, cases)
    else:
        state.conclude("exhausted")


def _certificate(state: Run, scope: Scope, cases: list[documents.Data]) -> None:
    dropped = state.result.dropped
    certificate = documents.document("certificate", state.claim, dropped, scope.record(), cases)
    try:
        report = check(certificate)
    except RejectedError as error:
        raise UndecidedError(f"the checker rejected the proof ({error})") from None
    if report.replayed:
        state.conclude("certified", certificate=certificate)
    else:
        state.conclude("exhausted", certificate=certificate, note=report.covers)
