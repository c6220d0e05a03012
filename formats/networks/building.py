"""What the readers of networks share. They keep decimals as text, so that none is rounded."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from lconvex.structures import InputError, TooLargeError

MAX_NODES = 1_000_000
MAX_EDGES = 5_000_000

#: A node or an edge of a file: its place in words, its id or its two ends, and its attributes.
Item = tuple[str, Any, Mapping[str, Any]]

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def refuse_past_limits(place: str, nodes: int, edges: int) -> None:
    for count, limit, noun in [(nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")]:
        if count > limit:
            raise TooLargeError(f"{place}: {count:,} {noun} are past the limit of {limit:,}")


def refuse_directed(name: str) -> InputError:
    return InputError(f"{name}: the graph is directed, and the solvers take undirected networks")


def integer_or_text(text: str) -> int | str:
    """An integer if it is spelled just as Python would spell it."""
    return int(text) if _INTEGER.fullmatch(text) else text


def network_of(name: str, nodes: list[Item], edges: list[Item]) -> nx.MultiGraph:
    refuse_past_limits(name, len(nodes), len(edges))
    graph = nx.MultiGraph()
    for place, node, attributes in nodes:
        if node is None or node in graph:
            fault = "a node has no id" if node is None else f"two nodes have the id {node!r}"
            raise InputError(f"{name}, {place}: {fault}")
        graph.add_nodes_from([(node, _filled(attributes.items()))])
    for place, ends, attributes in edges:
        for end, node in zip(("source", "target"), ends, strict=True):
            if node not in graph:
                fault = "is missing" if node is None else f"{node!r} is not a node"
                raise InputError(f"{name}, {place}: the edge's {end} {fault}")
        key = graph.add_edge(*ends)
        graph.edges[*ends, key].update(_filled(attributes.items()))
    return graph


def _filled(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in pairs if value is not None and value != ""}
