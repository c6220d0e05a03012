"""Collects each claim in a test module as a test, whatever its name."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pytest

from lconvex.structures import LconvexError

from . import Claim, Result, certify, search, verify
from .engines.limits import DEFAULT_TIMEOUT
from .engines.results import printable


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("lconvex").addoption
    engines = ["verify", "search", "certify"]
    add("--lconvex-engine", choices=engines, default="verify", help="the engine that runs claims")
    add("--lconvex-seed", type=int, default=0, help="the seed for verify")
    add("--lconvex-examples", type=int, help="how many cases verify draws")
    add("--lconvex-max-size", type=int, help="how far search and certify go")
    add("--lconvex-timeout", type=float, default=DEFAULT_TIMEOUT, help="seconds a claim; 0: none")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "lconvex: a claim, collected as a test")


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(
    collector: pytest.Module | pytest.Class, name: str, obj: object
) -> pytest.Item | None:
    # By type, since isinstance would wake the lazy proxies that other test modules hold.
    if type(obj) is pytest.MarkDecorator and any(type(arg) is Claim for arg in obj.args):
        # pytest has taken the claim for the mark's argument, and would drop it in silence.
        raise collector.CollectError(f"{name}: put @pytest.mark.{obj.name} below @claim")
    return ClaimItem.from_parent(collector, name=name, claim=obj) if type(obj) is Claim else None


class ClaimItem(pytest.Item):
    """Passes only if the verdict is the expected one: `unknown` and `vacuous` fail."""

    def __init__(self, *, claim: Claim, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim
        self.add_marker("lconvex")
        # Marks stand below @claim, on the function.
        for mark in getattr(claim.text, "pytestmark", ()):
            self.own_markers.append(mark)
            self.keywords[mark.name] = mark

    def runtest(self) -> None:
        try:
            result = self._result()
        except LconvexError as error:
            raise pytest.fail.Exception(printable(str(error)), pytrace=False) from None
        self.user_properties.append(("verdict", result.verdict))
        if not result.as_expected:
            missed = "\nit was expected to be refuted" if result.expected == "refuted" else ""
            pytest.fail(printable(f"{result}{missed}"), pytrace=False)
        self.add_report_section("call", "lconvex", printable(str(result)))

    def _result(self) -> Result:
        option = self.config.option
        timeout = option.lconvex_timeout or None
        if option.lconvex_engine == "verify":
            seed, examples = option.lconvex_seed, option.lconvex_examples
            return verify(self.claim, seed=seed, examples=examples, timeout=timeout)
        engine = search if option.lconvex_engine == "search" else certify
        return engine(self.claim, max_size=option.lconvex_max_size, timeout=timeout)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.claim.text.__code__.co_firstlineno - 1, self.name
