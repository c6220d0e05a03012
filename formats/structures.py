"""Files of structures, as `--on` takes them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from lconvex.structures import InputError
from lconvex.structures.records import from_record

from .graph6 import parse_graph6
from .json_files import parse_json
from .text import name_of, read_text


def read_structures(path: str | Path) -> list[Any]:
    """The structures in a graph6, sparse6 or JSON file. "-" is standard input."""
    text, name = read_text(path), name_of(path)
    # graph6 may begin with a bracket or a brace, but has no quotation mark.
    is_json = text.lstrip().startswith(("[", "{")) and ('"' in text or text.strip() == "[]")
    structures = _from_json(parse_json(text, name), name) if is_json else parse_graph6(text, name)
    if not structures:
        raise InputError(f"{name}: the file holds no structure")
    return structures


def _from_json(data: Any, name: str) -> list[Any]:
    structures = []
    for number, record in enumerate(data if isinstance(data, list) else [data], 1):
        try:
            structures.append(from_record(record))
        except InputError as error:
            raise type(error)(f"{name}, structure {number}: {error}") from None
    return structures
