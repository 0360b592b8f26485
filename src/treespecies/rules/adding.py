"""Counts that add up: each node adds a term, which depends on a small state of its branches.

One such definition serves twice. As a fold, it keeps the total in its state, so that any number of
them fit one table. As an index, it leaves the total to the arithmetics of sums, which go further.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from treespecies.rules.fold import Fold, Node
from treespecies.rules.numbers import NumberSet

Term: TypeAlias = int | Fraction


class Adding(NamedTuple):
    """No term is negative. A forest has the sum over its trees.

    An unrooted tree must have the value of the rooted one whose root is any node but a leaf.
    """

    empty: Any
    """The state of no branches."""
    merge: Callable[[Any, Any], Any]
    """The state of two groups of branches together."""
    close: Callable[[Any], tuple[Term, Any]]
    """From the state of a node's branches: its term, and its state as its parent sees it."""
    at_root: Callable[[Any], Term]
    """The term of the root."""
    zero: Term = 0
    """If it is a Fraction, so are the terms. No denominator exceeds the number of nodes."""

    def fold(self, wanted: NumberSet | None = None) -> Fold:
        """The state is the total so far, and the small state."""
        clip: Callable[[Any], Any] = (lambda total: total) if wanted is None else wanted.clip

        def merge(left: Any, right: Any) -> Any:
            total = clip(left[0] + right[0])
            return None if total is None else (total, self.merge(left[1], right[1]))

        def close(_node: Node, below: Any) -> Any:
            term, shown = self.close(below[1])
            total = clip(below[0] + term)
            return None if total is None else (total, shown)

        return Fold(
            empty=(self.zero, self.empty),
            merge=merge,
            close=close,
            value=lambda node, below: clip(below[0] + self.at_root(below[1])),
            join=lambda left, right: clip(left + right),
            zero=self.zero,
        )
