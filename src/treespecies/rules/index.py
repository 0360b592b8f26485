"""Indices: numbers that are a sum of terms, one for each edge or node of a tree."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from treespecies.errors import InputError
from treespecies.rules.index_definition import Definition, Number, Over
from treespecies.rules.invariants.catalog import INVARIANTS
from treespecies.rules.invariants.record import Invariant
from treespecies.rules.kinds import Kind
from treespecies.rules.statistic import opened

if TYPE_CHECKING:
    import networkx as nx

    from treespecies.structures.tree import CompositeGraph


class Index:
    """A sum over the edges or the nodes of a tree, such as the Wiener or the Randić index.

    Make one with a constructor below, and call it on any networkx tree for its value. A family
    gives its exact distribution, its moments and its extremal trees without listing: see
    `Family.tally`, `Family.mean` and `Family.minimizing`. The named invariants in `ts.indices` are
    of this class too, though not all of them are sums.

    The function may return integers, Fractions or floats, of either sign. Floats are added
    without rounding. Two trees tie for an extreme only if their sums differ by no more than the
    rounding of the terms in which they differ. In `Family.tally` and `Family.where`, floats that
    differ by at most 1e-12 times their size are one value. A composite node counts once, and the
    index of a forest is the sum over its trees.

    Examples
    --------
    >>> forgotten = ts.Index.of_nodes(lambda degree: degree**3)
    >>> forgotten(nx.star_graph(3)), ts.Species().trees(30).minimum(forgotten)
    (30, 226)
    """

    __slots__ = ("_definition",)
    _definition: Definition | Invariant

    def __init__(self, *_arguments: object) -> None:
        raise TypeError(
            "say what the index sums over: use Index.of_degrees, of_nodes, of_splits, of_clades "
            "or of_forks"
        )

    @classmethod
    def of_degrees(cls, function: Callable[[int, int], Number], name: str | None = None) -> Index:
        """Return the sum over the edges, of a function of the degrees at their ends.

        Parameters
        ----------
        function : function of two degrees
            It must be symmetric.
        name : str, optional
            What messages and `repr` call the index.

        Returns
        -------
        Index

        Examples
        --------
        >>> ts.Index.of_degrees(lambda a, b: a * b)(nx.path_graph(4))
        8
        """
        return make_index(Over.DEGREES, function, name)

    @classmethod
    def of_nodes(cls, function: Callable[[int], Number], name: str | None = None) -> Index:
        """Return the sum over the nodes, of a function of the degree.

        Parameters
        ----------
        function : function of a degree
        name : str, optional
            What messages and `repr` call the index.

        Returns
        -------
        Index

        Examples
        --------
        >>> ts.Index.of_nodes(lambda degree: degree == 2)(nx.path_graph(5))
        3
        """
        return make_index(Over.NODES, function, name)

    @classmethod
    def of_splits(cls, function: Callable[[int, int], Number], name: str | None = None) -> Index:
        """Return the sum over the edges, of a function of the numbers of nodes on the two sides.

        Parameters
        ----------
        function : function of two numbers of nodes
            It must be symmetric.
        name : str, optional
            What messages and `repr` call the index.

        Returns
        -------
        Index

        Examples
        --------
        >>> ts.Index.of_splits(min)(nx.path_graph(4))
        4
        """
        return make_index(Over.SPLITS, function, name)

    @classmethod
    def of_clades(
        cls, function: Callable[[int], Number], name: str | None = None, *, root: bool = True
    ) -> Index:
        """Return the sum over the inner nodes of a rooted tree, of a function of the leaves below.

        Parameters
        ----------
        function : function of a number of leaves
        name : str, optional
            What messages and `repr` call the index.
        root : bool, default True
            Whether the root has a term too.

        Returns
        -------
        Index

        Examples
        --------
        >>> ts.Index.of_clades(lambda leaves: leaves**2)(ts.RootedTree("(1,(1,1)1)1"))
        13
        """
        return make_index(Over.CLADES, function, name, bool(root))

    @classmethod
    def of_forks(cls, function: Callable[[int, int], Number], name: str | None = None) -> Index:
        """Return the sum over the inner nodes of a binary tree, of the leaves on its two sides.

        Parameters
        ----------
        function : function of two numbers of leaves
            The larger number comes first.
        name : str, optional
            What messages and `repr` call the index.

        Returns
        -------
        Index

        Examples
        --------
        >>> ts.Index.of_forks(lambda a, b: a != b)(ts.RootedTree("(1,(1,1)1)1"))
        1
        """
        return make_index(Over.FORKS, function, name)

    def __call__(self, tree: nx.Graph[Any]) -> Number:
        """Return the index of a tree or forest, which may be any networkx graph."""
        own = self._definition
        structure = _as_structure(tree, own)
        kind, skeleton = opened(structure)
        own.check_kind(kind)
        return own.value(skeleton) if isinstance(own, Definition) else own.value(structure, kind)

    def __eq__(self, other: object) -> bool:
        return self._definition == other._definition if isinstance(other, Index) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._definition)

    def __reduce__(self) -> tuple[Any, ...]:
        own = self._definition
        if isinstance(own, Invariant):
            return named_index, (own.name,)
        return make_index, (own.over.value, own.function, own.name, own.with_root)

    def __repr__(self) -> str:
        own = self._definition
        return f"<Index {own if isinstance(own, Invariant) or own.name else f'of {own.over}'}>"


def _as_structure(graph: nx.Graph[Any], own: Definition | Invariant) -> CompositeGraph:
    """One of our structures as it is, or else the shape of any graph."""
    # These import networkx, which counting does without.
    from networkx import Graph

    from treespecies.structures.forest import Forest
    from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

    if isinstance(graph, CompositeGraph):
        return graph
    lacks_root = isinstance(graph, Graph) and not graph.is_directed() and "root" not in graph.graph
    if own.needs_root and lacks_root:
        raise InputError(f"{own} needs a root: give it RootedTree.from_networkx(graph, root)")
    if own.needs_root or (isinstance(own, Invariant) and own.sees_root and not lacks_root):
        return RootedTree.from_networkx(graph, size=None)
    if isinstance(own, Invariant) and Kind.FORESTS_OF_SIZE not in own.kinds:
        return Tree.from_networkx(graph, size=None)
    return Forest.from_networkx(graph, size=None)


def make_index(
    over: str, function: Callable[..., Any], name: str | None, with_root: bool = True
) -> Index:
    """Pickles name this function, so it keeps its name and its place."""
    if not callable(function):
        raise TypeError(f"an index needs a function, not {type(function).__name__}")
    check_function(function)
    index = object.__new__(Index)
    index._definition = Definition(Over(over), function, name, with_root)
    return index


def check_function(function: object) -> None:
    """A family is hashable, and so must be the functions that describe it."""
    if not isinstance(function, Hashable):
        raise TypeError(f"{function!r:.60} cannot be hashed: wrap it in a def or a lambda")


def named_index(name: str) -> Index:
    """Pickles name this function too."""
    return NAMED_INDICES[name]


def definition_of(index: Index) -> Definition | Invariant:
    return index._definition


@dataclass(frozen=True)
class FractionTerms:
    """The terms of an index, as Fractions. Pickles name this class."""

    index: Index

    def __call__(self, *arguments: int) -> Fraction:
        own = definition_of(self.index)
        terms = own.terms if isinstance(own, Invariant) else own
        assert terms
        # A function of floats may be symmetric only up to rounding, so keep to one order.
        return Fraction(terms.term(tuple(sorted(arguments, reverse=True))))


def in_fractions(own: Definition) -> Index:
    """The index of a definition, with values that are never rounded or merged."""
    # A named index is pickled by its name, and its function could not be.
    named = (NAMED_INDICES[name] for name, each in INVARIANTS.items() if each.terms == own)
    index = next(named, None) or make_index(own.over, own.function, own.name, own.with_root)
    name = f"{own.name or f'of {own.over}'}, in Fractions"
    return make_index(own.over, FractionTerms(index), name, own.with_root)


def _named(invariant: Invariant) -> Index:
    index = object.__new__(Index)
    index._definition = invariant
    return index


NAMED_INDICES = {name: _named(each) for name, each in INVARIANTS.items() if each.is_number}
