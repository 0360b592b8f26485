"""GML, through networkx."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import dropwhile

import networkx as nx

from treespecies.errors import Notes, ParseError
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Head, document, is_data
from treespecies.structures.graphs.frozen import AnyGraph

_STRING = r'"[^"]*+"'
# People and some programs write \" in a string, though the standard has no escapes.
_ESCAPED_STRING = r'"(?:[^"\\]|\\.)*+"'
_VALUE = rf"\s++(?:{_ESCAPED_STRING}|{_STRING}|[-+.0-9][\w.+-]*+)|\s*+\[[^\[\]]*+\]"
_START = re.compile(rf"(?:(?!graph\b)\w++(?:{_VALUE})\s++)*+graph\s*+\[", re.IGNORECASE)
_OTHER_TOKENS = (
    r"(?P<comment>(?:#|//)[^\n]*+)"
    r"|(?<=\w)[ \t]++(?P<special>[-+]?(?i:infinity|inf|nan)\b)(?=\s*+[\]A-Za-z#])"
)


def evidence(sample: Sample) -> Evidence:
    """Any keys with their values, and then the list of the key "graph"."""
    is_marked = re.match(r"[A-Za-z]\w*+($|[\s\[])", sample.first) and _START.match(sample.opening)
    return MARKED if is_marked else NONE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    if not any(head.data(1)):
        return
    text = document(dropwhile(lambda line: not is_data(line), head))
    try:
        graph = _parsed(text, _STRING)
    except ParseError:
        if '\\"' not in text:
            raise
        graph = _parsed(text, _ESCAPED_STRING)
    attributes = dict(graph.graph)
    if "root" in attributes:
        attributes["root"] = _root(graph, builder.notes)
    nodes, edges = dict(graph.nodes(data=True)), list(graph.edges())
    listed = ListedGraph(nodes, edges, graph.is_directed(), attributes, is_in_order=False)
    yield builder.graph(listed, "the graph")


def _parsed(text: str, string: str) -> AnyGraph:
    text = re.sub(f"{string}|{_OTHER_TOKENS}", _for_networkx, text, flags=re.DOTALL)
    try:
        graph: AnyGraph = nx.parse_gml(text.split("\n"), label="id")
    except nx.NetworkXError as error:
        raise ParseError(f"not valid GML: {error!s:.200}") from None
    except (TypeError, ValueError, AttributeError, IndexError, RecursionError):
        raise ParseError("not valid GML, which looks like graph [ node [ id 0 ] ]") from None
    return graph


def _for_networkx(token: re.Match[str]) -> str:
    """networkx wants a string on one line and with no quote in it, and INF and NAN in capitals."""
    if token["comment"]:
        return ""
    if token["special"]:
        return " NAN" if "nan" in token[0].lower() else " INF"
    inside = token[0][1:-1].replace('\\"', "&quot;").replace("\n", " ")
    return f'"{inside}"' + "\n" * token[0].count("\n")


def _root(graph: AnyGraph, notes: Notes) -> object:
    """networkx writes the names of the nodes as labels, and gives them new ids."""
    root = graph.graph["root"]
    named = [node for node in graph if graph.nodes[node].get("label") == str(root)]
    if len(named) != 1:
        return root
    if root in graph and root != named[0]:
        notes.give(f"the root is the node with the label {root}, not the one with the id {root}")
    return named[0]


FORMAT = Format("gml", (), ~Holds.ORDER, evidence, read, colors_from="attributes")
