"""Reading a network in whichever format it has, and writing one in the format that is asked for."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from lconvex.structures import InputError

from ..text import name_of, read_text, write_text
from .edge_lists import parse_edge_list
from .gml import parse_gml
from .graphml import parse_graphml
from .node_link import parse_node_link
from .steiner import parse_steiner

_SIGNS = [
    (re.compile(r"\A\s*<"), parse_graphml),
    (re.compile(r"\A\s*[{\[]"), parse_node_link),
    (re.compile(r"^[ \t]*section[ \t]+graph[ \t]*$", re.IGNORECASE | re.MULTILINE), parse_steiner),
    (re.compile(r"(?<!\S)graph\s*\["), parse_gml),
]


def read_network(path: str | Path) -> nx.MultiGraph:
    """The network in a SteinLib, PACE, GML, GraphML, node-link JSON or CSV file.

    The content tells the format. The file may be compressed with gzip or xz, and "-" is standard
    input. Decimals stay text, which the solvers read exactly. A Steiner file's weights become the
    edge attribute "cost", and its terminals get the node attribute "terminal".
    """
    text = read_text(path)
    parse = next((parse for sign, parse in _SIGNS if sign.search(text)), parse_edge_list)
    return parse(text, name_of(path))


def writer_for(path: Path) -> Callable[[nx.MultiGraph], None]:
    """What writes a graph there, by the suffix. Attributes must be text or integers."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"cannot tell the format of {path}; end it in {', '.join(_WRITERS)}")
    return lambda graph: write_text(path, _WRITERS[path.suffix.lower()](graph) + "\n")


def _csv(graph: nx.MultiGraph) -> str:
    columns = dict.fromkeys(key for *_, data in graph.edges(data=True) for key in data)
    writer = csv.DictWriter(
        out := io.StringIO(), ["source", "target", *columns], lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows({"source": u, "target": v, **data} for u, v, data in graph.edges(data=True))
    return out.getvalue().removesuffix("\n")


_WRITERS: dict[str, Callable[[nx.MultiGraph], str]] = {
    ".json": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    ".graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    ".gml": lambda graph: "\n".join(nx.generate_gml(nx.relabel_nodes(graph, str))),
    ".csv": _csv,
}
