"""Forests of composite trees (section 7.1 of the paper)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import networkx as nx

from treespecies import limits
from treespecies.errors import InputError, ParseError
from treespecies.numerals import factorial, product, ratio
from treespecies.structures.bases.ordered import refuse_ordered
from treespecies.structures.graphs.frozen import AnyGraph, Node
from treespecies.structures.graphs.reading import read_forest
from treespecies.structures.newick.reader import Labels, NewickReader
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

# Brackets with numbers in them, or several pairs: anything but a remark or the empty forest.
_LIST = re.compile(r"(?!\s*\[\]\s*$)\s*\[[-\[\](),\s0-9]*")


class Forest(CompositeGraph):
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

    def __new__(cls, trees: Iterable[Tree | str | AnyGraph] | str | None = None) -> Self:
        if trees is None:
            return cls._plain()  # type: ignore[no-any-return]
        if isinstance(trees, str):
            return cls.parse(trees)
        if isinstance(trees, nx.Graph):
            return cls.from_networkx(trees)
        texts = list(map(str, sorted(map(_member, trees))))
        if len({"[" in text for text in texts}) > 1:
            raise InputError("some trees have colours and others none: give them to all or to none")
        return cls._of(" ".join(texts))

    @classmethod
    def parse(cls, text: str, *, labels: Labels | None = None) -> Self:
        """Read trees in Newick.

        Parameters
        ----------
        text : str
            Any number of trees, each ending in ``;``. An empty text, or ``[]``, is the empty
            forest.
        labels : {"sizes", "colors", "ignore"}, optional
            What the labels mean, as for `Tree.parse`.

        Returns
        -------
        Forest
            All the trees of the text.

        Raises
        ------
        ParseError
            If the text is not Newick.

        Examples
        --------
        >>> ts.Forest.parse("3; (,);")
        Forest.parse('(1,1)1; 3;')
        """
        skeletons = NewickReader(labels).read_text(text)
        if not skeletons and _LIST.fullmatch(text):
            raise ParseError(
                "the text holds no tree in Newick, where brackets are a comment; "
                "read other formats with read(io.StringIO(text), kind='forests')"
            )
        return cls(map(Tree._from_skeleton, skeletons))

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
        forms = [(Tree._form(skeleton), names) for skeleton, names in found]
        forms.sort(key=lambda pair: Tree._of(pair[0].text()), reverse=True)
        nodes = [names[node] for form, names in forms for node in form.node_order()]
        return {node: label for label, node in enumerate(nodes)}

    @cached_property
    def _trees(self) -> tuple[Tree, ...]:
        return tuple(map(Tree._of, self._code.split()))

    @property
    def trees(self) -> tuple[Tree, ...]:
        """The trees in ascending order, with repeats.

        Examples
        --------
        >>> ts.Forest("3; 1;").trees
        (Tree.parse('1;'), Tree.parse('3;'))
        """
        return self._trees

    @property
    def permutation_count(self) -> int:
        """The number of ways to permute identical trees: the paper's P_f.

        Examples
        --------
        >>> ts.Forest("(1)1; (1)1;").permutation_count
        2
        """
        return product(map(factorial, Counter(self.trees).values()))

    @property
    def automorphism_count(self) -> int:
        """The number of automorphisms of the whole graph: P_f times each tree's P.

        Examples
        --------
        >>> ts.Forest("(1)1; (1)1;").automorphism_count
        8
        """
        return product([self.permutation_count, *(tree.automorphism_count for tree in self.trees)])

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

    def orbits(self) -> list[tuple[int, ...]]:
        """Return the classes of nodes that automorphisms exchange.

        Returns
        -------
        list of tuple of int
            Each class in ascending order, and the classes by their first nodes.

        Examples
        --------
        >>> ts.Forest("1; 1; (1)1;").orbits()
        [(0, 1), (2, 3)]
        """
        orbits: dict[tuple[Tree, int], list[int]] = {}
        offset = 0
        for tree in reversed(self.trees):
            for orbit in tree.orbits():
                orbits.setdefault((tree, orbit[0]), []).extend(offset + node for node in orbit)
            offset += len(tree)
        return [tuple(orbit) for orbit in orbits.values()]

    def series_reduced(self) -> Self:
        """Return the forest without its nodes of degree 2, as `Tree.series_reduced` does.

        Returns
        -------
        Forest
            It has as many trees. Its nodes are numbered anew.

        Examples
        --------
        >>> ts.Forest("(1,1)5; 3;").series_reduced()
        Forest.parse('(1)1; 3;')
        """
        return type(self)(tree.series_reduced() for tree in self.trees)

    def _sort_key(self) -> Any:
        return [tree.total_size for tree in reversed(self.trees)], [t._key for t in self.trees]


def _member(tree: Tree | str | AnyGraph) -> Tree:
    refuse_ordered(tree, "a Forest", rooted=False)
    if isinstance(tree, RootedTree):
        raise TypeError("a Forest holds unrooted trees: pass tree.unrooted()")
    if not isinstance(tree, str | nx.Graph):
        raise TypeError(f"a Forest holds trees, not {type(tree).__name__}")
    return tree if isinstance(tree, Tree) else Tree(tree)
