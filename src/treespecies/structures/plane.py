"""Plane trees: unrooted trees in which the neighbours of each node form a cycle."""

from __future__ import annotations

from typing import Self

import networkx as nx

from treespecies.errors import InputError
from treespecies.structures.bases.ordered import OrderedGraph
from treespecies.structures.bases.unrooted import UnrootedGraph
from treespecies.structures.canonical.ordered import OrderedForm, PlaneForm
from treespecies.structures.graphs.frozen import Node
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.tree import Tree


class PlaneTree(UnrootedGraph, OrderedGraph):
    """An unrooted tree as it lies in the plane: a frozen, undirected networkx graph.

    It equals any PlaneTree that has the same cycle of neighbours around each node, so a mirror
    image may differ. ``tree.neighbors(node)`` goes counter-clockwise. In Newick text, that cycle is
    a node's parent and then its children from left to right.

    Node 0 is the centroid by total size, or one end of the central edge. The nodes are numbered
    depth first, from left to right in the canonical text, and have the attributes that those of a
    `Tree` have. Plane trees are hashable, and sort in the order of enumeration.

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
    >>> tree = ts.PlaneTree("(1,2,3)5")
    >>> tree == ts.PlaneTree("(2,3,1)5"), tree == ts.PlaneTree("(3,2,1)5")
    (True, False)
    """

    _form = PlaneForm

    @classmethod
    def from_embedding(
        cls,
        embedding: nx.PlanarEmbedding[Node],
        *,
        color: str | None = None,
        size: str | None = "size",
    ) -> Self:
        """Read a planar embedding of a tree.

        Parameters
        ----------
        embedding : networkx.PlanarEmbedding
            It may have any names for its nodes.
        color, size : str or None, optional
            The node attributes that hold colours and sizes, as for `from_networkx`.

        Returns
        -------
        PlaneTree
            The tree in canonical form. `canonical_labels` says where each node went.

        Raises
        ------
        InputError
            If the embedding is not valid or not a tree, or a node lacks a valid size or colour.

        Examples
        --------
        >>> _, embedding = nx.check_planarity(nx.star_graph(3))
        >>> ts.PlaneTree.from_embedding(embedding)
        PlaneTree.parse('(1,1,1)1;')
        """
        if not isinstance(embedding, nx.PlanarEmbedding):
            raise TypeError(
                f"expected a networkx.PlanarEmbedding, not {type(embedding).__name__}; "
                "from_networkx reads other graphs"
            )
        return cls.from_networkx(embedding, color=color, size=size)

    def to_embedding(self) -> nx.PlanarEmbedding[int]:
        """Return the tree as a mutable planar embedding.

        Returns
        -------
        networkx.PlanarEmbedding
            It has the same nodes and attributes. Note that networkx lists neighbours clockwise.

        Examples
        --------
        >>> embedding = ts.PlaneTree("(3,2,1)5").to_embedding()
        >>> [embedding.nodes[node]["size"] for node in embedding.neighbors_cw_order(0)]
        [1, 2, 3]
        """
        embedding: nx.PlanarEmbedding[int] = nx.PlanarEmbedding()
        embedding.graph.update(self.graph)
        embedding.add_nodes_from(self.nodes(data=True))
        embedding.set_data({node: list(cycle)[::-1] for node, cycle in self.adjacency()})
        return embedding

    @property
    def automorphism_count(self) -> int:
        """The number of rotations about the centre that keep the tree, its sizes and colours.

        Examples
        --------
        >>> ts.PlaneTree("(1,1,1)1").automorphism_count
        3
        """
        return PlaneForm(self._skeleton).rotations

    def orbits(self) -> list[tuple[int, ...]]:
        """Return the classes of nodes that rotations exchange.

        Returns
        -------
        list of tuple of int
            Each class in ascending order, and the classes by their first nodes.

        Examples
        --------
        >>> ts.PlaneTree("(2,1,2,1)3").orbits()
        [(0,), (1, 3), (2, 4)]
        """
        return PlaneForm(self._skeleton).orbits()

    def unordered(self) -> Tree:
        """Return the tree without the order of its branches.

        Returns
        -------
        Tree
            Its nodes are numbered anew.

        Examples
        --------
        >>> ts.PlaneTree("(3,1,2)5").unordered()
        Tree.parse('(1,2,3)5;')
        """
        return Tree._from_skeleton(self._skeleton)

    def rooted_at(self, node: int, first: int | None = None) -> OrderedTree:
        """Return the tree with one of its nodes as the root.

        Parameters
        ----------
        node : int
            A node of this tree.
        first : int, optional
            The neighbour that becomes the leftmost child; by default that with the least number.

        Returns
        -------
        OrderedTree
            Its nodes are numbered anew, from the root.

        Raises
        ------
        InputError
            If there is no such node, or `first` is not its neighbour.

        Examples
        --------
        >>> tree = ts.PlaneTree("(3,2,1)5")
        >>> tree.rooted_at(2), tree.rooted_at(0, first=2)
        (OrderedTree.parse('((1,3)5)2;'), OrderedTree.parse('(2,1,3)5;'))
        """
        node = self._checked_node(node)
        if first is not None:
            first = self._checked_node(first)
            parents = self._skeleton.parents
            if parents[first] != node and parents[node] != first:
                raise InputError(f"node {first} is not a neighbour of node {node}")
        form = OrderedForm(self._skeleton)
        form.move_root(node, first)
        return OrderedTree._of(form.text())
