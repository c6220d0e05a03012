"""JSON, read strictly."""

from __future__ import annotations

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from lconvex.structures import InputError, TooLargeError

from .text import write_text

MAX_DEPTH = 100
_VALUE_START = re.compile(r"\S")


def parse_json(text: str, name: str, *, decimals_as_text: bool = False) -> Any:
    """The one value in the text of the file `name`."""
    values = parse_json_values(text, name, decimals_as_text=decimals_as_text)
    if len(values) != 1:
        raise InputError(f"{name}: not JSON (it holds {len(values)} values, and not one)")
    return values[0]


def parse_json_values(text: str, name: str, *, decimals_as_text: bool = False) -> list[Any]:
    """The values that follow each other in the text, as in JSON Lines."""
    decimal = str if decimals_as_text else None
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_float=decimal, parse_constant=decimal
    )
    values, end = [], 0
    try:
        while start := _VALUE_START.search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
        too_deep = _depth(values) > MAX_DEPTH + 1
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name}, {place}: not JSON ({error.msg})") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        too_deep = True
    if too_deep:
        raise TooLargeError(f"{name}: the JSON is nested past the limit of {MAX_DEPTH} levels")
    return values


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A reader of the file would see the first value, and the checker the last.
    data = dict(pairs)
    if len(data) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"the key {key!r} stands twice in one object")
    return data


def _depth(data: Any) -> int:
    depth, level = 0, [data]
    while level := [item for item in level if isinstance(item, list | dict)]:
        depth += 1
        level = [x for item in level for x in (item.values() if isinstance(item, dict) else item)]
    return depth


def write_json(path: Path, data: Any) -> None:
    write_text(path, json.dumps(data, separators=(",", ":")) + "\n")
