"""What trees whose branches have no order have in common (sections 4.1 to 4.4 of the paper)."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Self

from treespecies.structures.bases.connected import ConnectedGraph
from treespecies.structures.canonical.form import CanonicalForm, canonical_text
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.canonical.symmetry import Symmetry, symmetry_factor


class UnorderedGraph(ConnectedGraph):
    """A Tree or a RootedTree."""

    @classmethod
    def _from_skeleton(cls, skeleton: Skeleton) -> Self:
        return cls._of(canonical_text(skeleton, cls._rooted))

    @classmethod
    def _form(cls, skeleton: Skeleton) -> CanonicalForm:
        return CanonicalForm(skeleton, 0 if cls._rooted else None)

    @classmethod
    def _node_order(cls, skeleton: Skeleton) -> list[int]:
        return cls._form(skeleton).node_order()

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
