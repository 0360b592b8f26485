"""Trees and forests of elementary nodes: the paper's G-tilde and H-tilde (sections 5.1 and 7.1)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, Self

from treespecies.structures.access import from_skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.graphs.frozen import AnyGraph, ReadOnly
from treespecies.structures.graphs.reading import find_root, read_forest, read_tree
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.graph_input import EdgeList, graph_of, marked_roots
from treespecies.weights.linear_forms import ElementaryGraph


class ElementaryTree(ElementaryGraph):
    """A rooted tree of elementary nodes with oriented, labelled edges: a frozen nx.DiGraph.

    The root becomes node 0, and node k is the end of the edge i_k away from it. Edges have a
    "label" k and a flag "inner". Nodes have an index "composite" and a flag "root".

    Parameters
    ----------
    edges : iterable of (tail, head, kind)
        The edges i_1, i_2, ... in turn. The kind is "inner", within a composite node, or "outer".
    root : node, default 0
        The elementary root, by its name in `edges`.

    Raises
    ------
    InputError
        If the edges do not form a tree with that root, or a kind is unknown.

    Examples
    --------
    >>> e = ts.ElementaryTree([("a", "b", "inner"), ("c", "a", "inner")], root="a")
    >>> e
    ElementaryTree([(0, 1, 'inner'), (2, 0, 'inner')])
    >>> e.edges[2, 0]["label"], e.project()
    (2, Tree.parse('3;'))
    """

    def __new__(cls, edges: EdgeList | None = None, root: Hashable = 0) -> Self:
        if edges is None:
            return cls._plain()  # type: ignore[no-any-return]
        return cls.from_networkx(graph_of(edges, [root]), root)

    @classmethod
    def from_networkx(cls, graph: AnyGraph, root: Hashable = None) -> Self:
        """Read a networkx digraph.

        Parameters
        ----------
        graph : nx.DiGraph
            An edge's "label" is k or "i_k", by default its place in ``graph.edges``. It is inner if
            its "inner" is true, or if its ends have the same "composite".
        root : node, optional
            By default the node whose "root" is true, else ``graph.graph["root"]``, else the one
            source or sink.

        Returns
        -------
        ElementaryTree
            The tree in canonical form.

        Raises
        ------
        InputError
            If the graph is not a tree with one root, or its attributes do not fit together.
        TypeError
            If it is not a DiGraph.

        Examples
        --------
        >>> ts.ElementaryTree.from_networkx(nx.DiGraph([("a", "b"), ("b", "c")]), root="b")
        ElementaryTree([(1, 0, 'outer'), (0, 2, 'outer')])
        """
        read_tree(graph)
        marked = marked_roots(graph) if root is None else []
        return cls._read(graph, marked or [find_root(graph, root)])

    @property
    def root(self) -> int:
        """The elementary root, which is node 0.

        Examples
        --------
        >>> ts.theta(ts.Tree("(1)3")).root
        0
        """
        return 0

    def project(self) -> Tree:
        """Return the unrooted tree of composite nodes.

        Returns
        -------
        Tree
            The tree in which every inner edge is contracted.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "inner"), (0, 2, "inner"), (2, 3, "outer")])
        >>> e.project()
        Tree.parse('(1)3;')
        """
        return from_skeleton(Tree, self._composite_skeletons()[0])

    def project_rooted(self) -> RootedTree:
        """Return the rooted tree of composite nodes.

        Returns
        -------
        RootedTree
            Its root is the composite node that holds the elementary root.

        Examples
        --------
        >>> ts.ElementaryTree([(0, 1, "outer"), (1, 2, "inner"), (1, 3, "inner")]).project_rooted()
        RootedTree.parse('(3)1;')
        """
        return from_skeleton(RootedTree, self._composite_skeletons()[0])

    def _graph_attributes(self) -> ReadOnly:
        return ReadOnly(root=self.root)


class ElementaryForest(ElementaryGraph):
    """Trees of elementary nodes whose edges share one set of labels: a frozen nx.DiGraph.

    The roots become 0, -1, -2, ... All else is as in an `ElementaryTree`.

    Parameters
    ----------
    edges : iterable of (tail, head, kind)
        The edges i_1, i_2, ... in turn. The kind is "inner", within a composite node, or "outer".
    roots : iterable of nodes, default (0,)
        One node of each tree.

    Raises
    ------
    InputError
        If the edges do not form a forest with one root in each tree, or a kind is unknown.

    Examples
    --------
    >>> ts.ElementaryForest([("a", "b", "outer"), ("c", "d", "outer")], roots="ad")
    ElementaryForest([(0, 1, 'outer'), (2, -1, 'outer')], (0, -1))
    """

    def __new__(cls, edges: EdgeList | None = None, roots: Iterable[Hashable] = (0,)) -> Self:
        if edges is None:
            return cls._plain()  # type: ignore[no-any-return]
        roots = list(roots)
        return cls._read(graph_of(edges, roots), roots)

    @classmethod
    def from_networkx(cls, graph: AnyGraph, roots: Iterable[Hashable] | None = None) -> Self:
        """Read a networkx digraph.

        Parameters
        ----------
        graph : nx.DiGraph
            Its attributes are read as by `ElementaryTree.from_networkx`.
        roots : iterable of nodes, optional
            One node of each tree; by default those whose "root" is true.

        Returns
        -------
        ElementaryForest
            The forest in canonical form.

        Raises
        ------
        InputError
            If the graph is not a forest with one root in each tree, or its attributes do not fit.
        TypeError
            If it is not a DiGraph.

        Examples
        --------
        >>> graph = nx.DiGraph([("a", "b"), ("c", "d")])
        >>> ts.ElementaryForest.from_networkx(graph, roots=["a", "c"]).roots
        (0, -1)
        """
        read_forest(graph)
        return cls._read(graph, marked_roots(graph) if roots is None else list(roots))

    def project(self) -> Forest:
        """Return the forest of composite nodes.

        Returns
        -------
        Forest
            The forest in which every inner edge is contracted.

        Examples
        --------
        >>> ts.theta(ts.Forest("(1)1; 3;"), seed=1).project()
        Forest.parse('(1)1; 3;')
        """
        return Forest(from_skeleton(Tree, skeleton) for skeleton in self._composite_skeletons())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._edge_list(), self.roots)
