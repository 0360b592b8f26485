"""What trees with a root have in common."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import count
from typing import TYPE_CHECKING, Self

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import product, whole_number
from treespecies.structures.bases.connected import ConnectedGraph
from treespecies.structures.canonical.skeleton import join_branches, label_text, split_branches
from treespecies.structures.graphs.frozen import AnyGraph, FrozenGraph, Node, ReadOnly
from treespecies.structures.labels.colors import read_color

if TYPE_CHECKING:
    import networkx as nx


class RootedGraph(ConnectedGraph):
    """A RootedTree, an OrderedTree or a MixedTree."""

    _rooted = True

    @classmethod
    def from_networkx(
        cls,
        graph: AnyGraph,
        root: Hashable = None,
        *,
        color: str | None = None,
        size: str | None = "size",
    ) -> Self:
        """Read a graph that is a tree, at a root.

        In an `OrderedTree` or a `MixedTree`, the children of a node stand as the graph lists them,
        which is the order in which their edges were added. An `OrderedTree` from a `PlaneTree`, an
        `OrderedTree` or a ``networkx.PlanarEmbedding`` has them counter-clockwise after the parent.

        Parameters
        ----------
        graph : networkx.Graph
            Any kind of networkx graph, with any names for its nodes.
        root : node, optional
            By default ``graph.graph["root"]``, else the only source of a directed tree, else its
            only sink.
        color, size : str or None, optional
            The node attributes that hold colours and sizes, as for `Tree.from_networkx`.

        Returns
        -------
        RootedTree, OrderedTree or MixedTree
            The tree in canonical form.

        Raises
        ------
        InputError
            If the graph is not a tree, has no root, or a node lacks a valid size or colour.

        Examples
        --------
        >>> ts.RootedTree.from_networkx(nx.path_graph("abc"), "a")
        RootedTree.parse('((1)1)1;')
        >>> ts.OrderedTree.from_networkx(nx.DiGraph(["ab", "ac", "bd"]))
        OrderedTree.parse('((1)1,1)1;')
        """
        return cls._from_skeleton(cls._component(graph, root, color, size)[0])

    @classmethod
    def canonical_labels(
        cls,
        graph: nx.Graph[Node],
        root: Node | None = None,
        *,
        color: str | None = None,
        size: str | None = "size",
    ) -> dict[Node, int]:
        """Return an isomorphism from a graph to its canonical form.

        Parameters
        ----------
        graph, root, color, size
            As for `from_networkx`.

        Returns
        -------
        dict
            For each node of `graph`, its number in ``from_networkx(graph, root)``.

        Raises
        ------
        InputError
            As `from_networkx` does.

        Examples
        --------
        >>> ts.RootedTree.canonical_labels(nx.path_graph("abc"), "c")
        {'c': 0, 'b': 1, 'a': 2}
        """
        return cls._labels(*cls._component(graph, root, color, size))

    @classmethod
    def from_branches(
        cls, branches: Iterable[Self | str] = (), size: int = 1, color: str | None = None
    ) -> Self:
        """Put a new root on rooted trees.

        Parameters
        ----------
        branches : iterable of RootedTree, OrderedTree or str
            The subtrees, of this same class. An `OrderedTree` keeps their order. None at all
            gives a lone node.
        size : int, default 1
            The size of the root.
        color : str, optional
            The colour of the root.

        Returns
        -------
        RootedTree or OrderedTree
            The tree whose `branches` these are.

        Raises
        ------
        InputError
            If some nodes would have a colour and others none.

        Examples
        --------
        >>> leaf = ts.RootedTree.from_branches()
        >>> ts.RootedTree.from_branches(["(1)1", leaf], size=3)
        RootedTree.parse('(1,(1)1)3;')
        """
        if isinstance(branches, str | FrozenGraph):
            raise TypeError("branches must be a list of rooted trees; put a single one in a list")
        limits.NODE_SIZE.check(size := whole_number(size, "the size of the root", 1))
        color = None if color is None else read_color(color, "the colour of the root")
        trees = [cls.parse(item) if isinstance(item, str) else item for item in branches]
        for tree in trees:
            if not isinstance(tree, cls):
                raise TypeError(
                    f"a branch must be of the class {cls.__name__}, not {type(tree).__name__}"
                )
            if ("[" in tree._code) != bool(color):
                raise InputError(
                    f"the root has {'a' if color else 'no'} colour, unlike the branch "
                    f"{tree!s:.60}: give colours to all the nodes or to none"
                )
        limits.NODES.check(1 + sum(map(len, trees)))
        if not cls._ordered:
            trees.sort()
        texts = [tree._code[:-1] for tree in trees]
        return cls._of(f"{join_branches(texts, label_text(size, color))};")

    def children(self, node: int = 0) -> tuple[int, ...]:
        """Return the children of a node.

        Parameters
        ----------
        node : int, default 0
            A node of this tree; by default the root.

        Returns
        -------
        tuple of int
            The nodes just below it, in ascending order. In an `OrderedTree` that is from left
            to right.

        Raises
        ------
        InputError
            If there is no such node.

        Examples
        --------
        >>> tree = ts.RootedTree("(1,(1)1)1")
        >>> tree.children(), tree.children(1)
        ((1, 3), (2,))
        """
        parent = self._skeleton.parents[node := self._checked_node(node)]
        return tuple(neighbour for neighbour in self._adj[node] if neighbour != parent)

    @property
    def height(self) -> int:
        """The number of edges on the longest way down from the root.

        Examples
        --------
        >>> ts.RootedTree("(1,(1)1)1").height
        2
        """
        return max(self._skeleton.depths())

    @property
    def density(self) -> int:
        """The tree factorial: the product, over all nodes, of the nodes in the subtree there.

        Sizes and colours play no part.

        Examples
        --------
        >>> ts.RootedTree("(1,(1)1)1").density
        8
        """
        return product(self._skeleton.branch_totals([1] * len(self)))

    @property
    def root(self) -> int:
        """The root, which is always node 0.

        Examples
        --------
        >>> tree = ts.RootedTree("(1)3")
        >>> tree.nodes[tree.root]["size"]
        3
        """
        return 0

    @property
    def branches(self) -> tuple[Self, ...]:
        """The subtrees on the root: in ascending order, or in an `OrderedTree` from left to right.

        Examples
        --------
        >>> ts.RootedTree("((1)1,1)3").branches
        (RootedTree.parse('1;'), RootedTree.parse('(1)1;'))
        """
        return tuple(self._of(f"{text};") for text in split_branches(self._code)[0])

    def without_stem(self) -> Self:
        """Return the tree from the first node on that does not have exactly one child.

        The nodes above that one are the *stem*. `series_reduced` keeps a root with one child, and
        this drops it, with its size and its colour.

        Returns
        -------
        RootedTree, OrderedTree or MixedTree
            Its nodes are numbered anew.

        Examples
        --------
        >>> ts.RootedTree("(((1,1)1,1)1)1").without_stem()
        RootedTree.parse('(1,(1,1)1)1;')
        """
        child_counts = Counter(self._skeleton.parents)
        # The stem is the first nodes, and the outermost brackets.
        stem = next(node for node in count() if child_counts[node] != 1)
        return self._of(f"{self._code[stem:-1].rsplit(')', stem)[0]};")

    def _graph_attributes(self) -> ReadOnly:
        return ReadOnly(super()._graph_attributes(), root=self.root)
