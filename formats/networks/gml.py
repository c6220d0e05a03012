"""GML. Unlike networkx's reader, it takes parallel edges and repeated labels as they come."""

from __future__ import annotations

import html
import re
from typing import Any

import networkx as nx

from lconvex.structures import InputError

from .building import Item, integer_or_text, network_of, refuse_directed

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]\n"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d]\S*")

#: Each key of a list, with its value and its line.
Entries = list[tuple[str, Any, int]]


def parse_gml(text: str, name: str) -> nx.MultiGraph:
    """Nodes are known by their ids. A label is an attribute like any other."""
    graphs = [v for key, v, _ in _entries(text, name) if key == "graph" and isinstance(v, list)]
    if len(graphs) != 1:
        raise InputError(f"{name}: it holds {len(graphs)} lists 'graph [...]', and not one")
    nodes: list[Item] = []
    edges: list[Item] = []
    for key, value, line in graphs[0]:
        if key == "directed" and value != 0:
            raise refuse_directed(name)
        if key in ("node", "edge") and isinstance(value, list):
            data = {k: v for k, v, _ in value if not isinstance(v, list)}
            if key == "node":
                nodes.append((f"line {line}", data.pop("id", None), data))
            else:
                ends = data.pop("source", None), data.pop("target", None)
                edges.append((f"line {line}", ends, data))
    return network_of(name, nodes, edges)


def _entries(text: str, name: str) -> Entries:
    stack: list[Entries] = [[]]
    key, line = None, 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token.startswith("#"):
            pass
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            wanted = "a key" if key is None else f"the value of {key}"
            raise InputError(f"{name}, line {line}: not GML ({token[:40]!r} stands for {wanted})")
        elif token == "[":
            stack.append([])
            stack[-2].append((key, stack[-1], line))
            key = None
        else:
            value = html.unescape(token[1:-1]) if token[0] == '"' else integer_or_text(token)
            stack[-1].append((key, value, line))
            key = None
        line += token.count("\n")
    if key is not None or len(stack) > 1:
        raise InputError(f"{name}: not GML (the file ends inside a list)")
    return stack[0]
