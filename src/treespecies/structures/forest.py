"""Forests of composite trees (section 7.1 of the paper)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import networkx as nx

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import factorial, product, ratio
from treespecies.structures.frozen import AnyGraph
from treespecies.structures.graph_input import read_forest
from treespecies.structures.newick import NewickReader
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree


class Forest(CompositeGraph):
    """A multiset of unrooted trees: a frozen nx.Graph with one component per tree."""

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
    def parse(cls, text: str, *, labels: str | None = None) -> Self:
        """Read trees in Newick, each ending in ";". An empty text is the empty forest."""
        return cls(map(Tree._from_skeleton, NewickReader(labels).read_text(text)))

    @classmethod
    def from_networkx(cls, graph: AnyGraph, *, color: str | None = None) -> Self:
        """Read an acyclic graph. The node attribute "size" defaults to 1."""
        return cls(Tree._from_skeleton(skeleton) for skeleton, _ in read_forest(graph, color=color))

    @classmethod
    def canonical_labels(cls, graph: AnyGraph, *, color: str | None = None) -> dict[Any, int]:
        """Return an isomorphism from the nodes of `graph` to those of `from_networkx(graph)`."""
        forms = [
            (Tree._form(skeleton), names) for skeleton, names in read_forest(graph, color=color)
        ]
        forms.sort(key=lambda pair: Tree._of(pair[0].text()), reverse=True)
        nodes = [names[node] for form, names in forms for node in form.node_order()]
        return {node: label for label, node in enumerate(nodes)}

    @cached_property
    def _trees(self) -> tuple[Tree, ...]:
        return tuple(map(Tree._of, self._code.split()))

    @property
    def trees(self) -> tuple[Tree, ...]:
        """The trees in ascending order, with repeats."""
        return self._trees

    @property
    def permutation_count(self) -> int:
        """P_f(h): the number of ways to permute identical trees."""
        return product(map(factorial, Counter(self.trees).values()))

    @property
    def automorphism_count(self) -> int:
        """The number of automorphisms of the whole graph: P_f(h) times each tree's P(g)."""
        return product([self.permutation_count, *(tree.automorphism_count for tree in self.trees)])

    @property
    def symmetry_factor(self) -> Fraction:
        """S_f(h) of section 7.3. Needs odd sizes and at least one tree."""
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
        """Return the classes of nodes that automorphisms exchange."""
        orbits: dict[tuple[Tree, int], list[int]] = {}
        offset = 0
        for tree in reversed(self.trees):
            for orbit in tree.orbits():
                orbits.setdefault((tree, orbit[0]), []).extend(offset + node for node in orbit)
            offset += len(tree)
        return [tuple(orbit) for orbit in orbits.values()]

    def _sort_key(self) -> Any:
        return [tree.total_size for tree in reversed(self.trees)], [t._key for t in self.trees]


def _member(tree: Tree | str | AnyGraph) -> Tree:
    if isinstance(tree, RootedTree):
        raise TypeError("a Forest holds unrooted trees: pass tree.unrooted()")
    if not isinstance(tree, str | nx.Graph):
        raise TypeError(f"a Forest holds trees, not {type(tree).__name__}")
    return tree if isinstance(tree, Tree) else Tree(tree)
