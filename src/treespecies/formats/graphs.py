"""The formats that networkx reads and writes: node-link JSON, GraphML, sparse6 and graph6."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any
from xml.etree import ElementTree

import networkx as nx
from networkx.readwrite import graphml

from treespecies.errors import InputError, ParseError
from treespecies.formats import limits
from treespecies.formats.lines import Line
from treespecies.limits import NODES
from treespecies.structures.forest import Forest
from treespecies.structures.frozen import AnyGraph
from treespecies.structures.tree import CompositeGraph

# A graph, with its place in the file.
Placed = tuple[str, AnyGraph]

_SIX = re.compile(r"(?:>>(?:sparse|graph)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_MALFORMED = (nx.NetworkXException, KeyError, IndexError, TypeError, ValueError, AttributeError)


def _node_count(header: str) -> int:
    digits = header[{1: 0, 4: 1, 8: 2}[len(header)] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def six_format(text: str) -> str | None:
    """Return "sparse6" or "graph6" for a well-formed line."""
    if not (match := _SIX.fullmatch(text.strip())):
        return None
    if match[1]:
        return "sparse6"
    nodes = _node_count(match[2])
    return "graph6" if len(match[3]) == (nodes * (nodes - 1) // 2 + 5) // 6 else None


def read_six(lines: Iterable[Line], name: str, connected: bool) -> Iterator[Placed]:
    for number, text in lines:
        text = text.strip()
        if text in (">>sparse6<<", ">>graph6<<"):
            continue
        if not (match := _SIX.fullmatch(text)) or not six_format(text):
            raise ParseError(f"line {number}: {text!r:.40} is not {name}")
        nodes = _node_count(match[2])
        (NODES if match[1] else limits.GRAPH6_NODES).check(nodes)
        if connected and nodes > 6 * len(text):
            raise ParseError(f"line {number}: not a tree: too few edges for {nodes} nodes")
        decode: Any = nx.from_sparse6_bytes if match[1] else nx.from_graph6_bytes
        yield f"line {number}", decode("".join(match.groups()).encode())


def to_six(structure: CompositeGraph, name: str) -> str:
    if name == "graph6":
        limits.GRAPH6_NODES.check(len(structure))
    encode = nx.to_sparse6_bytes if name == "sparse6" else nx.to_graph6_bytes
    return str(encode(structure, header=False).decode().strip())


def _document(lines: Iterable[Line]) -> str:
    """Join lines, with blank ones for those that were skipped, so that numbers stay true."""
    pieces, length, last = [], 0, 1
    for number, text in lines:
        pieces.append("\n" * (number - last) + text)
        length, last = length + len(pieces[-1]), number
        limits.LINE_LENGTH.check(length)
    return "".join(pieces)


def _json_values(lines: Iterator[Line]) -> Iterator[tuple[int, Any]]:
    """Stream while each line is a whole value; read the rest at once when one is not."""
    for number, text in lines:
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            break
        yield number, value
    else:
        return
    document, end = _document(chain([(number, text)], lines)), 0
    number, counted = 1, 0
    while match := re.compile(r"\S").search(document, end):
        number, counted = number + document.count("\n", counted, match.start()), match.start()
        try:
            value, end = json.JSONDecoder().raw_decode(document, match.start())
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise ParseError(f"{place}: not valid JSON: {error.msg}") from None
        except (ValueError, RecursionError):
            raise ParseError(f"line {number}: a number too long, or nesting too deep") from None
        yield number, value


def read_json(lines: Iterator[Line]) -> Iterator[Placed]:
    for number, value in _json_values(lines):
        for data in value if isinstance(value, list) else [value]:
            try:
                yield f"line {number}", _node_link_graph(data)
            except _MALFORMED as error:
                cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
                raise ParseError(f"line {number}: not node-link JSON: {cause}") from None


def _node_link_graph(data: Any) -> AnyGraph:
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        raise InputError('expected an object with the lists "nodes" and "edges" or "links"')
    key = "links" if "links" in data and "edges" not in data else "edges"
    # As a multigraph, so that a repeated edge is reported instead of merged.
    links = [{"source": link["source"], "target": link["target"]} for link in data[key]]
    attributes = dict(data.get("graph") or {})
    if isinstance(attributes.get("root"), list):
        attributes["root"] = tuple(attributes["root"])
    rewritten = {**data, "multigraph": True, "graph": attributes, "edges": links}
    graph: AnyGraph = nx.node_link_graph(rewritten, edges="edges")
    if len(graph) != len(data["nodes"]):
        raise InputError("an id is repeated, or an edge names a node that is not listed")
    return graph


def _exported(structure: CompositeGraph) -> AnyGraph:
    graph = structure.to_networkx()
    if isinstance(structure, Forest):
        graph.graph["kind"] = "forest"
    return graph


def to_node_link(structure: CompositeGraph) -> dict[str, Any]:
    return dict(nx.node_link_data(_exported(structure), edges="edges"))


def read_graphml(lines: Iterable[Line]) -> Iterator[Placed]:
    document = _document(lines)
    if "<!ENTITY" in document:
        raise ParseError("GraphML with entity declarations is not read: remove them")
    # The declaration must come first, and the text is decoded already.
    document = re.sub(r"<\?xml[^>]*\?>", "", document, count=1)
    try:
        reader = graphml.GraphMLReader(force_multigraph=True)
        graphs = list(reader(string=document)) or [nx.parse_graphml(document)]
    except ElementTree.ParseError as error:
        raise ParseError(f"not valid XML: {error}") from None
    except (*_MALFORMED, RecursionError) as error:
        raise ParseError(f"not GraphML: {error}") from None
    for number, graph in enumerate(graphs, 1):
        if "size" in (defaults := graph.graph.get("node_default", {})):
            for _, data in graph.nodes(data=True):
                data.setdefault("size", defaults["size"])
        if "root" in graph.graph:
            graph.graph["root"] = str(graph.graph["root"])
        yield f"graph {number}", graph


def to_graphml(structures: Iterable[CompositeGraph]) -> str:
    writer = graphml.GraphMLWriter()
    for number, structure in enumerate(structures, 1):
        limits.GRAPHML_GRAPHS.check(number)
        writer.add_graph_element(_exported(structure))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{writer}'.rstrip() + "\n"
