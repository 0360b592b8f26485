"""The order in which a user's graph lists the neighbours of each node."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import chain

import networkx as nx

from treespecies.errors import InputError
from treespecies.structures.canonical.cycles import after
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.graphs.reading import Component


def check_embedding(graph: AnyGraph) -> None:
    """Refuse a planar embedding whose cycles of neighbours do not fit together."""
    if isinstance(graph, nx.PlanarEmbedding):
        try:
            graph.check_structure()
        except nx.NetworkXException as error:
            raise InputError(f"not a valid planar embedding: {error}") from None


def in_listed_order(graph: AnyGraph, tree: Component, cyclic: bool) -> Component:
    """Number the nodes of a graph's tree again, so that siblings stand as the graph lists them.

    If the lists are `cyclic`, a node's children start just after its parent.
    """
    (sizes, old_parents, colors), names = tree
    numbers = {name: node for node, name in enumerate(names)}
    order, parents = [0], [-1]
    for place, node in enumerate(order):
        children = [numbers[name] for name in _neighbours(graph, names[node])]
        if node and cyclic:
            children = after(children, old_parents[node])
        elif node:
            children.remove(old_parents[node])
        order += children
        parents += [place] * len(children)
    skeleton = Skeleton([sizes[n] for n in order], parents, colors and [colors[n] for n in order])
    return skeleton, [names[node] for node in order]


def _neighbours(graph: AnyGraph, node: Hashable) -> list[Hashable]:
    if isinstance(graph, nx.PlanarEmbedding):
        return list(graph.neighbors_cw_order(node))[::-1]
    if isinstance(graph, nx.DiGraph):
        # An edge may be there in both directions, and then it stands among the successors.
        only_before = (
            other for other in graph.predecessors(node) if not graph.has_edge(node, other)
        )
        return list(chain(only_before, graph.successors(node)))
    return list(graph.neighbors(node))
