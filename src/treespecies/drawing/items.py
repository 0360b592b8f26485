"""What users hand over to be drawn, read into structures with the names of their nodes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

import networkx as nx

from treespecies.drawing import limits
from treespecies.errors import InputError
from treespecies.families.access import size_of
from treespecies.families.family import Family
from treespecies.limits import RANK_SIZE
from treespecies.structures.bases.ordered import OrderedGraph
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.forest import Forest
from treespecies.structures.graphs.frozen import AnyGraph, FrozenGraph
from treespecies.structures.graphs.reading import find_root
from treespecies.structures.mixed import MixedTree
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree


class Item(NamedTuple):
    graph: AnyGraph
    """As the user gave it, for a function that makes captions."""
    structure: Any
    names: dict[int, str]
    """By the nodes of the structure."""


def listed(subject: Any) -> list[Any]:
    if not isinstance(subject, Iterable):
        raise TypeError(f"cannot draw {type(subject).__name__}: pass trees, forests or a family")
    RANK_SIZE.check(size_of(subject))
    limits.GALLERY.check(getattr(subject, "cardinality", 0))
    flat = (one for item in subject for one in (item if isinstance(item, Family) else [item]))
    items = list(islice(flat, limits.GALLERY.most + 1))
    limits.GALLERY.check(len(items))
    if not items:
        raise InputError("there is nothing to draw: the family or file is empty")
    return items


def read_item(
    given: object, names: bool | Mapping[Any, object], root: Hashable, color: str | None
) -> Item:
    if not isinstance(given, str | nx.Graph):
        raise TypeError(f"cannot draw {type(given).__name__}: pass trees, forests or a family")
    graph = Tree(given) if isinstance(given, str) else given
    is_ours = isinstance(graph, FrozenGraph)
    if is_ours and not isinstance(graph, CompositeGraph):
        if names or root is not None or color is not None:
            raise InputError(
                f"names, root and color are for trees and forests, not {type(graph).__name__}"
            )
        return Item(graph, graph, {})
    limits.DRAWN_NODES.check(len(graph))
    structure: Any = graph
    numbers: Mapping[Any, int] = {node: node for node in graph} if names else {}
    if not is_ours or root is not None or color is not None:
        kind: Any = type(graph) if is_ours else _kind_of(graph, bool(names))
        is_ordered = issubclass(kind, OrderedGraph)
        if root is not None and kind is MixedTree:
            raise InputError("a mixed tree keeps its root: to move that, draw tree.unordered()")
        if root is not None:
            kind = OrderedTree if is_ordered else RootedTree
        roots = (find_root(graph, root),) if issubclass(kind, RootedGraph) else ()
        structure = kind.from_networkx(graph, *roots, color=color)
        if names:
            # An unordered class reads the neighbours in a digraph by hash, which differs from
            # run to run.
            source = graph if is_ordered or is_ours else nx.Graph(graph)
            numbers = kind.canonical_labels(source, *roots, color=color)
    texts = names if isinstance(names, Mapping) else {node: node for node in numbers}
    return Item(
        graph,
        structure,
        {number: str(texts[n]) for n, number in numbers.items() if texts.get(n) is not None},
    )


def _kind_of(graph: AnyGraph, is_named: bool) -> type[CompositeGraph]:
    """A graph stands for its unrooted shape. With its names it is itself, and keeps its root."""
    if isinstance(graph, nx.PlanarEmbedding):
        return PlaneTree
    if len(graph) and not nx.is_connected(graph.to_undirected(as_view=True)):
        return Forest
    points_one_way = isinstance(graph, nx.DiGraph) and any(
        all(len(neighbours) <= 1 for neighbours in side.values())
        for side in (graph.pred, graph.succ)
    )
    is_rooted = points_one_way or graph.graph.get("root") is not None
    return RootedTree if is_named and is_rooted else Tree
