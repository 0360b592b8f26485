"""What forests of unrooted trees and forests of rooted trees have in common."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

import networkx as nx

from treespecies.errors import InputError, ParseError
from treespecies.numerals import factorial, product
from treespecies.structures.bases.composite_graph import CompositeGraph
from treespecies.structures.bases.unordered import UnorderedGraph
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.graphs.reading import Component
from treespecies.structures.newick.reader import Labels, NewickReader

Member = TypeVar("Member", bound=UnorderedGraph)

# Brackets with numbers in them, or several pairs: anything but a remark or the empty forest.
_LIST = re.compile(r"(?!\s*\[\]\s*$)\s*\[[-\[\](),\s0-9]*")


class ForestGraph(CompositeGraph, Generic[Member]):
    """A Forest or a RootedForest."""

    _tree_type: type[Member]

    def __new__(cls, trees: Iterable[Member | str | AnyGraph] | str | None = None) -> Self:
        if trees is None:
            return cls._plain()  # type: ignore[no-any-return]
        if isinstance(trees, str):
            return cls.parse(trees)
        if isinstance(trees, nx.Graph):
            return cls.from_networkx(trees)
        texts = list(map(str, sorted(map(cls._member, trees))))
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
        Forest or RootedForest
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
            kind = "rooted_forests" if cls._tree_type._rooted else "forests"
            raise ParseError(
                "the text holds no tree in Newick, where brackets are a comment; "
                f"read other formats with read(io.StringIO(text), kind={kind!r})"
            )
        return cls(map(cls._tree_type._from_skeleton, skeletons))

    @cached_property
    def _trees(self) -> tuple[Member, ...]:
        return tuple(map(self._tree_type._of, self._code.split()))

    @property
    def trees(self) -> tuple[Member, ...]:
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
        orbits: dict[tuple[Member, int], list[int]] = {}
        offset = 0
        for tree in reversed(self.trees):
            for orbit in tree.orbits():
                orbits.setdefault((tree, orbit[0]), []).extend(offset + node for node in orbit)
            offset += len(tree)
        return [tuple(orbit) for orbit in orbits.values()]

    def series_reduced(self) -> Self:
        """Return the forest without its nodes of degree 2, as its trees' `series_reduced` does.

        Returns
        -------
        Forest or RootedForest
            It has as many trees. Its nodes are numbered anew.

        Examples
        --------
        >>> ts.Forest("(1,1)5; 3;").series_reduced()
        Forest.parse('(1)1; 3;')
        """
        return type(self)(tree.series_reduced() for tree in self.trees)

    def _sort_key(self) -> Any:
        return [tree.total_size for tree in reversed(self.trees)], [t._key for t in self.trees]

    @classmethod
    def from_networkx(cls, graph: AnyGraph) -> Self:
        """Read a graph without cycles, as each class of forest defines."""
        raise NotImplementedError

    @classmethod
    def _member(cls, tree: Member | str | AnyGraph) -> Member:
        if not isinstance(tree, str | nx.Graph):
            raise TypeError(f"a {cls.__name__} holds trees, not {type(tree).__name__}")
        return tree if isinstance(tree, cls._tree_type) else cls._tree_type(tree)

    @classmethod
    def _labels(cls, components: list[Component]) -> dict[Any, int]:
        """The canonical number of each node that the components name."""
        forms = [(cls._tree_type._form(skeleton), names) for skeleton, names in components]
        forms.sort(key=lambda pair: cls._tree_type._of(pair[0].text()), reverse=True)
        nodes = [names[node] for form, names in forms for node in form.node_order()]
        return {node: label for label, node in enumerate(nodes)}
