"""What trees with and without a root have in common (sections 4.1 to 4.4 of the paper)."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

from treespecies.errors import InputError, ParseError
from treespecies.structures.canonical.form import CanonicalForm, canonical_text
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.canonical.symmetry import Symmetry, symmetry_factor
from treespecies.structures.composite_graph import CompositeGraph
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.graphs.reading import Component, find_root, read_tree
from treespecies.structures.newick.reader import Labels, NewickReader


class ConnectedGraph(CompositeGraph):
    """A Tree or a RootedTree."""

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
        Tree or RootedTree
            The tree in canonical form. A rooted tree has the outermost node as its root.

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
        return cls._of(canonical_text(skeleton, cls._rooted))

    @classmethod
    def _form(cls, skeleton: Skeleton) -> CanonicalForm:
        return CanonicalForm(skeleton, 0 if cls._rooted else None)

    @classmethod
    def _component(
        cls, graph: AnyGraph, root: Hashable, color: str | None, size: str | None
    ) -> Component:
        return read_tree(graph, find_root(graph, root) if cls._rooted else None, color, size)

    @classmethod
    def _labels(cls, skeleton: Skeleton, names: list[Any]) -> dict[Any, int]:
        return {names[node]: label for label, node in enumerate(cls._form(skeleton).node_order())}

    def _checked_node(self, node: int) -> int:
        if node not in range(len(self)):
            raise InputError(f"{node!r} is not a node of this tree, which has 0 to {len(self) - 1}")
        return int(node)

    @cached_property
    def _symmetry(self) -> Symmetry:
        return Symmetry(self._skeleton, self._rooted)

    @property
    def automorphism_count(self) -> int:
        """The number of automorphisms, which keep sizes, colours and any root: the paper's P.

        Examples
        --------
        >>> ts.Tree("(1,1,1)1").automorphism_count
        6
        >>> ts.RootedTree("((1,1)1)1").automorphism_count
        2
        """
        return self._symmetry.order()

    @property
    def symmetry_factor(self) -> Fraction:
        """The paper's S: that of section 4.4, or for a rooted tree that of section 4.2.

        It equals `automorphism_count` where all sizes are 1.

        Raises
        ------
        InputError
            If a size is even, or the total size is past the limit.

        Examples
        --------
        >>> ts.Tree("(1,1)3").symmetry_factor
        Fraction(-4, 1)
        """
        return symmetry_factor(self._skeleton, self.automorphism_count, self._rooted)

    def orbits(self) -> list[tuple[int, ...]]:
        """Return the classes of nodes that automorphisms exchange.

        Returns
        -------
        list of tuple of int
            Each class in ascending order, and the classes by their first nodes.

        Examples
        --------
        >>> ts.Tree("(1,1)3").orbits()
        [(0,), (1, 2)]
        """
        return self._symmetry.orbits()
