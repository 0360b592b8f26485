"""What all the kinds of tree have in common."""

from __future__ import annotations

from collections.abc import Hashable
from typing import ClassVar, Self

from treespecies.errors import InputError, ParseError
from treespecies.structures.bases.composite_graph import CompositeGraph
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.graphs.frozen import AnyGraph, Node
from treespecies.structures.graphs.reading import Component, find_root, read_tree
from treespecies.structures.newick.reader import Labels, NewickReader


class ConnectedGraph(CompositeGraph):
    """A tree of any kind."""

    _rooted: ClassVar[bool]

    def __new__(cls, source: str | AnyGraph | None = None) -> Self:
        if source is None:
            return cls._plain()  # type: ignore[no-any-return]
        if isinstance(source, str):
            return cls.parse(source)
        return cls._from_skeleton(cls._component(source, None, None, "size")[0])

    @classmethod
    def parse(cls, text: str, *, labels: Labels | None = None) -> Self:
        """Read one tree in Newick.

        Parameters
        ----------
        text : str
            A label is the size of its node, and defaults to 1. A comment ``[&name]`` after every
            size gives colours. The final ``;`` may be missing.
        labels : {"sizes", "colors", "ignore"}, optional
            What the labels mean. By default numbers are sizes, and a tree with a name on every
            leaf gives its shape, with an `InputNote`.

        Returns
        -------
        tree
            The tree in canonical form. A rooted or ordered tree has the outermost node as its
            root. An ordered or plane tree keeps the order of the branches.

        Raises
        ------
        ParseError
            If the text is not exactly one tree, or has numbers that may be names or sizes.

        Examples
        --------
        >>> ts.Tree.parse("((1)3)1")
        Tree.parse('(1,1)3;')
        >>> ts.RootedTree.parse("(ant,(bee,fly))", labels="ignore")
        RootedTree.parse('(1,(1,1)1)1;')
        """
        skeletons = NewickReader(labels).read_text(text)
        if not skeletons:
            raise ParseError("the text holds no tree; Newick looks like (1,1)3;")
        if len(skeletons) > 1:
            raise ParseError(f"the text holds {len(skeletons)} trees, not one; use Forest.parse")
        return cls._from_skeleton(skeletons[0])

    @classmethod
    def _from_skeleton(cls, skeleton: Skeleton) -> Self:
        """Bring any skeleton into canonical form. Where there is a root, it is node 0."""
        raise NotImplementedError

    @classmethod
    def _node_order(cls, skeleton: Skeleton) -> list[int]:
        """The nodes of any skeleton, listed by their canonical numbers."""
        raise NotImplementedError

    @classmethod
    def _component(
        cls, graph: AnyGraph, root: Hashable, color: str | None, size: str | None
    ) -> Component:
        return read_tree(graph, find_root(graph, root) if cls._rooted else None, color, size)

    @classmethod
    def _labels(cls, skeleton: Skeleton, names: list[Node]) -> dict[Node, int]:
        return {names[node]: label for label, node in enumerate(cls._node_order(skeleton))}

    def series_reduced(self) -> Self:
        """Return the tree without its nodes of degree 2, with the two edges of each made one.

        A root always stays; `without_stem` drops one that has one child. So a path becomes one
        edge, or two if its root is an inner node. The size and the colour of a dropped node go with
        it, and the other nodes keep theirs, and any order.

        Returns
        -------
        tree
            A tree of the same kind. Its nodes are numbered anew.

        Examples
        --------
        >>> ts.Tree(nx.path_graph(5)).series_reduced()
        Tree.parse('(1)1;')
        >>> ts.OrderedTree("(((2)7)1,3)1").series_reduced()
        OrderedTree.parse('(2,3)1;')
        """
        return self._from_skeleton(self._skeleton.series_reduced(keep_root=self._rooted))

    def _checked_node(self, node: int) -> int:
        if node not in range(len(self)):
            raise InputError(f"{node!r} is not a node of this tree, which has 0 to {len(self) - 1}")
        return int(node)
