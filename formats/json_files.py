"""JSON, read strictly."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import Any

from lconvex.structures import InputError, TooLargeError

from .text import write_text

MAX_DEPTH = 100


def parse_json(text: str, name: str) -> Any:
    """The data in the text of the file `name`."""
    try:
        data = json.loads(text, object_pairs_hook=_object)
        too_deep = _depth(data) > MAX_DEPTH
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name}, {place}: not JSON ({error.msg})") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        too_deep = True
    if too_deep:
        raise TooLargeError(f"{name}: the JSON is nested past the limit of {MAX_DEPTH} levels")
    return data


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
