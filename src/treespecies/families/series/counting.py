"""The counting series of a local rule.

A branch is a node on a multiset of branches, of a number that the rule allows. A rooted tree is the
same, with the numbers that it allows to a root. Otter's formula U = R - (B(x)^2 - B(x^2)) / 2 gives
the free trees from the rooted ones R and the branches B, and forests are multisets of those.

A tree weighs its total size or, `by_leaves`, its number of leaves.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from treespecies import limits
from treespecies.families.series.multisets import MultisetCounts
from treespecies.families.series.products import multiply
from treespecies.rules.kinds import Kind
from treespecies.rules.local import ChildCounts, LocalRule
from treespecies.rules.numbers import NumberSet


class Way(NamedTuple):
    """Nodes that the series cannot tell apart, but for their size."""

    colors: tuple[str | None, ...]
    children: NumberSet
    is_leaf: bool


def series_length(size: int) -> int:
    """The length of series that serves a size. All the small sizes share one."""
    return max(size + 2, 34)


class TreeCounts:
    def __init__(self, rule: LocalRule, length: int, by_leaves: bool, unit: int | None) -> None:
        self.rule, self.length, self.by_leaves, self._unit = rule, length, by_leaves, unit
        settled, is_open = rule.child_limits(length)
        if not rule.is_plain:
            bits = 2 + math.log2(len(rule.at_root) * (len(rule.sizes.listed) if by_leaves else 1))
            bits += 2 * math.log2(length) if unit else 0
            limits.SERIES_WORK.check(int(max(settled, 2) ** (1 if unit else 2) * length**2 * bits))
        self.branch_ways = self._ways(rule.in_branch, 0)
        self.branches = MultisetCounts(
            length, self._counter(self.branch_ways), settled, is_open, unit
        )
        self._forests: dict[int, MultisetCounts] = {}

    def _ways(self, counts: ChildCounts, most_at_leaf: int) -> list[Way]:
        alike: dict[NumberSet, list[str | None]] = {}
        for color, numbers in counts.items():
            alike.setdefault(numbers.as_far_as(self.length), []).append(color)
        if not self.by_leaves:
            return [Way(tuple(colors), numbers, False) for numbers, colors in alike.items()]
        parts = {
            True: NumberSet.between(0, most_at_leaf),
            False: NumberSet.between(most_at_leaf + 1),
        }
        return [
            Way(tuple(colors), numbers & part, is_leaf)
            for numbers, colors in alike.items()
            for is_leaf, part in parts.items()
            if numbers & part
        ]

    def root_ways(self, rooted: bool) -> list[Way]:
        return self._ways(self.rule.at_root, 0 if rooted else 1)

    def tops(self, ways: list[Way], weight: int) -> Iterator[tuple[int, Way, int]]:
        """Yield each size and way of a top node, with the weight that is left for its branches."""
        for size in self.rule.sizes.listed if self.by_leaves else self.rule.sizes.up_to(weight):
            for way in ways:
                yield size, way, weight - (way.is_leaf if self.by_leaves else size)

    def _counter(self, ways: list[Way]) -> Callable[[MultisetCounts, int], Any]:
        """Return a function that counts the trees of weight 1, 2, 3, ... in turn."""
        sizes = self.rule.sizes
        under: list[Any] = []
        endless: list[Any] = [0]

        def by_leaves(branches: MultisetCounts, weight: int) -> Any:
            counts = (len(w.colors) * branches.count(w.children, weight - w.is_leaf) for w in ways)
            return len(sizes.listed) * sum(counts)

        def by_size(branches: MultisetCounts, weight: int) -> Any:
            under.append(sum(len(w.colors) * branches.count(w.children, weight - 1) for w in ways))
            if sizes.step and weight >= sizes.first:
                endless.append(under[weight - sizes.first] + endless[max(weight - sizes.step, 0)])
            else:
                endless.append(0)
            return endless[-1] + sum(
                under[weight - size] for size in sizes.listed if size <= weight
            )

        return by_leaves if self.by_leaves else by_size

    def _with_root(self, rooted: bool) -> list[int]:
        if (ways := self.root_ways(rooted)) == self.branch_ways:
            return self.branches.members
        count = self._counter(ways)
        return [0, *(count(self.branches, weight) for weight in range(1, self.length))]

    @cached_property
    def rooted(self) -> list[int]:
        return self._with_root(True)

    @cached_property
    def free(self) -> list[int]:
        rooted, halves = self._with_root(False), self.branches.members
        square = multiply(halves, halves, self.length)
        if self._unit:
            return [whole - pairs // (2 * self._unit) for whole, pairs in zip(rooted, square)]
        return [
            rooted[n] - (square[n] - (0 if n % 2 else halves[n // 2])) // 2
            for n in range(self.length)
        ]

    def forests(self, shift: int) -> MultisetCounts:
        """Forests in which a tree weighs its total size less `shift`, and at least 1."""
        if shift not in self._forests:
            self._forests[shift] = MultisetCounts(
                self.length - shift, lambda _, weight: self.free[weight + shift], unit=self._unit
            )
        return self._forests[shift]

    def of_kind(self, kind: Kind) -> list[int]:
        if kind.is_forest:
            return self.forests(kind.shift).totals
        return self.rooted if kind.is_rooted else self.free


@lru_cache(maxsize=8)
def tree_counts(rule: LocalRule, length: int, by_leaves: bool = False) -> TreeCounts:
    return TreeCounts(rule, length, by_leaves, None)
