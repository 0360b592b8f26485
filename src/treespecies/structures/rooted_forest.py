"""Forests of rooted trees, as in the algebras of Butcher and of Connes and Kreimer."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Self

from treespecies.errors import InputError
from treespecies.numerals import product
from treespecies.structures.bases.forest import ForestGraph
from treespecies.structures.bases.ordered import refuse_ordered
from treespecies.structures.forest import Forest
from treespecies.structures.graphs.frozen import AnyGraph, Node, ReadOnly
from treespecies.structures.graphs.reading import read_rooted_forest
from treespecies.structures.tree import RootedTree, Tree

if TYPE_CHECKING:
    import networkx as nx


class RootedForest(ForestGraph[RootedTree]):
    """A multiset of rooted trees: a frozen, undirected networkx graph with one component for each.

    It equals any RootedForest with the same trees. The nodes of the largest tree come first, and
    each tree starts at its root, which has the node attribute ``"root"`` set to True.

    Parameters
    ----------
    trees : iterable of trees, str or networkx.Graph
        The trees, each a `RootedTree`, its Newick text or a graph. One text is read as by `parse`,
        and one graph as by `from_networkx`. ``RootedForest([])`` is the empty forest.

    Raises
    ------
    InputError
        If an item is not a tree with a root, or only some trees have colours.

    Examples
    --------
    >>> forest = ts.RootedForest(ts.RootedTree("(1,((1)1)1)1").branches)
    >>> forest, ts.RootedTree.from_branches(forest.trees)
    (RootedForest.parse('1; ((1)1)1;'), RootedTree.parse('(1,((1)1)1)1;'))
    """

    _tree_type = RootedTree

    @classmethod
    def from_networkx(
        cls,
        graph: AnyGraph,
        roots: Iterable[Hashable] | None = None,
        *,
        color: str | None = None,
        size: str | None = "size",
    ) -> Self:
        """Read a graph without cycles, with a root in each component.

        Parameters
        ----------
        graph : networkx.Graph
            Any kind of networkx graph, with any names for its nodes.
        roots : iterable of nodes, optional
            By default the nodes whose attribute "root" is true, else ``graph.graph["root"]``, else
            the sources of a directed forest, else its sinks. A lone node is its own root.
        color, size : str or None, optional
            The node attributes that hold colours and sizes, as for `Tree.from_networkx`.

        Returns
        -------
        RootedForest
            One tree for each component.

        Raises
        ------
        InputError
            If the graph has a cycle, a component has no root or several, or a node lacks a valid
            size or colour.

        Examples
        --------
        >>> ts.RootedForest.from_networkx(nx.DiGraph(["ab", "cd", "de"]))
        RootedForest.parse('(1)1; ((1)1)1;')
        """
        refuse_ordered(graph, "a RootedForest")
        found = read_rooted_forest(graph, roots, color, size)
        return cls(RootedTree._from_skeleton(skeleton) for skeleton, _ in found)

    @classmethod
    def canonical_labels(
        cls,
        graph: nx.Graph[Node],
        roots: Iterable[Node] | None = None,
        *,
        color: str | None = None,
        size: str | None = "size",
    ) -> dict[Node, int]:
        """Return an isomorphism from a graph to its canonical form.

        Parameters
        ----------
        graph, roots, color, size
            As for `from_networkx`.

        Returns
        -------
        dict
            For each node of `graph`, its number in ``RootedForest.from_networkx(graph, roots)``.

        Raises
        ------
        InputError
            As `from_networkx` does.

        Examples
        --------
        >>> ts.RootedForest.canonical_labels(nx.Graph(["ab", "cd", "de"]), "be")
        {'e': 0, 'd': 1, 'c': 2, 'b': 3, 'a': 4}
        """
        return cls._labels(read_rooted_forest(graph, roots, color, size))

    @classmethod
    def _member(cls, tree: RootedTree | str | AnyGraph) -> RootedTree:
        refuse_ordered(tree, "a RootedForest", rooted=True)
        if isinstance(tree, Tree):
            raise TypeError("a RootedForest holds rooted trees: pass tree.rooted_at(node)")
        return super()._member(tree)

    @property
    def roots(self) -> tuple[int, ...]:
        """The root of each tree, from the largest tree to the smallest.

        Examples
        --------
        >>> ts.RootedForest("1; (1,1)1;").roots
        (0, 3)
        """
        return tuple(node for node, parent in enumerate(self._skeleton.parents) if parent < 0)

    @property
    def height(self) -> int:
        """The number of edges on the longest way down from a root.

        Examples
        --------
        >>> ts.RootedForest("1; ((1)1)1;").height
        2
        """
        return max(self._skeleton.depths(), default=0)

    @property
    def density(self) -> int:
        """The product of the tree factorials of its trees.

        Examples
        --------
        >>> ts.RootedForest("(1)1; (1,1)1;").density
        6
        """
        return product(tree.density for tree in self.trees)

    @property
    def symmetry_factor(self) -> Fraction:
        """The paper's S_f, which only forests of unrooted trees have.

        Raises
        ------
        InputError
            Always. Ask the forest that `unrooted` gives.

        Examples
        --------
        >>> ts.RootedForest("(1)1; (1)1;").unrooted().symmetry_factor
        Fraction(1, 3)
        """
        raise InputError(
            "the paper defines no symmetry factor S for a forest of rooted trees: "
            "take automorphism_count, or unrooted().symmetry_factor"
        )

    def _factors(self) -> tuple[Fraction | None, int]:
        return None, self.automorphism_count

    def unrooted(self) -> Forest:
        """Return the forest without its root marks.

        Returns
        -------
        Forest
            Its nodes are numbered anew.

        Examples
        --------
        >>> ts.RootedForest("1; ((1)1)1;").unrooted()
        Forest.parse('1; (1,1)1;')
        """
        return Forest(tree.unrooted() for tree in self.trees)

    def without_stem(self) -> Self:
        """Return the forest of its trees' `without_stem`.

        Returns
        -------
        RootedForest
            No root in it has exactly one child.

        Examples
        --------
        >>> ts.RootedForest("(1)3; ((1,1)1)1;").without_stem()
        RootedForest.parse('1; (1,1)1;')
        """
        return type(self)(tree.without_stem() for tree in self.trees)

    def _node_attributes(self) -> dict[int, ReadOnly]:
        nodes = super()._node_attributes()
        return nodes | {root: ReadOnly(nodes[root], root=True) for root in self.roots}
