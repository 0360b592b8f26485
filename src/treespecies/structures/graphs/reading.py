"""Read users' networkx graphs into skeletons, and say why a graph is not a tree."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import networkx as nx

from treespecies import limits
from treespecies.errors import InputError
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.graphs.frozen import AnyGraph, adjacency_copy, node_data
from treespecies.structures.labels.colors import COLOR_MARK, read_color
from treespecies.structures.labels.sizes import read_size

# A skeleton, and the user's name for each of its nodes.
Component = tuple[Skeleton, list[Any]]
# Each node with its attributes.
NodeData = Collection[tuple[Any, Mapping[str, Any]]]

_IGNORE_SIZES = (
    "to read the shape alone say --labels ignore (labels='ignore' in read, size=None in "
    "from_networkx)"
)


def read_forest(
    graph: AnyGraph,
    starts: Iterable[Hashable] = (),
    noun: str = "forest",
    color: str | None = None,
    size: str | None = "size",
) -> list[Component]:
    """Return the components of an acyclic graph. Each has any of `starts` as its root."""
    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
    limits.NODES.check(len(graph))
    if graph.is_multigraph():
        for tail, head in graph.edges():
            if graph.number_of_edges(tail, head) > 1:
                raise InputError(f"not a {noun}: parallel edges join {tail!r} and {head!r}")
    undirected = graph.to_undirected(as_view=True) if graph.is_directed() else graph
    unvisited = adjacency_copy(undirected)
    edge_ends = sum(map(len, unvisited.values()))
    data = node_data(graph)
    sizes = read_sizes(data, size)
    colors = read_colors(data, graph.graph.get(COLOR_MARK) if color is None else color)
    components = []
    for root in chain(starts, graph):
        if not unvisited:
            break
        if root in unvisited:
            nodes, parents = _search(unvisited, root)
            node_sizes = [sizes[node] for node in nodes] if sizes else [1] * len(nodes)
            node_colors = [colors[node] for node in nodes] if colors else None
            components.append((Skeleton(node_sizes, parents, node_colors), nodes))
    if edge_ends != 2 * (len(graph) - len(components)):
        for node in nx.nodes_with_selfloops(graph):
            raise InputError(f"not a {noun}: node {node!r} has a self-loop")
        cycle = [edge[0] for edge in nx.find_cycle(nx.Graph(undirected))]
        raise InputError(f"not a {noun}: it has a cycle through the nodes {cycle!r:.200}")
    return components


def _search(unvisited: dict[Any, Mapping[Any, Any]], root: Any) -> tuple[list[Any], list[int]]:
    """Search breadth first, and remove what is found from `unvisited`."""
    nodes, parents, neighbourhoods = [root], [-1], [unvisited.pop(root)]
    for index, neighbours in enumerate(neighbourhoods):
        if index and len(neighbours) == 1:
            continue  # A leaf has only the neighbour that it was found from.
        for node in neighbours:
            if (found := unvisited.pop(node, None)) is not None:
                nodes.append(node)
                parents.append(index)
                neighbourhoods.append(found)
    return nodes, parents


def read_tree(
    graph: AnyGraph, root: Hashable = None, color: str | None = None, size: str | None = "size"
) -> Component:
    components = read_forest(graph, () if root is None else [root], "tree", color, size)
    if not components:
        raise InputError("not a tree: the graph has no nodes")
    if len(components) > 1:
        raise InputError(
            f"not a tree: no path joins {components[0][1][0]!r} and {components[1][1][0]!r}; "
            "read it as a forest"
        )
    return components[0]


def read_rooted_forest(
    graph: AnyGraph, roots: Iterable[Hashable] | None, color: str | None, size: str | None
) -> list[Component]:
    """Return the components of an acyclic graph, each from its one root."""
    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
    chosen = dict.fromkeys(_recorded_roots(graph) if roots is None else roots)
    for root in chosen:
        if root not in graph:
            raise InputError(f"the root {root!r} is not a node of the graph")
    components = read_forest(graph, chosen, color=color, size=size)
    for _, (top, *others) in components:
        if others and top not in chosen:
            raise InputError(
                f"the tree of node {top!r} has no root: pass roots=, set the node attribute "
                '"root", or read it without roots (--kind forests)'
            )
        for second in filter(chosen.__contains__, others):
            raise InputError(f"the roots {top!r} and {second!r} lie in one tree")
    return components


def _recorded_roots(graph: AnyGraph) -> list[Hashable]:
    # A file may hold a truth value as a word or a number.
    marked = [n for n, data in node_data(graph) if str(data.get("root")).lower() in ("true", "1")]
    if marked:
        return marked
    if (root := _recorded_root(graph)) is not None:
        return [root]
    if isinstance(graph, nx.DiGraph):
        for parents in (graph.pred, graph.succ):
            if all(len(above) <= 1 for above in parents.values()):
                return [node for node in graph if not parents[node]]
    return []


def find_root(
    graph: AnyGraph, root: Hashable, way_out: str = 'pass root=, or set graph["root"]'
) -> Hashable:
    """Take the given root, else graph["root"], else the one node that all edges leave or reach."""
    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
    if root is None:
        root = _recorded_root(graph)
    if root is not None:
        if root not in graph:
            raise InputError(f"the root {root!r} is not a node of the graph")
        return root
    if len(graph) <= 1:
        return next(iter(graph), None)
    if isinstance(graph, nx.DiGraph):
        # A directed path has one source and one sink: the source wins.
        for neighbours in (graph.pred, graph.succ):
            ends: list[Hashable] = [node for node in graph if not neighbours[node]]
            if len(ends) == 1:
                return ends[0]
    read_tree(graph, size=None)
    raise InputError(f"the graph has no unique root: {way_out}")


def _recorded_root(graph: AnyGraph) -> Hashable:
    """A file may give the root as a number and the nodes as text, or the other way round."""
    root: Hashable = graph.graph.get("root")
    if root is None or root in graph:
        return root
    alike: list[Hashable] = [node for node in graph if str(node) == str(root)]
    return alike[0] if len(alike) == 1 else root


def read_sizes(nodes: NodeData, attribute: str | None) -> dict[Any, int]:
    """The size of each node, or nothing if no node has one."""
    if attribute is None:
        return {}
    if not isinstance(attribute, str):
        raise TypeError(f"size must name a node attribute, or be None; not {attribute!r:.40}")
    sizes = {node: data[attribute] for node, data in nodes if attribute in data}
    if len(sizes) < len(nodes) and (sizes or attribute != "size"):
        missing = next(node for node, _ in nodes if node not in sizes)
        raise InputError(
            f"node {missing!r} has no {attribute}{', but others do' if sizes else ''}: "
            f"give one to all or none, or {_IGNORE_SIZES}"
        )
    for node, value in sizes.items():
        if type(value) is not int or not 0 < value <= limits.NODE_SIZE.most:
            if (size := read_size(value)) is None:
                raise InputError(
                    f"node {node!r} has size {value!r:.40}: a size is a positive whole number; "
                    f"{_IGNORE_SIZES}"
                )
            sizes[node] = size
    return sizes


def read_colors(nodes: NodeData, attribute: str | None) -> dict[Any, str]:
    """The colour of each node, or nothing if no attribute is named."""
    if attribute is None:
        return {}
    if not isinstance(attribute, str):
        raise TypeError(f"color must name a node attribute, not {attribute!r:.40}")
    colors = {}
    for node, data in nodes:
        if attribute not in data:
            raise InputError(f"node {node!r} has no attribute {attribute!r} to give its colour")
        colors[node] = read_color(data[attribute], f"the colour of node {node!r}")
    return colors
