"""Mixed trees: coloured rooted trees in which each node has its own grouping."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NoReturn, Self

from treespecies.errors import InputError
from treespecies.structures.bases.ordered import NO_SYMMETRY_FACTOR
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.canonical.mixed import MixedForm, MixedSkeleton, without_marks
from treespecies.structures.canonical.ordered import Key
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.graphs.frozen import AnyGraph, ReadOnly
from treespecies.structures.graphs.neighbours import in_listed_order
from treespecies.structures.graphs.reading import Component
from treespecies.structures.labels.groupings import MARKS, GroupingName
from treespecies.structures.newick.reader import Labels
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.rooted import RootedTree
from treespecies.structures.terms import read_term, term_of

_NEEDS_COLORS = "the nodes of a MixedTree have colours, which are their names in its term"


class MixedTree(RootedGraph):
    """A coloured rooted tree whose nodes group their branches in different ways.

    It is a frozen, undirected networkx graph. The root is node 0, and the nodes are numbered depth
    first, from left to right. Each has a ``"size"``, a ``"color"`` and a ``"grouping"``, which is
    "multiset", "sequence" or "cycle". That of a leaf is "multiset". ``str(tree)`` is the canonical
    term. Mixed trees are hashable, and sort in the order of enumeration. One that has only
    multisets, or only sequences, equals the `RootedTree` or `OrderedTree` with the same term.

    Parameters
    ----------
    source : str or networkx.Graph
        A term, as for `parse`, or a graph, as for `from_networkx`. In a graph, the node attribute
        "grouping" defaults to "multiset", and the children of a node stand as in an `OrderedTree`.

    Raises
    ------
    InputError
        If the source is not one coloured tree with a root.

    Examples
    --------
    >>> tree = ts.MixedTree("sub(add{x, one}, x)")
    >>> tree == ts.MixedTree("sub(add{one, x}, x)"), tree == ts.MixedTree("sub(x, add{x, one})")
    (True, False)
    >>> tree.nodes[0]
    {'size': 1, 'color': 'sub', 'grouping': 'sequence'}
    """

    _ordered = True

    @classmethod
    def parse(cls, text: str, *, labels: Labels | None = None) -> Self:
        """Read one term.

        Parameters
        ----------
        text : str
            Each node is its colour, and ``@`` with a size other than 1. Its branches follow in
            ``{}`` for a multiset, in ``()`` for a sequence, or in ``<>`` for a cycle.
        labels : "colors", optional
            The names in a term are always colours.

        Returns
        -------
        MixedTree
            The tree in canonical form.

        Raises
        ------
        ParseError
            If the text is not exactly one term.

        Examples
        --------
        >>> ts.MixedTree.parse("ring<b, big@3, a>")
        MixedTree.parse('ring<big@3,a,b>')
        """
        if labels not in (None, "colors"):
            raise InputError(f"{_NEEDS_COLORS}, so leave out labels={labels!r:.40}")
        return cls._from_skeleton(read_term(text))

    @classmethod
    def from_branches(
        cls,
        branches: Iterable[Self | str] = (),
        size: int = 1,
        color: str | None = None,
        grouping: GroupingName = "multiset",
    ) -> Self:
        """Put a new root on mixed trees.

        Parameters
        ----------
        branches : iterable of MixedTree or str
            The subtrees, from left to right. None at all gives a lone node.
        size : int, default 1
            The size of the root.
        color : str
            The colour of the root.
        grouping : {"multiset", "sequence", "cycle"}, default "multiset"
            How the root holds the branches.

        Returns
        -------
        MixedTree

        Raises
        ------
        InputError
            If the root has no colour, or there is no such grouping.

        Examples
        --------
        >>> ts.MixedTree.from_branches(["x", "add{x,one}"], color="sub", grouping="sequence")
        MixedTree.parse('sub(x,add{one,x})')
        """
        if color is None:
            raise InputError(f"{_NEEDS_COLORS}: give color=")
        skeleton = super().from_branches(branches, size, color)._skeleton
        groupings = [_read_grouping(grouping, "the root"), *skeleton.groupings[1:]]
        return cls._from_skeleton(MixedSkeleton.grouped(skeleton, groupings))

    @cached_property
    def _skeleton(self) -> MixedSkeleton:
        return MixedSkeleton.of_mixed(self._code)

    @cached_property
    def _form(self) -> MixedForm:
        return MixedForm(self._skeleton)

    @classmethod
    def _from_skeleton(cls, skeleton: Skeleton) -> Self:
        if not skeleton.colors:
            raise InputError(f"{_NEEDS_COLORS}: name the attribute that holds them, with color=")
        if not isinstance(skeleton, MixedSkeleton):
            groupings = list(map(skeleton.grouping, range(len(skeleton.sizes))))
            skeleton = MixedSkeleton.grouped(skeleton, groupings)
        return cls._of(MixedForm(skeleton).text())

    @classmethod
    def _node_order(cls, skeleton: Skeleton) -> list[int]:
        return MixedForm(skeleton).node_order()

    @classmethod
    def _component(
        cls, graph: AnyGraph, root: Hashable, color: str | None, size: str | None
    ) -> Component:
        component = super()._component(graph, root, color, size)
        skeleton, names = in_listed_order(graph, component, cyclic=False)
        usual = "sequence" if isinstance(graph, OrderedTree) else "multiset"
        given = [(graph.nodes[name].get("grouping", usual), f"node {name!r}") for name in names]
        return MixedSkeleton.grouped(skeleton, [_read_grouping(*pair) for pair in given]), names

    def _node_attributes(self) -> dict[int, ReadOnly]:
        nodes = zip(super()._node_attributes().items(), self._skeleton.groupings)
        return {node: ReadOnly(data, grouping=grouping) for (node, data), grouping in nodes}

    @property
    def automorphism_count(self) -> int:
        """The number of automorphisms, which permute multisets, turn cycles and keep sequences.

        Examples
        --------
        >>> [ts.MixedTree(term).automorphism_count for term in ("f{x,x,x}", "f<x,x,x>", "f(x,x,x)")]
        [6, 3, 1]
        """
        return self._form.automorphism_count()

    @property
    def symmetry_factor(self) -> Fraction:
        """The paper's S, which only trees without an order have.

        Raises
        ------
        InputError
            Always. Ask the tree that `unordered` gives.

        Examples
        --------
        >>> ts.MixedTree("f(x,x)").unordered().symmetry_factor
        Fraction(2, 1)
        """
        raise InputError(NO_SYMMETRY_FACTOR)

    def _factors(self) -> tuple[Fraction | None, int]:
        return None, self.automorphism_count

    def orbits(self) -> list[tuple[int, ...]]:
        """Return the classes of nodes that automorphisms exchange.

        Returns
        -------
        list of tuple of int
            Each class in ascending order, and the classes by their first nodes.

        Examples
        --------
        >>> ts.MixedTree("f<x,y,x,y>").orbits()
        [(0,), (1, 3), (2, 4)]
        """
        return self._form.orbits()

    def unordered(self) -> RootedTree:
        """Return the tree with a multiset at every node.

        Returns
        -------
        RootedTree
            Its nodes are numbered anew.

        Examples
        --------
        >>> ts.MixedTree("f(y,x)").unordered()
        RootedTree.parse('(1[&x],1[&y])1[&f];')
        """
        return RootedTree._from_skeleton(self._skeleton)

    def uncolored(self) -> NoReturn:
        """Refuse, since a mixed tree needs its colours.

        Raises
        ------
        InputError
            Always. Ask the tree that `unordered` gives.

        Examples
        --------
        >>> ts.MixedTree("f(y,x)").unordered().uncolored()
        RootedTree.parse('(1,1)1;')
        """
        raise InputError(f"{_NEEDS_COLORS}: for its shape, take unordered().uncolored()")

    def series_reduced(self) -> Self:
        """Return the tree without the nodes below the root that have one child.

        Returns
        -------
        MixedTree
            Each dropped node gives its place to its child. The nodes are numbered anew.

        Examples
        --------
        >>> ts.MixedTree("sub(neg(y),x)").series_reduced()
        MixedTree.parse('sub(y,x)')
        """
        skeleton = self._skeleton
        nodes = enumerate(zip(skeleton.groupings, skeleton.children()))
        kept = [grouping for node, (grouping, below) in nodes if not node or len(below) != 1]
        return self._from_skeleton(MixedSkeleton.grouped(skeleton.series_reduced(True), kept))

    def _sort_key(self) -> Key:
        return self._form.key()

    def _is_same_as(self, other: RootedTree | OrderedTree) -> bool:
        """Whether a tree with one grouping has the same term."""
        return str(self) == term_of(other._code, other._skeleton.grouping(0))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RootedTree | OrderedTree):
            return "[" in other._code and self._is_same_as(other)
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(without_marks(self._code))

    def __str__(self) -> str:
        return term_of(self._code)


def _read_grouping(value: object, subject: str) -> GroupingName:
    for name in MARKS:
        if name == value:
            return name
    raise InputError(f"the grouping of {subject} is {value!r:.40}, not one of {', '.join(MARKS)}")
