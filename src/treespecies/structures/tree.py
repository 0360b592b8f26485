"""Unrooted trees of composite nodes (sections 4.3 and 4.4 of the paper)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

from treespecies import limits
from treespecies.structures.canonical.form import CanonicalForm
from treespecies.structures.canonical.skeleton import free_key
from treespecies.structures.composite_graph import CompositeGraph
from treespecies.structures.connected import ConnectedGraph
from treespecies.structures.graphs.frozen import AnyGraph, Node
from treespecies.structures.rooted import RootedTree

if TYPE_CHECKING:
    import networkx as nx

# Stored pickles look for RootedTree in this module.
__all__ = ["CompositeGraph", "RootedTree", "Tree"]


class Tree(ConnectedGraph):
    """An unrooted tree of composite nodes: a frozen networkx graph, equal to any isomorphic Tree.

    Its nodes are 0, 1, 2, ..., each with a ``"size"`` and, in a coloured tree, a ``"color"``. Node
    0 is the centroid by total size, or one end of the central edge. Trees are hashable, and sort
    in the order of enumeration. ``str(tree)`` is the canonical Newick text.

    Parameters
    ----------
    source : str or networkx.Graph
        Newick text, as for `parse`, or a graph, as for `from_networkx`.

    Raises
    ------
    InputError
        If the source is not one tree.

    Examples
    --------
    >>> tree = ts.Tree(nx.path_graph("abc"))
    >>> tree == ts.Tree("((1)1)1"), str(tree), nx.diameter(tree)
    (True, '(1,1)1;', 2)
    """

    _rooted = False

    @classmethod
    def from_networkx(
        cls, graph: AnyGraph, *, color: str | None = None, size: str | None = "size"
    ) -> Self:
        """Read a graph that is a tree, ignoring directions.

        Parameters
        ----------
        graph : networkx.Graph
            Any kind of networkx graph, with any names for its nodes.
        color : str, optional
            The node attribute that holds the colours. By default it is the one that
            ``graph.graph["color_attribute"]`` names, if any.
        size : str or None, default "size"
            The node attribute that holds the sizes. All sizes are 1 if this is None, or if no
            node has ``"size"``.

        Returns
        -------
        Tree
            The tree in canonical form.

        Raises
        ------
        InputError
            If the graph is not a tree, or a node lacks a valid size or colour.

        Examples
        --------
        >>> graph = nx.path_graph(2)
        >>> nx.set_node_attributes(graph, {0: "C", 1: "O"}, "element")
        >>> ts.Tree.from_networkx(graph, color="element")
        Tree.parse('(1[&O])1[&C];')
        >>> ts.Tree.from_networkx(ts.Tree("(1,1)3"), size=None)
        Tree.parse('(1,1)1;')
        """
        return cls._from_skeleton(cls._component(graph, None, color, size)[0])

    @classmethod
    def canonical_labels(
        cls, graph: nx.Graph[Node], *, color: str | None = None, size: str | None = "size"
    ) -> dict[Node, int]:
        """Return an isomorphism from a graph to its canonical form.

        Parameters
        ----------
        graph, color, size
            As for `from_networkx`.

        Returns
        -------
        dict
            For each node of `graph`, its number in ``Tree.from_networkx(graph)``.

        Raises
        ------
        InputError
            As `from_networkx` does.

        Examples
        --------
        >>> ts.Tree.canonical_labels(nx.path_graph("abc"))["b"]
        0
        """
        return cls._labels(*cls._component(graph, None, color, size))

    def rooted_at(self, node: int) -> RootedTree:
        """Return the tree with one of its nodes as the root.

        Parameters
        ----------
        node : int
            A node of this tree.

        Returns
        -------
        RootedTree
            Its nodes are numbered anew, from the root.

        Raises
        ------
        InputError
            If there is no such node.

        Examples
        --------
        >>> ts.Tree("(1,1)3").rooted_at(1)
        RootedTree.parse('((1)3)1;')
        """
        return RootedTree._of(CanonicalForm(self._skeleton, self._checked_node(node)).text())

    def rootings(self) -> dict[RootedTree, int]:
        """Return the distinct ways to root the tree.

        Returns
        -------
        dict
            Each rooted tree, in ascending order, with the number of elementary nodes that give it.
            The numbers add up to `total_size`.

        Raises
        ------
        LimitError
            If the rootings together have too many nodes.

        Examples
        --------
        >>> ts.Tree("(1,1)3").rootings()
        {RootedTree.parse('((1)3)1;'): 2, RootedTree.parse('(1,1)3;'): 3}
        """
        orbits, sizes = self.orbits(), self._skeleton.sizes
        limits.ROOTINGS.check(len(orbits) * len(sizes))
        return dict(sorted((self.rooted_at(o[0]), len(o) * sizes[o[0]]) for o in orbits))

    def _sort_key(self) -> tuple[Any, ...]:
        return free_key(self._code)
