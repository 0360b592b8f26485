"""What trees whose branches have an order have in common."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, Self

import networkx as nx

from treespecies.errors import InputError
from treespecies.structures.bases.composite_graph import CompositeGraph
from treespecies.structures.bases.connected import ConnectedGraph
from treespecies.structures.canonical.ordered import Key, OrderedForm
from treespecies.structures.canonical.skeleton import OrderedSkeleton, Skeleton
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.graphs.neighbours import check_embedding, in_listed_order
from treespecies.structures.graphs.reading import Component

NO_SYMMETRY_FACTOR = (
    "the symmetry factor S is not defined where branches have an order: "
    "take automorphism_count, or unordered().symmetry_factor"
)


class OrderedGraph(ConnectedGraph):
    """An OrderedTree or a PlaneTree."""

    _ordered = True
    _form: ClassVar[type[OrderedForm]]

    @cached_property
    def _skeleton(self) -> Skeleton:
        return OrderedSkeleton.of_ordered(self._code)

    @classmethod
    def _from_skeleton(cls, skeleton: Skeleton) -> Self:
        return cls._of(cls._form(skeleton).text())

    @classmethod
    def _node_order(cls, skeleton: Skeleton) -> list[int]:
        return cls._form(skeleton).node_order()

    @classmethod
    def _component(
        cls, graph: AnyGraph, root: Hashable, color: str | None, size: str | None
    ) -> Component:
        if isinstance(graph, CompositeGraph) and not graph._ordered:
            raise TypeError(
                f"the branches of a {type(graph).__name__} have no order: choose among a tree's "
                f"embeddings() or a rooted tree's orderings(), or parse its text"
            )
        if isinstance(graph, CompositeGraph) and not _has_only_sequences(graph._skeleton):
            raise TypeError(
                "only some branches of this MixedTree have an order: "
                "pass tree.to_networkx() to order them all as they stand"
            )
        check_embedding(graph)
        cyclic = not cls._rooted or isinstance(graph, OrderedGraph | nx.PlanarEmbedding)
        return in_listed_order(graph, super()._component(graph, root, color, size), cyclic)

    def mirrored(self) -> Self:
        """Return the mirror image, in which the branches of every node are reversed.

        Returns
        -------
        OrderedTree or PlaneTree
            A tree of the same kind. Its nodes are numbered anew.

        Examples
        --------
        >>> ts.OrderedTree("((1,2)1,3)1").mirrored()
        OrderedTree.parse('(3,(2,1)1)1;')
        >>> ts.PlaneTree("(3,2,1)5").mirrored()
        PlaneTree.parse('(3,1,2)5;')
        """
        # This reader numbers the nodes from right to left.
        return self._from_skeleton(Skeleton.of(self._code))

    @property
    def symmetry_factor(self) -> Fraction:
        """The paper's S, which only trees without an order have.

        Raises
        ------
        InputError
            Always. Ask the tree that `unordered` gives.

        Examples
        --------
        >>> ts.PlaneTree("(1,1)3").unordered().symmetry_factor
        Fraction(-4, 1)
        """
        raise InputError(NO_SYMMETRY_FACTOR)

    def _factors(self) -> tuple[Fraction | None, int]:
        return None, self.automorphism_count

    def _sort_key(self) -> Key:
        return self._form(self._skeleton).key()


def _has_only_sequences(skeleton: Skeleton) -> bool:
    return all(skeleton.grouping(parent) == "sequence" for parent in skeleton.parents[1:])


def refuse_ordered(tree: object, purpose: str, rooted: bool | None = None) -> None:
    """Raise for an ordered, plane or mixed tree, where the order would be dropped.

    `rooted` says whether the purpose needs a tree with a root or one without, if it minds.
    """
    if not isinstance(tree, ConnectedGraph) or not tree._ordered:
        return
    way_out = "unordered()"
    if rooted is not None and rooted != tree._rooted:
        way_out = "rooted_at(node).unordered()" if rooted else "unordered().unrooted()"
    raise TypeError(f"{purpose} would lose the order of the branches: pass tree.{way_out}")
