"""The commands and their options. Their work is imported late, so that --help is quick."""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

Command = Callable[..., None]


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lconvex")
def main() -> None:
    """Test, search and certify claims about discrete convex functions on graphs.

    A CLAIM is a catalogue claim's name, a number in Hirai 2017 such as 2.1, a FILE.py, or
    FILE.py::NAME. With none, the whole catalogue runs.

    Exit status: 0 all as expected; 1 an unexpected refutation, a missed one, a rejected file,
    or an infeasible or unbounded problem; 2 bad input; 3 unknown or vacuous.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _seconds(_context: click.Context, _option: click.Parameter, value: float | None) -> Any:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter(f"{value} is not a positive number of seconds")
    return value


def _all(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


_claims = click.argument("targets", nargs=-1, metavar="[CLAIM]...")
_json = click.option("--json", "as_json", is_flag=True, help="Write one JSON object.")
_timeout = click.option(
    "--timeout",
    type=float,
    callback=_seconds,
    metavar="SECONDS",
    help="Time for each claim.  [default: 600]",
)
_engine = _all(
    _claims,
    click.option("--drop", multiple=True, metavar="PREMISE", help="Do without a named premise."),
    _timeout,
    click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        metavar="DIR",
        help="Where witnesses and certificates go.  [default: lconvex-out]",
    ),
    _json,
)
_scope = _all(
    click.option("--max-size", type=click.IntRange(min=1), metavar="N", help="At most N points."),
    click.option("--on", metavar="FILE", help="The structures in a graph6 or JSON file."),
)


@main.command()
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", show_default=True)
@click.option("--examples", type=click.IntRange(min=1), metavar="N", help="Cases to draw.")
@_engine
def verify(**options: Any) -> None:
    """Test claims on the smallest structures and on drawn cases."""
    from .running import run_engine

    _finish(lambda: run_engine("verify", **options))


@main.command()
@_scope
@_engine
def search(**options: Any) -> None:
    """Look for a smallest counterexample among all functions."""
    from .running import run_engine

    _finish(lambda: run_engine("search", **options))


@main.command()
@_scope
@_engine
def certify(**options: Any) -> None:
    """Search, and write a proof that `check` replays."""
    from .running import run_engine

    _finish(lambda: run_engine("certify", **options))


@main.command()
@click.argument("paths", nargs=-1, required=True, metavar="FILE_OR_DIR...")
@click.option(
    "--claim",
    "targets",
    multiple=True,
    metavar="CLAIM",
    help="Also expand this claim again, and compare.",
)
@_json
def check(**options: Any) -> None:
    """Replay certificates and witnesses."""
    from .checking import check_files

    _finish(lambda: check_files(**options))


@main.group()
def solve() -> None:
    """Solve a problem exactly, with a certificate that `check` replays."""


_output = click.Path(dir_okay=False, path_type=Path)
_network = _all(
    click.argument("file"),
    click.option("--terminals", metavar="A,B,C", help="The terminals, by label or id."),
    click.option("--capacity", metavar="C", help="Where the file has none.  [default: unbounded]"),
    click.option("--capacity-attribute", metavar="NAME", help="Holds the file's capacities."),
)
_costs_and_demands = _all(
    click.option("--cost", metavar="A", help="Where the file has none."),
    click.option("--cost-attribute", metavar="NAME", help="Holds the file's costs."),
    click.option("--demand", metavar="R", help="Where the file has none.  [default: 1]"),
)
_answer = _all(
    click.option("--certificate", type=_output, metavar="OUT", help="Write the certificate."),
    click.option(
        "--solution",
        type=_output,
        metavar="OUT",
        help="Write the solution as a graph: .json, .graphml, .gml or .csv.",
    ),
    _json,
)


@solve.command()
@_network
@_costs_and_demands
@click.option("--maximum", is_flag=True, help="No demands: the cheapest maximum multiflow.")
@_answer
def multiflow(**options: Any) -> None:
    """Find a cheapest multiflow that meets each terminal's demand.

    FILE is in SteinLib, PACE, GML, GraphML, node-link JSON or CSV form, plain or in gzip or xz.
    """
    from .multiflows import solve_network

    _solve(partial(solve_network, "multiflow"), **options)


@solve.command()
@_network
@_costs_and_demands
@_answer
def backup(**options: Any) -> None:
    """Find a terminal backup within 4/3 of the least cost.

    FILE is in SteinLib, PACE, GML, GraphML, node-link JSON or CSV form, plain or in gzip or xz.
    """
    from .multiflows import solve_network

    _solve(partial(solve_network, "backup"), **options)


def _solve(
    solver: Callable[..., Any],
    file: str,
    certificate: Path | None,
    solution: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    from .answers import answer

    _finish(lambda: answer(partial(solver, **options), file, certificate, solution, as_json))


@main.command("enumerate")
@click.argument("name", metavar="FAMILY")
@click.option("--size", type=click.IntRange(min=1), required=True, metavar="N", help="N points.")
@click.option("--count", is_flag=True, help="Print only how many there are.")
@_json
def enumerate_(**options: Any) -> None:
    """List a family, such as modular-graphs, up to isomorphism.

    Graphs are written in graph6 and spaces in JSON, one to a line, as --on reads them.
    """
    from .enumerating import enumerate_family

    _finish(lambda: enumerate_family(**options))


@main.command("list")
@_claims
@_json
def list_(**options: Any) -> None:
    """List the claims of the catalogue or of a file."""
    from .describing import list_claims

    _finish(lambda: list_claims(**options))


@main.command()
@click.argument("targets", nargs=-1, required=True, metavar="CLAIM...")
@_json
def explain(**options: Any) -> None:
    """Show a claim in words and in code, with its premises."""
    from .describing import explain_claims

    _finish(lambda: explain_claims(**options))


def _finish(work: Callable[[], int]) -> None:
    from .terminal import exit_status_of

    sys.exit(exit_status_of(work))
