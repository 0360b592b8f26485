"""Rooted trees of composite nodes (sections 4.1 and 4.2 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from treespecies import structures
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.bases.unordered import UnorderedGraph
from treespecies.structures.canonical.orderings import ordering_texts
from treespecies.structures.canonical.skeleton import rooted_key


class RootedTree(RootedGraph, UnorderedGraph):
    """A rooted tree of composite nodes: a frozen, undirected networkx graph whose root is node 0.

    It equals any RootedTree that is isomorphic to it, root to root. Its nodes are numbered depth
    first, the largest branch first, and have the attributes that those of a `Tree` have.

    Parameters
    ----------
    source : str or networkx.Graph
        Newick text, as for `parse`, or a graph, as for `from_networkx`.

    Raises
    ------
    InputError
        If the source is not one tree with a root.

    Examples
    --------
    >>> ts.RootedTree("((1)1,1)3")
    RootedTree.parse('(1,(1)1)3;')
    """

    def unrooted(self) -> structures.Tree:
        """Return the tree without its root mark.

        Returns
        -------
        Tree
            Its nodes are numbered anew, from the centroid.

        Examples
        --------
        >>> ts.RootedTree("((1)3)1").unrooted()
        Tree.parse('(1,1)3;')
        """
        return structures.Tree._from_skeleton(self._skeleton)

    def orderings(self) -> Iterator[structures.OrderedTree]:
        """Iterate over the distinct ways to put the children of every node in order.

        Returns
        -------
        iterator of OrderedTree
            Each tree whose ``unordered()`` is this one, once. They are made one at a time, and
            are not sorted. The first has the same text as this tree.

        Examples
        --------
        >>> [str(tree) for tree in ts.RootedTree("((1)1,1,1)1").orderings()]
        ['(1,1,(1)1)1;', '(1,(1)1,1)1;', '((1)1,1,1)1;']
        """
        return map(structures.OrderedTree._of, ordering_texts(self._skeleton, self._symmetry))

    def _sort_key(self) -> tuple[Any, ...]:
        return rooted_key(self._code)
