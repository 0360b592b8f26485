"""GML, through networkx."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import networkx as nx

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, ListedGraph, Structure
from treespecies.formats.lines import Line, document, is_data


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    lines = iter(lines)
    if (first := next(filter(is_data, lines), None)) is None:
        return
    # networkx ends a string that spans lines only at a quote that ends its line.
    text = document((number, line.rstrip()) for part in ([first], lines) for number, line in part)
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
