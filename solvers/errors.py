"""The outcomes of a solver other than a solution."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from lconvex.structures import LconvexError


class InfeasibleError(LconvexError):
    """The nodes `cut` hold `terminal` and no other, and too little capacity leaves them."""

    def __init__(
        self, message: str, terminal: Hashable, cut: frozenset[Any], certificate: dict[str, Any]
    ) -> None:
        super().__init__(message, terminal, cut, certificate)
        self.terminal, self.cut, self.certificate = terminal, cut, certificate

    def __str__(self) -> str:
        return str(self.args[0])


class UnboundedError(LconvexError):
    """The nodes `path` join two terminals, and nothing bounds the flow along them."""

    def __init__(self, message: str, path: tuple[Any, ...], certificate: dict[str, Any]) -> None:
        super().__init__(message, path, certificate)
        self.path, self.certificate = path, certificate

    def __str__(self) -> str:
        return str(self.args[0])


class SolverError(LconvexError):
    """A solver's own check of its work failed. This is a defect of lconvex, not of the input."""
