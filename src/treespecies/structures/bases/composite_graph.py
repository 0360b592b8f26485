"""What all trees and forests have in common."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from treespecies.structures.canonical.skeleton import Skeleton, without_colors
from treespecies.structures.formattable import Formattable
from treespecies.structures.graphs.frozen import NO_ATTRIBUTES, Adjacency, FrozenGraph, ReadOnly
from treespecies.structures.labels.colors import COLOR_MARK

if TYPE_CHECKING:
    import networkx as nx


class CompositeGraph(Formattable, FrozenGraph):
    """A graph of composite nodes whose code is its canonical Newick text.

    That is also its `str`, except for a mixed tree, whose code marks the grouping of each node.
    The nodes are 0, 1, 2, ..., depth first: from right to left in the text, unless the branches
    have an order of their own. Each has a "size", and in a coloured structure a "color".
    """

    _code: str
    # Whether the order of some branches is part of the structure.
    _ordered: ClassVar[bool] = False

    @cached_property
    def _skeleton(self) -> Skeleton:
        return Skeleton.of(self._code)

    def _node_attributes(self) -> dict[int, ReadOnly]:
        sizes, _, colors = self._skeleton
        if colors:
            return {n: ReadOnly(size=sizes[n], color=color) for n, color in enumerate(colors)}
        shared = {size: ReadOnly(size=size) for size in set(sizes)}
        return {node: shared[size] for node, size in enumerate(sizes)}

    def _graph_attributes(self) -> ReadOnly:
        return ReadOnly({COLOR_MARK: "color"}) if "[" in self._code else NO_ATTRIBUTES

    def _adjacency(self) -> Adjacency:
        adjacency: Adjacency = {}
        for node, parent in enumerate(self._skeleton.parents):
            if parent < 0:
                adjacency[node] = {}
            else:
                adjacency[node] = {parent: NO_ATTRIBUTES}
                adjacency[parent][node] = NO_ATTRIBUTES
        return adjacency

    @property
    def total_size(self) -> int:
        """The sum of the sizes of the nodes: the paper's number of elementary nodes.

        Examples
        --------
        >>> tree = ts.Tree("(1,1)3")
        >>> tree.total_size, len(tree)
        (5, 3)
        """
        return sum(self._skeleton.sizes)

    @property
    def symmetry_factor(self) -> Fraction:
        """The paper's S, which each kind of structure defines."""
        raise NotImplementedError

    @property
    def automorphism_count(self) -> int:
        """The number of automorphisms, which each kind of structure defines."""
        raise NotImplementedError

    def _paper_p(self) -> int:
        return self.automorphism_count

    def _factors(self) -> tuple[Fraction | None, int]:
        """S and P for a table or a caption. S is None where it is not defined."""
        sizes = self._skeleton.sizes
        defined = sizes and all(size % 2 for size in sizes)
        return self.symmetry_factor if defined else None, self._paper_p()

    def uncolored(self) -> Self:
        """Return the same shape and sizes without colours.

        Returns
        -------
        structure
            A structure of the same kind. Its nodes may have other numbers.

        Examples
        --------
        >>> ts.Tree.parse("(C,O)C", labels="colors").uncolored()
        Tree.parse('(1,1)1;')
        """
        if "[" not in self._code:
            return self
        return type(self)(without_colors(self._code))

    def to_networkx(self) -> nx.Graph[int]:
        """Return a plain, mutable graph with the same nodes and attributes.

        Returns
        -------
        networkx.Graph
            The same as ``copy()`` gives.

        Examples
        --------
        >>> graph = ts.Tree("(1)3").to_networkx()
        >>> graph.add_edge(0, "new")
        >>> graph.nodes[0]
        {'size': 3}
        """
        return self.copy()

    def __len__(self) -> int:
        return len(self._skeleton.sizes)

    def __str__(self) -> str:
        return self._code

    def __repr__(self) -> str:
        return f"{type(self).__name__}.parse({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self),)
