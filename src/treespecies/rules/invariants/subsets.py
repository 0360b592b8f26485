"""Independent sets, dominating sets, matchings and subtrees: their best size, or their number.

A set of nodes is *independent* if no two are neighbours, and *dominating* if every other node has a
neighbour in it. The states of the counts hold totals where they can, as "all the matchings" in
place of "those that use the root". Then more states beat one another, and fronts stay small.
"""

from __future__ import annotations

import operator
from typing import Any

from treespecies.rules.adding import Adding
from treespecies.rules.fold import Fold
from treespecies.rules.invariants.record import added, folded
from treespecies.rules.kinds import Kind

# What some branches mean for the node above. The largest of these decides.
_NO_HELP, _DOMINATES_IT, _NEEDS_IT = range(3)


@added("The most nodes of which no two are neighbours")
def independence_number(_kind: Kind) -> Adding:
    """The state is whether some branch has a chosen root. If none has, the node is chosen."""
    return Adding(
        empty=False,
        merge=operator.or_,
        close=lambda is_blocked: (not is_blocked, not is_blocked),
        at_root=operator.not_,
    )


@added("The fewest nodes such that every other has a neighbour among them")
def domination_number(_kind: Kind) -> Adding:
    """A node is chosen only when a child needs it, or when a root has no help."""
    closed = {_NO_HELP: (0, _NEEDS_IT), _DOMINATES_IT: (0, _NO_HELP), _NEEDS_IT: (1, _DOMINATES_IT)}
    return Adding(
        empty=_NO_HELP,
        merge=max,
        close=closed.__getitem__,
        at_root=lambda below: below != _DOMINATES_IT,
    )


@folded("The number of matchings, with the empty one", is_monotone=True)
def hosoya(_wanted: Any, _kind: Kind) -> Fold:
    """The state counts the matchings that leave the node above free, and all of them."""
    return Fold(
        empty=(1, 1),
        # At most one of the two groups uses the node.
        merge=lambda a, b: (a[0] * b[0], a[0] * b[1] + (a[1] - a[0]) * b[0]),
        close=lambda node, s: (s[1], s[0] + s[1]),
        value=lambda node, s: s[1],
        join=operator.mul,
        zero=1,
    )


@folded("The number of independent sets, with the empty one", is_monotone=True)
def merrifield_simmons(_wanted: Any, _kind: Kind) -> Fold:
    """The state counts the independent sets of the branches: all, and those without a root."""
    return Fold(
        empty=(1, 1),
        merge=lambda a, b: (a[0] * b[0], a[1] * b[1]),
        close=lambda node, s: (s[0] + s[1], s[0]),
        value=lambda node, s: s[0] + s[1],
        join=operator.mul,
        zero=1,
    )


@folded("The number of subtrees, without the empty one", is_monotone=True)
def subtrees(_wanted: Any, _kind: Kind) -> Fold:
    """The state counts the subtrees that hold the node above, and all with those in a branch."""
    return Fold(
        empty=(1, 1),
        merge=lambda a, b: (top := a[0] * b[0], top + a[1] - a[0] + b[1] - b[0]),
        close=lambda node, s: (s[0] + 1, s[0] + 1 + s[1]),
        value=lambda node, s: s[1],
        join=operator.add,
    )


@folded("The number of dominating sets", is_monotone=True)
def dominating_sets(_wanted: Any, _kind: Kind) -> Fold:
    """The state counts the sets that dominate the branches, in three ways.

    Those are: with the help of the node above, without its help, and so as to dominate it too.
    """
    return Fold(
        empty=(1, 1, 0),
        # The node is dominated by the first group, or else by the second.
        merge=lambda a, b: (a[0] * b[0], a[1] * b[1], a[2] * b[1] + (a[1] - a[2]) * b[2]),
        close=lambda node, s: (s[0] + s[1], s[0] + s[2], s[0]),
        value=lambda node, s: s[0] + s[2],
        join=operator.mul,
        zero=1,
    )
