"""Edge lists in CSV, as spreadsheets save them."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterator

import networkx as nx

from lconvex.structures import InputError

from .building import Item, network_of

_LINES_ABOVE_HEADER = 20


def parse_edge_list(text: str, name: str) -> nx.MultiGraph:
    """The header names the columns source and target. Each other column is an attribute."""
    start, delimiter = _header(text, name)
    rows = _rows(text, name, start, delimiter)
    header = [title.lower() for title in next(rows)[1]]
    for title, count in Counter(filter(None, header)).items():
        if count > 1:
            raise InputError(f"{name}, line {start + 1}: the column {title!r} stands twice")
    edges: list[Item] = []
    for place, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(f"{name}, {place}: {len(cells)} cells under {len(header)} columns")
        comment = not any(cells[1:]) and "".join(cells[:1]).startswith("#")
        if any(cells) and not comment and [cell.lower() for cell in cells] != header:
            data = {title: cell for title, cell in zip(header, cells, strict=False) if title}
            edges.append((place, [data.pop(end, "") or None for end in ("source", "target")], data))
    nodes = dict.fromkeys(node for _, ends, _ in edges for node in ends if node)
    return network_of(name, [("", node, {}) for node in nodes], edges)


def _header(text: str, name: str) -> tuple[int, str]:
    for start, line in enumerate(text.split("\n", _LINES_ABOVE_HEADER)[:_LINES_ABOVE_HEADER]):
        for delimiter in ",;\t|":
            if {"source", "target"} <= {
                t.strip().strip('"').strip() for t in line.lower().split(delimiter)
            }:
                return start, delimiter
    raise InputError(
        f"{name}: not a network in SteinLib, PACE, GML, GraphML or node-link JSON form, "
        "nor a CSV file whose header names the columns source and target"
    )


def _rows(text: str, name: str, start: int, delimiter: str) -> Iterator[tuple[str, list[str]]]:
    body = io.StringIO(text.split("\n", start)[-1])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield f"line {start + reader.line_num}", [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{name}, line {start + reader.line_num}: not CSV ({error})") from None
