"""Files of structures, as `--on` takes them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lconvex.structures import InputError
from lconvex.structures.records import from_record

from .graph6 import parse_graph6
from .json_files import parse_json_values
from .text import name_of, read_text


def read_structures(path: str | Path) -> Sequence[Any]:
    """The structures in a graph6, sparse6 or JSON file. "-" is standard input.

    A JSON file holds a structure, a list of them, or one after another. A poset may be just its
    list of [lower, upper] pairs, or an object with "covers" and no "type".
    """
    text, name = read_text(path), name_of(path)
    structures: Sequence[Any]
    # graph6 may begin with a bracket or a brace, but has no quotation mark and no comma.
    if '"' in text or ("," in text and text.lstrip().startswith("[")) or text.strip() == "[]":
        records = [record for data in parse_json_values(text, name) for record in _records(data)]
        structures = [_structure(r, f"{name}, structure {n}") for n, r in enumerate(records, 1)]
    else:
        structures = parse_graph6(text, name)
    if not structures:
        raise InputError(f"{name}: the file holds no structure")
    return structures


def _records(data: Any) -> list[Any]:
    match data:
        case [list(), *_]:
            return [{"covers": data}]
        case list():
            return data
        case {"structures": list(records)}:
            return records
    return [data]


def _structure(record: Any, place: str) -> Any:
    try:
        bare = isinstance(record, dict) and "covers" in record
        return from_record({"type": "poset", **record} if bare else record)
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
