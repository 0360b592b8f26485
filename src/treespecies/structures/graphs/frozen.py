"""All that touches networkx's internals: immutable graphs that are built on first use."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeAlias, TypeVar

import networkx as nx

from treespecies.structures.graphs.attributes import NO_ATTRIBUTES as NO_ATTRIBUTES
from treespecies.structures.graphs.attributes import Annotated
from treespecies.structures.graphs.attributes import ReadOnly as ReadOnly
from treespecies.structures.pictured import Pictured

if TYPE_CHECKING:
    _Graph: TypeAlias = nx.Graph[int]
    _DiGraph: TypeAlias = nx.DiGraph[int]
else:
    _Graph, _DiGraph = nx.Graph, nx.DiGraph

Node = TypeVar("Node", bound=Hashable)
AnyGraph: TypeAlias = "nx.Graph[Any]"
Adjacency: TypeAlias = "dict[int, dict[int, ReadOnly]]"


def _refuse(*_arguments: Any, **_options: Any) -> NoReturn:
    raise nx.NetworkXError("Frozen graph can't be modified; its copy() is a plain, mutable graph")


def node_data(graph: AnyGraph) -> Collection[tuple[Any, Mapping[str, Any]]]:
    """What `graph.nodes(data=True)` holds, without the cost of making two views."""
    return graph._node.items()  # type: ignore[attr-defined,no-any-return]


def adjacency_copy(graph: AnyGraph) -> dict[Any, Mapping[Any, Any]]:
    """What `dict(graph.adjacency())` holds, without hashing each node again."""
    return dict(graph._adj)  # type: ignore[attr-defined]


def _deep_copy(value: Any, memo: dict[int, Any]) -> Any:
    """Copy nested dicts of attributes, of which deepcopy would make plain dicts."""
    if not isinstance(value, Annotated):
        return {key: _deep_copy(inner, memo) for key, inner in value.items()}
    if (key := ~id(value)) not in memo:
        memo[key] = value.deep_copy(memo)
    return memo[key]


class FrozenGraph(Pictured, _Graph):
    """A graph whose identity is a canonical code.

    networkx makes copies and views by calling `G.__class__()`. So each subclass, when called
    without arguments, returns a plain graph.
    """

    __slots__ = ("_code",)
    _code: Any
    frozen = True
    # Whether attributes may be added, as they may to a deep copy.
    _annotated = False

    add_node = add_nodes_from = remove_node = remove_nodes_from = _refuse
    add_edge = add_edges_from = add_weighted_edges_from = _refuse
    remove_edge = remove_edges_from = clear = clear_edges = update = _refuse

    def __init__(self, *_arguments: Any, **_options: Any) -> None:
        """Leave the work to __new__, and skip networkx's eager dicts."""

    @classmethod
    def _plain(cls) -> Any:
        return nx.DiGraph() if issubclass(cls, nx.DiGraph) else nx.Graph()

    @classmethod
    def _of(cls, code: Any) -> Self:
        """Wrap a code that is known to be canonical."""
        graph = object.__new__(cls)
        graph._code = code
        return graph

    def _node_attributes(self) -> dict[int, ReadOnly]:
        raise NotImplementedError

    def _adjacency(self) -> Adjacency:
        raise NotImplementedError

    def _graph_attributes(self) -> ReadOnly:
        return NO_ATTRIBUTES

    def _sort_key(self) -> Any:
        return self._code

    def _summary(self) -> str:
        return f"{type(self).__name__} with {len(self):,} nodes"

    @cached_property
    def _node(self) -> dict[int, ReadOnly]:
        nodes = self._node_attributes()
        return {n: Annotated(data) for n, data in nodes.items()} if self._annotated else nodes

    @cached_property
    def _adj(self) -> Adjacency:
        adjacency = self._adjacency()
        if self._annotated:
            # Both directions of an undirected edge share one dict.
            for tail, heads in adjacency.items():
                for head, data in heads.items():
                    if type(data) is not Annotated:
                        heads[head] = Annotated(data)
                        if not self.is_directed():
                            adjacency[head][tail] = heads[head]
        return adjacency

    @cached_property
    def graph(self) -> ReadOnly:  # type: ignore[override]
        attributes = self._graph_attributes()
        return Annotated(attributes) if self._annotated else attributes

    @cached_property
    def __networkx_cache__(self) -> dict[str, Any]:  # type: ignore[override]
        return {}

    @cached_property
    def _key(self) -> Any:
        return self._sort_key()

    def __eq__(self, other: object) -> bool:
        return self._code == other._code if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._code)

    def __lt__(self, other: Self) -> bool:
        return self._key < other._key if type(other) is type(self) else NotImplemented

    def __le__(self, other: Self) -> bool:
        return self._key <= other._key if type(other) is type(self) else NotImplemented

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """An equal graph that takes further attributes: networkx copies a graph to add some."""
        copy = memo[id(self)] = self._of(self._code)
        copy._annotated = True
        if self._annotated:
            for name in vars(self).keys() & {"graph", "_node", "_adj"}:
                vars(copy)[name] = _deep_copy(vars(self)[name], memo)
        return copy


class FrozenDiGraph(FrozenGraph, _DiGraph):
    """The directed kind: `_adjacency` gives the successors."""

    @cached_property
    def _succ(self) -> Adjacency:
        return self._adj

    @cached_property
    def _pred(self) -> Adjacency:
        predecessors: Adjacency = {node: {} for node in self._adj}
        for tail, heads in self._adj.items():
            for head, attributes in heads.items():
                predecessors[head][tail] = attributes
        return predecessors
