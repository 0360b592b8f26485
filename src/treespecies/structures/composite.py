"""Composite nodes as graphs of their own (sections 4.1 and 5.1 of the paper)."""

from __future__ import annotations

from typing import Any, Self

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number
from treespecies.structures.graphs.frozen import (
    NO_ATTRIBUTES,
    Adjacency,
    AnyGraph,
    FrozenGraph,
    ReadOnly,
)
from treespecies.structures.tree import Tree


class CompositeNode(FrozenGraph):
    """An odd number of elementary nodes, as a frozen networkx graph.

    Parameters
    ----------
    content : int, str or networkx.Graph
        A number gives so many nodes and no edges: a member of the paper's set C. An ordinary tree,
        as Newick or a graph, gives a node with that internal structure: a member of C-tilde.

    Raises
    ------
    InputError
        If the number of nodes is even, or the tree has sizes other than 1.

    Examples
    --------
    >>> ts.CompositeNode(5).number_of_edges(), ts.CompositeNode("(1,1)1").number_of_edges()
    (0, 2)
    """

    _code: tuple[int, Tree | None]

    def __new__(cls, content: int | str | AnyGraph | None = None) -> Self:
        if content is None:
            return cls._plain()  # type: ignore[no-any-return]
        tree = None
        if hasattr(content, "__index__") or isinstance(content, float):
            size = whole_number(content, "the size of a composite node", 1)
            limits.NODES.check(size)
        else:
            tree = Tree(content).uncolored()
            size = len(tree)
            if tree.total_size != size:
                raise InputError("an internal tree joins elementary nodes, so its sizes must be 1")
        if size % 2 == 0:
            raise InputError(f"a composite node holds an odd number of nodes, not {size}")
        return cls._of((size, tree))

    @property
    def total_size(self) -> int:
        """The number of elementary nodes.

        Examples
        --------
        >>> ts.CompositeNode("(1,1)1").total_size
        3
        """
        return self._code[0]

    @property
    def internal_tree(self) -> Tree | None:
        """The tree on the elementary nodes, or None if they have no edges.

        Examples
        --------
        >>> ts.CompositeNode("((1)1)1").internal_tree
        Tree.parse('(1,1)1;')
        """
        return self._code[1]

    def _node_attributes(self) -> dict[int, ReadOnly]:
        return dict.fromkeys(range(self.total_size), NO_ATTRIBUTES)

    def _adjacency(self) -> Adjacency:
        tree = self.internal_tree
        return tree._adjacency() if tree else {node: {} for node in range(self.total_size)}

    def _sort_key(self) -> Any:
        return self.total_size, self.internal_tree._key if self.internal_tree else ()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self.internal_tree) if self.internal_tree else self.total_size,)

    def __repr__(self) -> str:
        return f"CompositeNode({self.__reduce__()[1][0]!r})"

    __str__ = __repr__
