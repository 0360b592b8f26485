"""GML, through networkx."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import networkx as nx

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.lines import Line, document, is_data
from treespecies.structures.access import Structure


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    if not (text := document(_without_comments(lines))):
        return
    try:
        graph = nx.parse_gml(text.split("\n"), label="id")
    except nx.NetworkXError as error:
        raise ParseError(f"not valid GML: {error!s:.200}") from None
    except (TypeError, ValueError, AttributeError, IndexError, RecursionError):
        raise ParseError("not valid GML, which looks like graph [ node [ id 0 ] ]") from None
    attributes = dict(graph.graph)
    if "root" in attributes:
        # networkx writes the names of the nodes as labels, and gives them new ids.
        root = attributes["root"]
        named = [node for node in graph if graph.nodes[node].get("label") == str(root)]
        attributes["root"] = named[0] if len(named) == 1 else root
    nodes, edges = dict(graph.nodes(data=True)), list(graph.edges())
    yield builder.graph(ListedGraph(nodes, edges, graph.is_directed(), attributes), "the graph")


def _without_comments(lines: Iterable[Line]) -> Iterator[Line]:
    """networkx takes a quote in a comment for a string that goes on over the next lines."""
    in_string = False
    for number, text in lines:
        if in_string or is_data((number, text)):
            in_string ^= text.count('"') % 2 == 1
            yield number, text.rstrip()
