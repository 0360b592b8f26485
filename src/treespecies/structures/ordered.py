"""Ordered trees: rooted trees in which the children of each node form a sequence."""

from __future__ import annotations

from treespecies import structures
from treespecies.structures.bases.ordered import OrderedGraph
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.canonical.ordered import OrderedForm
from treespecies.structures.rooted import RootedTree


class OrderedTree(RootedGraph, OrderedGraph):
    """A rooted tree whose children stand from left to right: a frozen, undirected networkx graph.

    It equals only an OrderedTree with the same branches in the same order. The root is node 0, and
    the nodes are numbered depth first, from left to right. They have the attributes that those of
    a `Tree` have. Ordered trees are hashable, and sort in the order of enumeration.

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
    >>> tree = ts.OrderedTree("((1)1,1)1")
    >>> tree == ts.OrderedTree("(1,(1)1)1"), tree.children(0)
    (False, (1, 3))
    """

    _form = OrderedForm

    @property
    def automorphism_count(self) -> int:
        """The number of automorphisms. It is 1, since the root and the order fix every node.

        Examples
        --------
        >>> ts.OrderedTree("(1,1,1)1").automorphism_count
        1
        """
        return 1

    def orbits(self) -> list[tuple[int, ...]]:
        """Return the classes of nodes that automorphisms exchange.

        Returns
        -------
        list of tuple of int
            Each node alone, in ascending order.

        Examples
        --------
        >>> ts.OrderedTree("(1,1)3").orbits()
        [(0,), (1,), (2,)]
        """
        return [(node,) for node in range(len(self))]

    def unordered(self) -> RootedTree:
        """Return the tree without the order of its branches.

        Returns
        -------
        RootedTree
            Its nodes are numbered anew.

        Examples
        --------
        >>> ts.OrderedTree("((1)1,1)1").unordered()
        RootedTree.parse('(1,(1)1)1;')
        """
        return RootedTree._from_skeleton(self._skeleton)

    def unrooted(self) -> structures.PlaneTree:
        """Return the tree without its root mark.

        Returns
        -------
        PlaneTree
            Around each node stand its parent and then its children, counter-clockwise. The nodes
            are numbered anew, from the centroid.

        Examples
        --------
        >>> ts.OrderedTree("((2,3)5)1").unrooted()
        PlaneTree.parse('(3,1,2)5;')
        """
        return structures.PlaneTree._from_skeleton(self._skeleton)
