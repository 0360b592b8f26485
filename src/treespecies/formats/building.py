"""From what a reader found in a file to the kind of structure that was asked for."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter
from typing import Any

import networkx as nx

from treespecies.errors import InputError, Notes
from treespecies.formats.kinds import FOREST_KINDS, KINDS, MARKS, ORDERED_KINDS, SYNONYMS, Structure
from treespecies.limits import NODES
from treespecies.structures.access import from_canonical, from_skeleton
from treespecies.structures.canonical.edges import Edges, components
from treespecies.structures.canonical.form import canonical_text, text_of_edges
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.graphs.attributes import NO_ATTRIBUTES
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.graphs.reading import find_root, read_colors, read_sizes
from treespecies.structures.labels.colors import COLOR_MARK
from treespecies.structures.mixed import MixedTree
from treespecies.structures.newick.reader import NewickReader
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

_WITHOUT_ROOT = "read it without a root (--kind trees), and use rooted_at()"


@dataclass
class ListedGraph:
    """A graph as a file lists it. Every end of an edge is among the nodes."""

    nodes: dict[Any, Mapping[str, Any]]
    edges: list[tuple[Any, Any]]
    directed: bool
    attributes: Mapping[str, Any] = field(default_factory=dict)
    is_in_order: bool = True
    """Whether the edges stand as in the file, which then gives the order of a node's branches."""


def graph_of(edges: list[tuple[Any, Any]], lone: Iterable[Any] = ()) -> ListedGraph:
    """A graph without attributes, whose edges lead from their first end to their second."""
    nodes = chain(chain.from_iterable(edges), lone)
    return ListedGraph(dict.fromkeys(nodes, NO_ATTRIBUTES), edges, True)


def graph_of_arcs(arcs: list[tuple[Any, Any]], nodes: Iterable[Any]) -> ListedGraph:
    """As `graph_of`. But if every edge is listed from both ends, the graph is undirected."""
    graph = graph_of(arcs, nodes)
    listed = set(arcs)
    if len(listed) == len(arcs) and listed.issuperset(map(itemgetter(1, 0), arcs)):
        places = {node: place for place, node in enumerate(graph.nodes)}
        graph.edges = [(tail, head) for tail, head in arcs if places[tail] <= places[head]]
        graph.directed = not arcs
    return graph


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Name the place in the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


class Builder:
    """Holds the options of one call of `read`."""

    def __init__(
        self,
        kind: str | None,
        labels: str | None,
        color: str | None,
        notes: Notes | None = None,
        skip_invalid: bool = False,
    ) -> None:
        kind = SYNONYMS.get(kind, kind) if isinstance(kind, str) else kind
        if kind not in (None, *KINDS):
            raise InputError(f"kind must be one of {', '.join(map(repr, KINDS))}; not {kind!r}")
        if color is not None and not isinstance(color, str):
            raise TypeError(f"color must name a node attribute, not {color!r:.40}")
        if kind == "mixed" and labels == "ignore":
            raise InputError("a mixed tree needs its colours: read a shape with the kind rooted")
        if skip_invalid not in (True, False):
            raise TypeError(f"skip_invalid must be True or False, not {skip_invalid!r:.40}")
        self.kind, self.labels, self.color, self.skip_invalid = kind, labels, color, skip_invalid
        self._unrooted: type[Tree | Forest] = Forest if kind == "forests" else Tree
        self.notes = notes or Notes()
        self.newick = NewickReader(labels, self.notes)
        self.guesses: list[str] = []
        """The formats that agreed on the start of the text, if nothing but a guess chose them."""
        self.may_be_smiles = False
        """Whether the text was taken for another format, though its lines start like SMILES."""

    @property
    def wants_forests(self) -> bool:
        return self.kind in FOREST_KINDS

    def noting(self, notes: Notes) -> Builder:
        """A builder with the same options, whose notes go elsewhere."""
        return Builder(self.kind, self.labels, self.color, notes, self.skip_invalid)

    def tree(self, skeleton: Skeleton) -> Structure:
        """Build from a tree whose node 0 is the root, should one be needed."""
        if self.kind == "rooted":
            return from_canonical(RootedTree, canonical_text(skeleton, True))
        if self.kind == "rooted_forests":
            return from_canonical(RootedForest, canonical_text(skeleton, True))
        if self.kind in ORDERED_KINDS:
            return from_skeleton(ORDERED_KINDS[self.kind], skeleton)
        return from_canonical(self._unrooted, canonical_text(skeleton, False))

    def row(self, skeletons: list[Skeleton], line: int) -> Iterator[Structure]:
        """Build from trees that stand together: one forest, or else each by itself."""
        if self.kind == "forests":
            yield Forest([from_skeleton(Tree, skeleton) for skeleton in skeletons])
            return
        if self.kind == "rooted_forests":
            yield RootedForest([from_skeleton(RootedTree, skeleton) for skeleton in skeletons])
            return
        if self.kind is None and len(skeletons) != 1:
            self.notes.give(
                "a row holds several trees or none, and each tree was read on its own; "
                "for forests say --kind forests (kind='forests')",
                line,
            )
        yield from map(self.tree, skeletons)

    def numbered(self, nodes: int, edges: Edges, line: int) -> Structure:
        """Build from an unrooted graph on the nodes 0, 1, 2, ... that has no attributes."""
        if text := text_of_edges([1] * nodes, None, edges, None):
            return from_canonical(self._unrooted, text)
        graph = ListedGraph(dict.fromkeys(range(nodes), NO_ATTRIBUTES), list(edges), False)
        return self.graph(graph, f"line {line}")

    def graph(self, graph: ListedGraph, place: str) -> Structure:
        with placed(place):
            return self._graph(graph)

    def _graph(self, graph: ListedGraph) -> Structure:
        NODES.check(len(graph.nodes))
        root = graph.attributes.get("root")
        kind = self.kind or _recorded_kind(graph)
        if kind == "mixed" and _recorded_kind(graph) == "ordered":
            return MixedTree(_in_order(graph, "ordered", "size", self._color_attribute(graph)))
        if kind == "mixed" and self.labels == "ignore":
            self.notes.give("without its colours, a mixed tree was read as a rooted tree")
            kind = "rooted"
        size, color = None if self.labels == "ignore" else "size", self._color_attribute(graph)
        if kind in ORDERED_KINDS:
            return _in_order(graph, kind, size, color)
        if kind == "rooted_forests":
            return _through_networkx(graph, kind, size, color)
        sizes = list(read_sizes(graph.nodes.items(), size).values()) or [1] * len(graph.nodes)
        colors = list(read_colors(graph.nodes.items(), color).values()) or None
        numbers = dict(zip(graph.nodes, range(len(sizes))))
        edges = [(numbers[tail], numbers[head]) for tail, head in graph.edges]
        if kind == "forests":
            if (trees := components(sizes, colors, edges)) is not None:
                return Forest([from_skeleton(Tree, tree) for tree in trees])
        elif kind == "trees":
            if text := text_of_edges(sizes, colors, edges, None):
                return from_canonical(Tree, text)
        else:
            if not isinstance(root, Hashable):
                raise InputError(f"the root {root!r:.40} is not a node of the graph")
            top = numbers.get(root) if root is not None else _source(graph, edges)
            if top is not None and (text := text_of_edges(sizes, colors, edges, top)):
                return from_canonical(RootedTree, text)
        return _through_networkx(graph, kind, size, color)

    def _color_attribute(self, graph: ListedGraph) -> str | None:
        if self.color is not None or self.labels == "ignore":
            return self.color
        marked = graph.attributes.get(COLOR_MARK, "color" if self.labels == "colors" else None)
        return None if marked is None else str(marked)


def _recorded_kind(graph: ListedGraph) -> str:
    mark = graph.attributes.get("kind")
    if mark == MARKS[Forest]:
        return "forests"
    if mark == MARKS[RootedForest]:
        return "rooted_forests"
    if isinstance(mark, str) and mark in ORDERED_KINDS:
        return mark
    return "trees" if graph.attributes.get("root") is None else "rooted"


def _source(graph: ListedGraph, edges: Edges) -> int | None:
    """The one node that no edge reaches, if the graph is directed and has one."""
    sources = set(range(len(graph.nodes))).difference([head for _, head in edges])
    return sources.pop() if graph.directed and len(sources) == 1 else None


def _as_networkx(listed: ListedGraph, directed: bool) -> AnyGraph:
    graph: nx.MultiGraph[Any] = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from((node, dict(data)) for node, data in listed.nodes.items())
    graph.add_edges_from(listed.edges)
    graph.graph["root"] = listed.attributes.get("root")
    return graph


def _through_networkx(
    listed: ListedGraph, kind: str, size: str | None, color: str | None
) -> Structure:
    """The slow way, which takes edges in both directions, and says why a graph is not a tree."""
    graph = _as_networkx(listed, listed.directed)
    if kind == "rooted":
        root = find_root(graph, None, _WITHOUT_ROOT)
        return RootedTree.from_networkx(graph, root, color=color, size=size)
    if kind == "rooted_forests":
        return RootedForest.from_networkx(graph, color=color, size=size)
    return (Forest if kind == "forests" else Tree).from_networkx(graph, color=color, size=size)


def _in_order(listed: ListedGraph, kind: str, size: str | None, color: str | None) -> Structure:
    """The neighbours of a node stand in the order of their edges, whatever the direction."""
    if not listed.is_in_order:
        raise InputError(
            f"the graph is marked as {kind}, but this format holds no order of branches; "
            "say --kind rooted or --kind trees (kind= in the library)"
        )
    graph = _as_networkx(listed, directed=False)
    if kind == "plane":
        return PlaneTree.from_networkx(graph, color=color, size=size)
    directed = _as_networkx(listed, directed=True) if listed.directed else graph
    root = find_root(directed, None, _WITHOUT_ROOT)
    return (MixedTree if kind == "mixed" else OrderedTree).from_networkx(
        graph, root, color=color, size=size
    )
