"""GraphML, with or without its namespace."""

from __future__ import annotations

from typing import Any
from xml.etree import ElementTree

import networkx as nx

from lconvex.structures import InputError

from .building import Item, integer_or_text, network_of, refuse_directed


def parse_graphml(text: str, name: str) -> nx.MultiGraph:
    if "<!ENTITY" in text:
        raise InputError(f"{name}: it declares XML entities, which are not read")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{name}: not XML ({error})") from None
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1:
        raise InputError(f"{name}: it holds {len(graphs)} <graph> elements, and not one")
    (graph,) = graphs
    if graph.find("{*}hyperedge") is not None:
        raise InputError(f"{name}: it has a hyperedge, and the solvers take graphs")
    keys = root.findall("{*}key")
    titles = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}

    def items(kind: str) -> list[tuple[str, ElementTree.Element, dict[str, Any]]]:
        defaults = {
            titles[key.get("id")]: _value(default)
            for key in keys
            if key.get("for", "all") in (kind, "all")
            for default in key.findall("{*}default")
        }
        found = []
        for number, element in enumerate(graph.findall(f"{{*}}{kind}"), 1):
            own = {
                titles.get(data.get("key"), data.get("key", "")): _value(data)
                for data in element.findall("{*}data")
            }
            found.append((f"{kind} {number}", element, defaults | own))
        return found

    edges: list[Item] = []
    by_default = "true" if graph.get("edgedefault") == "directed" else "false"
    for place, edge, data in items("edge"):
        if edge.get("directed", by_default) in ("true", "1"):
            raise refuse_directed(name)
        edges.append((place, (edge.get("source"), edge.get("target")), data))
    return network_of(name, [(p, node.get("id"), data) for p, node, data in items("node")], edges)


def _value(element: ElementTree.Element) -> int | str:
    return integer_or_text((element.text or "").strip())
