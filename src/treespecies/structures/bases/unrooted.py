"""What trees without a root have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from treespecies.structures.bases.connected import ConnectedGraph
from treespecies.structures.graphs.frozen import AnyGraph, Node

if TYPE_CHECKING:
    import networkx as nx


class UnrootedGraph(ConnectedGraph):
    """A Tree or a PlaneTree."""

    _rooted = False

    @classmethod
    def from_networkx(
        cls, graph: AnyGraph, *, color: str | None = None, size: str | None = "size"
    ) -> Self:
        """Read a graph that is a tree, ignoring directions.

        In a `PlaneTree`, the neighbours of a node stand counter-clockwise as the graph lists them,
        which is the order in which their edges were added. In a directed graph the predecessors
        come before the successors. A ``networkx.PlanarEmbedding`` gives its own order.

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
        Tree or PlaneTree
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
            For each node of `graph`, its number in ``from_networkx(graph)``.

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
