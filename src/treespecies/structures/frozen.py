"""All that touches networkx's internals: immutable graphs that are built on first use."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeAlias

import networkx as nx

from treespecies.structures.pictured import Pictured

if TYPE_CHECKING:
    _Graph: TypeAlias = nx.Graph[int]
    _DiGraph: TypeAlias = nx.DiGraph[int]
else:
    _Graph, _DiGraph = nx.Graph, nx.DiGraph

AnyGraph: TypeAlias = "nx.Graph[Any]"
Adjacency: TypeAlias = "dict[int, dict[int, ReadOnly]]"


def _refuse(*_arguments: Any, **_options: Any) -> NoReturn:
    raise nx.NetworkXError("Frozen graph can't be modified; its copy() is a plain, mutable graph")


class ReadOnly(dict[str, Any]):
    """An attribute dict that refuses changes. Its copies are plain dicts."""

    __slots__ = ()

    def _refuse_change(self, *_arguments: Any, **_options: Any) -> NoReturn:
        raise TypeError("these attributes are read-only; the graph's copy() is mutable")

    __setitem__ = __delitem__ = __ior__ = _refuse_change
    clear = pop = popitem = setdefault = update = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


NO_ATTRIBUTES = ReadOnly()


class FrozenGraph(Pictured, _Graph):
    """A graph whose identity is a canonical code.

    networkx makes copies and views by calling `G.__class__()`. So each subclass, when called
    without arguments, returns a plain graph.
    """

    __slots__ = ("_code",)
    _code: Any
    frozen = True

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
        return self._node_attributes()

    @cached_property
    def _adj(self) -> Adjacency:
        return self._adjacency()

    @cached_property
    def graph(self) -> ReadOnly:  # type: ignore[override]
        return self._graph_attributes()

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

    def __deepcopy__(self, _memo: dict[int, Any]) -> Self:
        return self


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
