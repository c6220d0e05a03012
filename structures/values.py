"""Exact values in Q ∪ {+∞}: sympy numbers outside, Python's own numbers inside."""

from __future__ import annotations

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from functools import total_ordering
from typing import TypeAlias

import sympy

from .errors import InputError

Value: TypeAlias = sympy.Expr

# The exponent is short, since 1e999999999 would fill the memory.
_NUMERAL = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?)", re.ASCII)


@total_ordering
class Infinity:
    """+∞ for inner loops. The float would turn its neighbours in a sum into floats."""

    def __add__(self, other: Exact) -> Infinity:
        return self

    __radd__ = __add__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Infinity)

    def __lt__(self, other: Exact) -> bool:
        return False

    def __hash__(self) -> int:
        return hash(math.inf)

    def __repr__(self) -> str:
        return "oo"


INFINITY = Infinity()
Finite: TypeAlias = int | Fraction
Exact: TypeAlias = Finite | Infinity


def exact(number: object) -> Exact:
    """Read a number into the inner form. See `as_value` for what is accepted."""
    if type(number) is int or isinstance(number, Infinity):
        return number
    if isinstance(number, numbers.Rational) and not isinstance(number, bool):
        top, bottom = int(number.numerator), int(number.denominator)
        return top if bottom == 1 else Fraction(top, bottom)
    if number is sympy.oo:
        return INFINITY
    if isinstance(number, str | numbers.Real | Decimal):
        text = str(number).strip().lower()
        if text.removeprefix("+") in ("inf", "infinity", "oo", "∞"):
            return INFINITY
        if _NUMERAL.fullmatch(text):
            try:
                return exact(Fraction(text))
            except (ZeroDivisionError, ValueError):
                pass
    raise InputError(
        f"{number!r} is not a rational number or +∞; "
        "give an int, a Fraction, text such as '0.1' or '3/2', or sympy.oo"
    )


def as_value(number: object) -> Value:
    """Read an int, Fraction, sympy number, float or text as a `sympy.Rational` or `sympy.oo`.

    A float is read by its shortest decimal spelling.

    >>> as_value(0.1), as_value("3/2"), as_value("inf")
    (1/10, 3/2, oo)
    """
    value = exact(number)
    if isinstance(value, Infinity):
        return sympy.oo
    return sympy.Rational(value.numerator, value.denominator)


def scaled(factor: Finite, value: Exact) -> Exact:
    """factor · value, where 0 · ∞ = 0 as in convex analysis."""
    if not isinstance(value, Infinity):
        return factor * value
    if factor < 0:
        raise InputError(f"{factor} · ∞ is not a value: values lie in Q ∪ {{+∞}}")
    return INFINITY if factor else 0
