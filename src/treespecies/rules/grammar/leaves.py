"""The total sizes that the trees of a grammar can have, if they have so many leaves.

The table holds the greatest size for each choice, each tail and each number of leaves. It is filled
by the number of leaves. Within one number, a node with one child builds on another entry. If the
entries then keep rising, such nodes can be repeated without end. Sets are taken as multisets.
"""

from __future__ import annotations

from math import inf
from operator import add

from treespecies import meter
from treespecies.rules.grammar.patterns import END, Patterns


def size_bounds(grammar: Patterns, leaves: int, of_forests: bool) -> tuple[float, float]:
    """The least and the greatest total size.

    The greatest is inf where sizes have no bound, and -inf where nothing has so many leaves.
    """
    least, most = (_Table(grammar, sign).greatest(leaves, of_forests) for sign in (-1, 1))
    return -least, most


class _Table:
    """With the sign -1, sizes count as negative, and so the greatest is the least."""

    def __init__(self, grammar: Patterns, sign: int) -> None:
        self._grammar, self._sign = grammar, sign
        self._of_choices: list[list[float]] = [[-inf] for _ in grammar.choices]
        self._of_tails: list[list[float]] = [[0]]
        for tail in grammar.tails[1:]:
            self._of_tails.append(
                [-inf if tail.instead is None else self._of_tails[tail.instead][0]]
            )

    def greatest(self, leaves: int, of_forests: bool) -> float:
        for count in range(1, leaves + 1):
            self._add_column(count)
        grammar = self._grammar
        return (self._of_tails[grammar.forest] if of_forests else self._of_choices[grammar.start])[
            -1
        ]

    def _add_column(self, leaves: int) -> None:
        choices, tails = self._of_choices, self._of_tails
        meter.charge(len(tails) * leaves)
        # First the groups in which two or more branches share the leaves.
        shared = [-inf]
        for choice, after_branch, _ in self._grammar.tails[1:]:
            sums = map(add, choices[choice][1:], reversed(tails[after_branch][1:]))
            # inf - inf is nan, which is greater than nothing, and so is passed over.
            shared.append(max([-inf, *sums]))
        for row, size in zip(tails, shared):
            row.append(size)
        for row in choices:
            row.append(-inf)
        # A chain without a repeat passes through each choice once at most.
        rounds = 0
        while self._raise_all(leaves, is_endless=rounds > len(choices)):
            rounds += 1

    def _raise_all(self, leaves: int, is_endless: bool) -> bool:
        """Build each entry on the others of its column. Return whether one rose."""
        grammar, choices, tails = self._grammar, self._of_choices, self._of_tails
        meter.charge(10 * (len(tails) + sum(map(len, grammar.choices))))
        for number, (choice, after_branch, instead) in enumerate(grammar.tails):
            if number != END:
                as_last = choices[choice][-1] + tails[after_branch][0]
                skipped = -inf if instead is None else tails[instead][-1]
                tails[number][-1] = max(tails[number][-1], as_last, skipped)
        has_risen = False
        for row, patterns in zip(choices, grammar.choices):
            for node, _, tail, _ in map(grammar.patterns.__getitem__, patterns):
                as_leaf = tails[tail][0] if leaves == 1 else -inf
                size = self._sign * node.size + max(as_leaf, tails[tail][-1])
                if size > row[-1]:
                    row[-1], has_risen = inf if is_endless else size, True
        return has_risen
