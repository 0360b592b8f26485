"""Read users' digraphs of elementary nodes into links, one for each labelled edge."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import networkx as nx

from treespecies.errors import InputError
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.graphs.reading import read_forest

EdgeList = Iterable[tuple[Hashable, Hashable, str]]

_LABEL = re.compile(r"(?:i_?)?\{?([0-9]{1,9})\}?")


class Link(NamedTuple):
    """The edge between a node and its parent."""

    parent: int
    sign: int
    """+1 if the edge points away from the root, else -1."""
    inner: bool


def graph_of(edges: EdgeList, roots: Sequence[Hashable]) -> AnyGraph:
    if isinstance(edges, nx.Graph | str):
        raise TypeError('pass a list of (tail, head, "inner" or "outer"), or use from_networkx')
    graph: AnyGraph = nx.DiGraph()
    graph.add_nodes_from(roots)
    for label, edge in enumerate(edges, 1):
        if len(edge) != 3 or edge[2] not in ("inner", "outer"):
            raise InputError(f'an edge is (tail, head, "inner" or "outer"), not {edge!r:.60}')
        if graph.has_edge(edge[0], edge[1]):
            raise InputError(f"not a tree: parallel edges join {edge[0]!r} and {edge[1]!r}")
        graph.add_edge(edge[0], edge[1], label=label, inner=edge[2] == "inner")
    return graph


def marked_roots(graph: AnyGraph) -> list[Hashable]:
    return [node for node, data in graph.nodes(data=True) if data.get("root")]


def read_links(graph: AnyGraph, roots: Sequence[Hashable]) -> list[Link]:
    """Return the links in the order of their labels. The roots become 0, -1, -2, ..."""
    if not isinstance(graph, nx.DiGraph) or graph.is_multigraph():
        raise TypeError("the edges of elementary nodes are oriented: pass an nx.DiGraph")
    components = read_forest(graph)
    for tail, head in graph.edges:
        if graph.has_edge(head, tail):
            raise InputError(f"not a tree: edges join {tail!r} and {head!r} both ways")
    number = {root: -place for place, root in enumerate(roots)}
    if len(roots) != len(components) or any(number.keys().isdisjoint(c[1]) for c in components):
        raise InputError(f"each tree needs exactly one root, and the roots are {roots!r:.100}")
    labels, inner = _edge_labels(graph), _inner_edges(graph)
    undirected = graph.to_undirected(as_view=True)
    links = {}
    for root in roots:
        for parent, child in nx.bfs_edges(undirected, root):
            sign = 1 if graph.has_edge(parent, child) else -1
            edge = (parent, child) if sign > 0 else (child, parent)
            number[child] = labels[edge]
            links[labels[edge]] = Link(number[parent], sign, edge in inner)
    return [links[label] for label in sorted(links)]


def _edge_labels(graph: AnyGraph) -> dict[tuple[Any, Any], int]:
    written = {(tail, head): data.get("label") for tail, head, data in graph.edges(data=True)}
    if all(label is None for label in written.values()):
        return {edge: label for label, edge in enumerate(written, 1)}
    labels, unused = {}, set(range(1, len(written) + 1))
    for edge, label in written.items():
        match = _LABEL.fullmatch(str(label))
        if not match or int(match[1]) not in unused:
            raise InputError(
                f"edge {edge!r} has the label {label!r}: use each of 1 to {len(written)} once"
            )
        labels[edge] = int(match[1])
        unused.remove(labels[edge])
    return labels


def _inner_edges(graph: AnyGraph) -> set[tuple[Any, Any]]:
    flags = {(u, v): data["inner"] for u, v, data in graph.edges(data=True) if "inner" in data}
    for edge, flag in flags.items():
        if flag not in (True, False):
            raise InputError(f'edge {edge!r} has "inner" {flag!r:.40}: it must be True or False')
    composite = nx.get_node_attributes(graph, "composite")
    if not composite:
        return {edge for edge, flag in flags.items() if flag}
    for node in graph:
        if node not in composite:
            raise InputError(f'node {node!r} has no "composite", but others do')
    inner = {(u, v) for u, v in graph.edges if composite[u] == composite[v]}
    for edge, flag in flags.items():
        if flag != (edge in inner):
            raise InputError(
                f'the "inner" of edge {edge!r} contradicts the "composite" of its ends'
            )
    if len(graph) - len(inner) != len(set(composite.values())):
        raise InputError("the nodes of each composite node must be joined by an internal tree")
    return inner
