"""McKay's graph6 and sparse6: one graph to a line."""

from __future__ import annotations

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from lconvex.structures import InputError, TooLargeError
from lconvex.structures.graphs.medians import MAX_VERTICES


def parse_graph6(text: str, name: str) -> list[nx.Graph]:
    """The graphs in the text of the file `name`. Blank lines and headers are passed over."""
    graphs = []
    for number, line in enumerate(text.split("\n"), 1):
        code = line.strip().lstrip("\ufeff").removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
        try:
            if code:
                graphs.append(_graph(code))
        except InputError as error:
            raise type(error)(f"{name}, line {number}: {error}") from None
    return graphs


def _graph(code: str) -> nx.Graph:
    sparse = code.startswith(":")
    body = code[sparse:]
    # networkx takes characters below "?" for negative digits, and returns some graph.
    if stray := next((c for c in body if not "?" <= c <= "~"), None):
        raise InputError(f"the character {stray!r} does not occur in graph6 or sparse6")
    try:
        size, _ = data_to_n([ord(c) - ord("?") for c in body[:8]])
        if size > MAX_VERTICES:
            raise TooLargeError(f"{size:,} vertices are past the limit of {MAX_VERTICES:,}")
        return (nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes)(code.encode())
    except (IndexError, nx.NetworkXError):
        raise InputError("not graph6: the line's length does not fit its first character") from None
