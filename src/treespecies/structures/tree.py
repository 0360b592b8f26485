"""Unrooted trees of composite nodes (sections 4.3 and 4.4 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from treespecies import limits, structures
from treespecies.structures.bases.composite_graph import CompositeGraph
from treespecies.structures.bases.unordered import UnorderedGraph
from treespecies.structures.bases.unrooted import UnrootedGraph
from treespecies.structures.canonical.form import CanonicalForm
from treespecies.structures.canonical.orderings import embedding_texts
from treespecies.structures.canonical.skeleton import free_key
from treespecies.structures.rooted import RootedTree

# Stored pickles look for RootedTree in this module.
__all__ = ["CompositeGraph", "RootedTree", "Tree"]


class Tree(UnrootedGraph, UnorderedGraph):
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

    def embeddings(self) -> Iterator[structures.PlaneTree]:
        """Iterate over the distinct ways to draw the tree in the plane.

        Returns
        -------
        iterator of PlaneTree
            Each tree whose ``unordered()`` is this one, once. They are made one at a time, and
            are not sorted. Mirror images count as two, unless a rotation makes one the other.

        Examples
        --------
        >>> [str(tree) for tree in ts.Tree("(1,2,3)5").embeddings()]
        ['(3,1,2)5;', '(3,2,1)5;']
        """
        return map(structures.PlaneTree._of, embedding_texts(self._skeleton, self._symmetry))

    def _sort_key(self) -> tuple[Any, ...]:
        return free_key(self._code)
