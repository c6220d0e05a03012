"""Running a claim's text on one structure, with unknowns or with exact values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass
from typing import Any

import networkx as nx

from lconvex.structures import Space, TooLargeError
from lconvex.structures.functions.convexity import applied
from lconvex.structures.functions.function import tabulating
from lconvex.structures.posets.space import count_in_words
from lconvex.structures.values import Exact

from .errors import ClaimError
from .formulas import Formula, as_formula, dropping
from .functions import Pointwise
from .lowering import Lowering
from .terms import Term, Variable

MAX_POINTS = 1_000


@dataclass(frozen=True)
class Expansion:
    """The formula of a claim on one structure, and the names of the premises that it met."""

    formula: Formula
    variables: list[Variable]
    finite: bool
    premise_names: list[str]

    def lowering(self) -> Lowering:
        return Lowering(self.variables, self.finite)

    def statement(self, formula: Formula | None = None) -> dict[str, Any]:
        """The statement that a formula over these variables, by default the claim's, holds."""
        lowering = self.lowering()
        return lowering.statement(lowering.literal(self.formula if formula is None else formula))


def expand(
    text: Callable[..., object],
    structure: Any,
    unknowns: Sequence[str],
    *,
    finite: bool,
    drop: Iterable[str] = (),
    values: Sequence[Exact] | None = None,
) -> Expansion:
    """Call text(structure, *functions). `values` go function by function, point by point."""
    if isinstance(structure, nx.Graph):
        # A claim may change its graph, and the next claim gets the same one.
        structure = structure.copy()
    points = points_of(structure) if unknowns else []
    variables: list[Variable] = []
    functions = []
    for name in unknowns:
        table = {}
        for x in points:
            value = None if values is None else values[len(variables)]
            variables.append(Variable(applied(name, x), len(variables) + 1, finite))
            table[x] = Term({variables[-1]: 1}, 0, value)
        functions.append(Pointwise(structure, table.__getitem__, name))
    with dropping(drop) as seen, tabulating():
        formula = as_formula(text(structure, *functions))
    return Expansion(formula, variables, finite, seen)


def points_of(structure: Any) -> list[Any]:
    """The points on which an unknown function lives."""
    if not isinstance(structure, Space | nx.Graph | list | tuple | range):
        raise ClaimError(
            f"an unknown function needs a space, a graph or a list of points; got {structure!r}"
        )
    if size_of(structure) > MAX_POINTS:
        raise TooLargeError(
            f"an unknown function on {count_in_words(size_of(structure))} points "
            f"is past the limit of {MAX_POINTS:,}"
        )
    return list(dict.fromkeys(structure))


def size_of(structure: Any) -> int:
    """The number of points or vertices, and 0 for a thing that has none."""
    if isinstance(structure, Space):
        return structure.size
    return len(structure) if isinstance(structure, Sized) else 0
