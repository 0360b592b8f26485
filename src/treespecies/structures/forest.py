"""Forests of composite trees (section 7.1 of the paper)."""

from __future__ import annotations

from fractions import Fraction
from typing import Self

import networkx as nx

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import factorial, product, ratio
from treespecies.structures.bases.forest import ForestGraph
from treespecies.structures.bases.ordered import refuse_ordered
from treespecies.structures.graphs.frozen import AnyGraph, Node
from treespecies.structures.graphs.reading import read_forest
from treespecies.structures.tree import RootedTree, Tree


class Forest(ForestGraph[Tree]):
    """A multiset of unrooted trees: a frozen networkx graph with one component for each.

    It equals any Forest with the same trees. The nodes of the largest tree come first.

    Parameters
    ----------
    trees : iterable of trees, str or networkx.Graph
        The trees, each a `Tree`, its Newick text or a graph. One text is read as by `parse`, and
        one graph as by `from_networkx`. ``Forest([])`` is the empty forest.

    Raises
    ------
    InputError
        If an item is not a tree, or only some trees have colours.

    Examples
    --------
    >>> ts.Forest(["3", nx.path_graph(2)])
    Forest.parse('(1)1; 3;')
    """

    _tree_type = Tree

    @classmethod
    def from_networkx(
        cls, graph: AnyGraph, *, color: str | None = None, size: str | None = "size"
    ) -> Self:
        """Read a graph without cycles, ignoring directions.

        Parameters
        ----------
        graph : networkx.Graph
            Any kind of networkx graph, with any names for its nodes.
        color, size : str or None, optional
            The node attributes that hold colours and sizes, as for `Tree.from_networkx`.

        Returns
        -------
        Forest
            One tree for each component.

        Raises
        ------
        InputError
            If the graph has a cycle, or a node lacks a valid size or colour.

        Examples
        --------
        >>> ts.Forest.from_networkx(nx.Graph(["ab", "cd"]))
        Forest.parse('(1)1; (1)1;')
        """
        refuse_ordered(graph, "a Forest")
        found = read_forest(graph, color=color, size=size)
        return cls(Tree._from_skeleton(skeleton) for skeleton, _ in found)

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
            For each node of `graph`, its number in ``Forest.from_networkx(graph)``.

        Raises
        ------
        InputError
            As `from_networkx` does.

        Examples
        --------
        >>> ts.Forest.canonical_labels(nx.Graph(["ab", "cd", "de"]))["d"]
        0
        """
        found = read_forest(graph, color=color, size=size)
        return cls._labels(found)

    @property
    def symmetry_factor(self) -> Fraction:
        """The paper's S_f, of section 7.3.

        Raises
        ------
        InputError
            If the forest is empty, a size is even, or the total size is past the limit.

        Examples
        --------
        >>> ts.Forest("(1)1; (1)1;").symmetry_factor
        Fraction(1, 3)
        """
        if not self.trees:
            raise InputError("the empty forest has no symmetry factor: S_f needs (|h| - 1)!")
        limits.FACTOR_SIZE.check(self.total_size)
        above = [(-1) ** len(self.trees), self.permutation_count]
        below = [factorial(self.total_size - 1)]
        for tree in self.trees:
            factor = tree.symmetry_factor
            above.append(factor.numerator)
            below += factor.denominator, tree.total_size
        return ratio(product(above), product(below))

    def _paper_p(self) -> int:
        return self.permutation_count

    @classmethod
    def _member(cls, tree: Tree | str | AnyGraph) -> Tree:
        refuse_ordered(tree, "a Forest", rooted=False)
        if isinstance(tree, RootedTree):
            raise TypeError("a Forest holds unrooted trees: pass tree.unrooted()")
        return super()._member(tree)
