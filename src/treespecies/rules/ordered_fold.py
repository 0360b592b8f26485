"""A user's fold whose merge does not commute, in the form that tables can carry.

Tables merge the branches of a multiset or a cycle in any order. So there the state of a group only
collects the states of its branches, and the user's merge runs when a node closes it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import permutations
from typing import Any, NamedTuple

from treespecies.errors import InputError
from treespecies.rules.fold import Fold, Node
from treespecies.rules.laws import check_hashable

# Up to so many branches, every order is tried. Beyond, two are.
_MOST_PERMUTED = 4
_STEPS_OF_A_CLOSING = 60


class _Sequence(NamedTuple):
    state: Any
    """The user's state, of the branches from left to right."""


def _collected(left: frozenset[Any], right: frozenset[Any]) -> frozenset[Any]:
    """Each set holds the user's states of some branches, each with its number of copies."""
    return frozenset((Counter(dict(left)) + Counter(dict(right))).items())


def _alone(state: Any) -> frozenset[Any] | None:
    return None if state is None else frozenset([(state, 1)])


def seeing_order(fold: Fold) -> Fold:
    """Give a fold the branches of each sequence from left to right."""

    def merged(first: Any, rest: Any) -> Any:
        state = None if rest is None else fold.merge(first, rest)
        check_hashable(state, "merge")
        return state

    def prepend(branch: frozenset[Any], rest: _Sequence) -> _Sequence | None:
        [(first, _)] = branch
        state = merged(first, rest.state)
        return None if state is None else _Sequence(state)

    def closed(finish: Callable[[Node, Any], Any], node: Node, branches: Iterable[Any]) -> Any:
        state = fold.empty
        for branch in reversed(list(branches)):
            state = merged(branch, state)
        return None if state is None else finish(node, state)

    def finished(finish: Callable[[Node, Any], Any], node: Node, below: Any) -> Any:
        if isinstance(below, _Sequence):
            check_hashable(result := finish(node, below.state), "close or value")
            return result
        branches = tuple(Counter(dict(below)).elements())
        check_hashable(result := closed(finish, node, branches), "close or value")
        is_small = len(branches) <= _MOST_PERMUTED
        for order in set(permutations(branches)) - {branches} if is_small else [branches[::-1]]:
            if (other := closed(finish, node, order)) != result:
                raise InputError(
                    f"the branches of {node} have no first one, but the statistic gives "
                    f"{result!r:.60} for their states {branches!r:.100}, and {other!r:.60} for "
                    f"{order!r:.100}: at such a node, close and value must ignore the order"
                )
        return result

    return fold._replace(
        empty=frozenset(),
        merge=_collected,
        close=lambda node, below: _alone(finished(fold.close, node, below)),
        value=lambda node, below: finished(fold.value, node, below),
        work=_STEPS_OF_A_CLOSING,
        prepend=prepend,
        no_sequence=_Sequence(fold.empty),
    )
