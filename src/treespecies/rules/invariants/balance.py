"""The balance of a rooted tree, as Fischer et al. (2023) define it, and J1 of Lemant et al. (2022).

In the meanings, a node has k leaves below it, and a fork has a and b on its two sides.
"""

from __future__ import annotations

import operator
from fractions import Fraction
from math import comb, log, log1p, log2
from typing import Any, NamedTuple

from treespecies.errors import InputError
from treespecies.rules.adding import Adding
from treespecies.rules.fold import Fold, Node
from treespecies.rules.index_definition import WITHOUT_CHAINS, Over
from treespecies.rules.invariants.record import ROOTED, added, folded, summed
from treespecies.rules.kinds import Kind


def _log_of_forks(leaves: int) -> float:
    if leaves == 1:
        raise InputError(
            f"s_shape is not defined where a node has just one leaf below it{WITHOUT_CHAINS}"
        )
    return log2(leaves - 1)


sackin = summed("sackin", "Over inner nodes, k", Over.CLADES, lambda leaves: leaves)
cophenetic = summed(
    "cophenetic",
    "Over inner nodes but the root, k(k - 1) / 2",
    Over.CLADES,
    lambda leaves: comb(leaves, 2),
    with_root=False,
)
s_shape = summed("s_shape", "Over inner nodes, log2(k - 1)", Over.CLADES, _log_of_forks)
pitchforks = summed("pitchforks", "The nodes with k = 3", Over.CLADES, lambda k: int(k == 3))
colless = summed("colless", "Over forks, abs(a - b)", Over.FORKS, lambda a, b: a - b)
quadratic_colless = summed(
    "quadratic_colless", "Over forks, (a - b)^2", Over.FORKS, lambda a, b: (a - b) ** 2
)
rogers = summed("rogers", "The forks where a and b differ", Over.FORKS, lambda a, b: int(a != b))


# As an index, it is tallied and selected by polynomials, which reach much further than states.
@added(
    "The pairs of leaves with the same neighbour",
    fits_states=False,
    sees_root=True,
    on_binary_trees=summed("cherries", "Forks of two leaves", Over.FORKS, lambda a, b: int(a == 1)),
)
def cherries(kind: Kind) -> Adding:
    """The state is (), or two numbers: the branches that are leaves, and the leaves one step on.

    The second is for an unrooted tree whose root has one branch. That root is a leaf too, and
    pairs with the leaves on its neighbour.
    """

    def close(below: tuple[int, ...]) -> tuple[int, tuple[int, int]]:
        if not below:
            return 0, (1, 0)
        return comb(below[0], 2), (0, 0 if kind.is_rooted else below[0])

    return Adding(
        empty=(),
        merge=lambda a, b: (a[0] + b[0], 0) if a and b else a or b,
        close=close,
        at_root=lambda below: comb(below[0], 2) + below[1] if below else 0,
    )


@added("Over inner nodes but the root, 1 / their height", fits_states=False, kinds=ROOTED)
def b1(_kind: Kind) -> Adding:
    """The state is the height of the node above."""
    return Adding(
        empty=0,
        merge=max,
        close=lambda height: (Fraction(1, height) if height else 0, height + 1),
        at_root=lambda _: 0,
        zero=Fraction(0),
    )


@folded(
    "The entropy, in bits, of the leaf that a walk reaches if it takes each child equally often",
    kinds=(Kind.ROOTED,),
    fits_states=False,
)
def b2(_wanted: Any, _kind: Kind) -> Fold:
    """The state is the number of branches, and the sum of their entropies."""

    def entropy(_node: Node, below: tuple[int, float]) -> float:
        branches, total = below
        return log2(branches) + total / branches if branches else 0.0

    return Fold(
        empty=(0, 0.0),
        merge=lambda a, b: (a[0] + b[0], a[1] + b[1]),
        close=lambda node, below: (1, entropy(node, below)),
        value=entropy,
    )


class _Shares(NamedTuple):
    """Some branches, for J1."""

    branches: int = 0
    leaves: int = 0
    spread: float = 0.0
    """The leaves, times the entropy of the branches' shares of them."""
    scores: float = 0.0
    """The sum, over the inner nodes of the branches, of k times their balance."""
    weights: int = 0
    """The sum of k over those nodes."""


@folded(
    "The mean balance of inner nodes, weighted by k. That of d children is the entropy, to base d, "
    "of their shares of the leaves. One child, and a lone node, have 0",
    kinds=(Kind.ROOTED,),
    fits_states=False,
)
def j1(_wanted: Any, _kind: Kind) -> Fold:
    def merge(a: _Shares, b: _Shares) -> _Shares:
        if not a.branches or not b.branches:
            return a if a.branches else b
        # All these terms are positive, so no digits cancel in a large tree.
        between = a.leaves * log1p(b.leaves / a.leaves) + b.leaves * log1p(a.leaves / b.leaves)
        return _Shares(
            a.branches + b.branches,
            a.leaves + b.leaves,
            a.spread + b.spread + between,
            a.scores + b.scores,
            a.weights + b.weights,
        )

    def close(_node: Node, below: _Shares) -> _Shares:
        own = below.spread / log(below.branches) if below.branches > 1 else 0.0
        return _Shares(1, below.leaves or 1, 0.0, below.scores + own, below.weights + below.leaves)

    def value(node: Node, below: _Shares) -> float:
        whole = close(node, below)
        return whole.scores / (whole.weights or 1)

    return Fold(_Shares(), merge, close, value, work=30)


class _Quartets(NamedTuple):
    """Some branches, for the rooted quartet index. Shapes are those under the node above."""

    leaves: int = 0
    together: int = 0
    """The pairs of leaves in one branch."""
    apart: int = 0
    """The other pairs."""
    stars: int = 0
    """The triples that form a star."""
    gain: int = 0
    """What the triples score with one more leaf, in a new branch."""
    score: int = 0


@folded(
    "Over sets of four leaves, a score for the shape that they span: 0 for (((a,b),c),d), "
    "1 for ((a,b),c,d), 2 for ((a,b,c),d), 3 for ((a,b),(c,d)) and 4 for the star",
    kinds=ROOTED,
    is_monotone=True,
)
def rooted_quartet(_wanted: Any, _kind: Kind) -> Fold:
    def merge(a: _Quartets, b: _Quartets) -> _Quartets:
        new_stars = a.apart * b.leaves + b.apart * a.leaves
        new_cherries = a.together * b.leaves + b.together * a.leaves
        three_and_one = a.gain * b.leaves + b.gain * a.leaves
        one_cherry = a.together * b.apart + b.together * a.apart
        two_and_two = one_cherry + 3 * a.together * b.together + 4 * a.apart * b.apart
        return _Quartets(
            a.leaves + b.leaves,
            a.together + b.together,
            a.apart + b.apart + a.leaves * b.leaves,
            a.stars + b.stars + new_stars,
            a.gain + b.gain + new_cherries + 4 * new_stars,
            a.score + b.score + three_and_one + two_and_two,
        )

    def close(_node: Node, below: _Quartets) -> _Quartets:
        leaves = below.leaves or 1
        return _Quartets(leaves, comb(leaves, 2), 0, below.stars, 2 * below.stars, below.score)

    return Fold(_Quartets(), merge, close, lambda node, s: s.score, operator.add, work=30)
