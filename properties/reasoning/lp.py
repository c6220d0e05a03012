"""Linear systems: HiGHS for a fast guess in floats, z3 for an exact answer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import highspy
import numpy as np

from lconvex.checker.clauses import Row
from lconvex.checker.reading import Number

from . import smt, smtlib

UNBOUNDED = highspy.kHighsInf
_MAX_DENOMINATOR = 10_000


def new_lp(columns: int, rows: Sequence[dict[int, float]]) -> Any:
    """An LP with free columns and free rows. Column 0 is the one that multiplies constants."""
    lp = highspy.Highs()
    # Presolve would lose the basis between calls, and the ray that shows infeasibility.
    for option, value in [("output_flag", False), ("presolve", "off"), ("threads", 1)]:
        lp.setOptionValue(option, value)
    lp.addVars(columns, np.full(columns, -UNBOUNDED), np.full(columns, UNBOUNDED))
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    lp.addRows(
        len(rows),
        np.full(len(rows), -UNBOUNDED),
        np.full(len(rows), UNBOUNDED),
        int(starts[-1]),
        starts[:-1],
        np.array([column for row in rows for column in row], dtype=np.int32),
        np.array([entry for row in rows for entry in row.values()], dtype=np.float64),
    )
    return lp


def outcome(lp: Any) -> str:
    """Run HiGHS: "feasible", "infeasible", or "failed"."""
    lp.run()
    names = {
        highspy.HighsModelStatus.kOptimal: "feasible",
        highspy.HighsModelStatus.kInfeasible: "infeasible",
    }
    return names.get(lp.getModelStatus(), "failed")


def magnitude(row: Row) -> Number:
    """What a row is divided by, so that its entries fit in floats."""
    return max((max(c, -c) for c in row.values()), default=0) or 1


def nearby_fractions(guess: Iterable[float]) -> list[Fraction]:
    """Simple fractions in about these proportions. Whoever uses them checks them."""
    floats = [x if math.isfinite(x) else 0.0 for x in guess]
    top = max(map(abs, floats), default=0.0)
    unit = min((abs(x) for x in floats if abs(x) > 1e-7 * top), default=1.0)
    return [Fraction(x / unit).limit_denominator(_MAX_DENOMINATOR) for x in floats]


def primitive(vector: Sequence[Number]) -> list[int]:
    """The shortest integer vector in the same direction."""
    scale = math.lcm(*(entry.denominator for entry in vector))
    integers = [int(entry * scale) for entry in vector]
    divisor = math.gcd(*integers) or 1
    return [entry // divisor for entry in integers]


def exact_solution(columns: int, system: Iterable[tuple[Row, str]]) -> list[Number] | None:
    """A rational x with `row · x relation 0` for each (row, relation), or None."""
    lines = [f"(declare-const v{column} Real)" for column in range(columns)]
    lines += [f"(assert ({sign} {smtlib.linear(0, row.items())} 0.0))" for row, sign in system]
    solver = smt.new_solver()
    solver.from_string("\n".join(lines))
    if not smt.satisfiable(solver):
        return None
    model = solver.model()
    return [smt.rational(model, f"v{column}") for column in range(columns)]
