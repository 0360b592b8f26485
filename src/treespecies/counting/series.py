"""The counts and masses of a species, at all sizes at once.

A parent cares only how many branches it has, so the entries are bare numbers, kept apart by the
number of branches. A branch is a node on a group of branches, of a number that the rule allows. A
rooted tree is the same, with the numbers that it allows to a root.

Unrooted trees follow from the formula of Otter (1948): those with a marked node, plus those with a
marked edge, less those with a marked directed edge. Forests are groups of whole trees.

A tree weighs its total size or, `by_leaves`, its number of leaves. All nodes have one grouping.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from treespecies import limits, meter
from treespecies.counting.arithmetic.counts import Counts
from treespecies.counting.arithmetic.products import multiply
from treespecies.counting.cycles import cycles
from treespecies.counting.groups import GroupSeries, select, solve
from treespecies.memo import Memo
from treespecies.numerals import factorial
from treespecies.progress import Progress, silent
from treespecies.rules.groupings import MULTISET
from treespecies.rules.kinds import Kind
from treespecies.rules.local import ChildCounts, LocalRule
from treespecies.rules.numbers import NumberSet
from treespecies.rules.request import Request

# From the allowed numbers of branches and their total weight to the number of groups.
_Groups = Callable[[NumberSet, int], int]


class Way(NamedTuple):
    """Nodes that the series cannot tell apart, but for their size."""

    colors: tuple[str | None, ...]
    children: NumberSet
    is_leaf: bool


def series_length(size: int) -> int:
    """The length of series that serves a size. All the small sizes share one."""
    return max(size + 2, 34)


class TreeCounts:
    """The series of the branches, the rooted trees, the unrooted trees and the forests."""

    def __init__(
        self,
        rule: LocalRule,
        length: int,
        by_leaves: bool,
        unit: int = 1,
        progress: Progress = silent,
    ) -> None:
        """A `unit` above 1 asks for masses, as whole multiples of 1 / unit."""
        self.rule, self.length, self.by_leaves, self.unit = rule, length, by_leaves, unit
        self._numbers = Counts(unit)
        self._grouping = rule.grouping.weighed(unit > 1)
        self._at_centre = rule.grouping.at_centre.weighed(unit > 1)
        self._of_whole_trees = rule.grouping.of_whole_trees.weighed(unit > 1)
        settled, is_open = rule.child_limits(length)
        if settled or rule.colors:
            limits.SERIES_WORK.check(self._work(settled))
        self.branch_ways = self._ways(rule.in_branch, 0)
        count = self._counter(self.branch_ways)
        self.branches = GroupSeries(self._numbers, self._grouping, length, settled, is_open)

        def branches_of(weight: int) -> int:
            progress((weight / length) ** 2)
            return count(self.branches.with_count, weight)

        solve([self.branches], branches_of)
        self._forests: dict[Kind, GroupSeries[int]] = {}

    def _work(self, settled: int) -> int:
        """The number of products of series, times the bits of one series."""
        labels = len(self.rule.at_root) * (len(self.rule.sizes.listed) if self.by_leaves else 1)
        bits_for_a_node = 2 + math.log2(labels)
        if self.unit > 1:
            bits_for_a_node += 2 * math.log2(self.length)
        rows = max(settled, 2)
        products = rows * self._grouping.most_copies(rows)
        return int(products * self.length**2 * bits_for_a_node)

    def _ways(self, counts: ChildCounts, most_at_leaf: int) -> list[Way]:
        """Sort nodes into ways. By leaves, those with up to `most_at_leaf` branches are leaves."""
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
        """In an unrooted tree, a node with one branch is a leaf."""
        return self._ways(self.rule.at_root, 0 if rooted else 1)

    def tops(self, ways: list[Way], weight: int) -> Iterator[tuple[int, Way, int]]:
        """Yield each size and way of a top node, with the weight that is left for its branches."""
        for size in self.rule.sizes.listed if self.by_leaves else self.rule.sizes.up_to(weight):
            for way in ways:
                yield size, way, weight - (way.is_leaf if self.by_leaves else size)

    def _counter(self, ways: list[Way]) -> Callable[[_Groups, int], int]:
        """Return a function that counts the trees of weight 1, 2, 3, ... in turn."""
        sizes = self.rule.sizes
        # The trees with a given size on top, by the weight below it.
        by_weight_below: list[int] = []
        # The trees whose top has a size in the endless progression, as a running sum.
        in_progression = [0]

        def by_leaves(groups: _Groups, weight: int) -> int:
            trees = sum(len(w.colors) * groups(w.children, weight - w.is_leaf) for w in ways)
            return len(sizes.listed) * trees

        def by_size(groups: _Groups, weight: int) -> int:
            by_weight_below.append(
                sum(len(w.colors) * groups(w.children, weight - 1) for w in ways)
            )
            trees = 0
            if sizes.step and weight >= sizes.first:
                larger_tops = in_progression[max(weight - sizes.step, 0)]
                trees = by_weight_below[weight - sizes.first] + larger_tops
            in_progression.append(trees)
            listed = (by_weight_below[weight - size] for size in sizes.listed if size <= weight)
            trees += sum(listed)
            additions = min(len(sizes.listed), weight) * (1 + trees.bit_length() / 4000)
            meter.charge(len(sizes.listed) / 4 + additions)
            return trees

        return by_leaves if self.by_leaves else by_size

    def _with_root(self, rooted: bool) -> list[int]:
        """The rooted trees or, unless `rooted`, the unrooted trees with a marked node."""
        ways, is_as_in_a_branch = self.root_ways(rooted), self._at_centre == self._grouping
        if ways == self.branch_ways and (rooted or is_as_in_a_branch):
            return self.branches.members
        count = self._counter(ways)
        groups = self.branches.with_count if rooted or is_as_in_a_branch else self._cycles()
        return [0, *(count(groups, weight) for weight in range(1, self.length))]

    def _cycles(self) -> _Groups:
        """Around the marked node of a plane tree, the branches make a cycle."""
        numbers, grouping, branches = self._numbers, self._at_centre, self.branches
        holders = [weight * count for weight, count in enumerate(branches.members)]
        marked = [n // self.unit for n in multiply(holders, branches.totals, self.length)]

        def of_length(length: int, weight: int) -> int:
            def sequences(shorter: int) -> int:
                own_weight, remainder = divmod(weight * shorter, length)
                return 0 if remainder else branches.exactly[shorter][own_weight]

            return cycles(numbers, grouping, length, sequences) if length else 0

        def with_count(lengths: NumberSet, weight: int) -> int:
            if not weight:
                return branches.with_count(lengths, 0)
            whole = cycles(numbers, grouping, weight, marked.__getitem__)
            return select(numbers, lengths, whole, lambda length: of_length(length, weight))

        return with_count

    @cached_property
    def rooted(self) -> list[int]:
        return self._with_root(True)

    @cached_property
    def free(self) -> list[int]:
        """The unrooted trees."""
        at_node, sides = self._with_root(False), self.branches.members
        squares = multiply(sides, sides, self.length)
        trees = []
        for weight in range(self.length):
            at_directed_edge = squares[weight] // self.unit
            equal_sides = 0 if weight % 2 else sides[weight // 2]
            at_edge = (at_directed_edge + self._of_whole_trees.repeat_sign * equal_sides) // 2
            trees.append(at_node[weight] + at_edge - at_directed_edge)
        return trees

    def forests(self, kind: Kind, progress: Progress = silent) -> GroupSeries[int]:
        """Forests in which a tree weighs its total size less the shift, and at least 1."""

        def trees_of(weight: int) -> int:
            progress((weight / self.length) ** 2)
            return self.of_kind(kind.of_trees)[weight + kind.shift]

        if kind not in self._forests:
            forests = GroupSeries(self._numbers, self._of_whole_trees, self.length - kind.shift)
            solve([forests], trees_of)
            self._forests[kind] = forests
        return self._forests[kind]

    def of_kind(self, kind: Kind, progress: Progress = silent) -> list[int]:
        """The counts of one kind of family, by size."""
        if kind.is_forest:
            return self.forests(kind, progress).totals
        return self.rooted if kind.is_rooted else self.free


# The series of the last few rules. Each is kept at the cost 900, so there are eight at most.
_RECENT: Memo[tuple[LocalRule, int, bool], TreeCounts] = Memo(8_000)


def tree_counts(
    rule: LocalRule, length: int, by_leaves: bool = False, progress: Progress = silent
) -> TreeCounts:
    """The series of a rule, for the sizes below `length`."""
    key = rule, length, by_leaves
    return _RECENT.get(key) or _RECENT.keep(key, TreeCounts(*key, progress=progress), 900)


def series_of(request: Request, progress: Progress = silent) -> TreeCounts:
    """The counting series of a family's species, which know nothing of the conditions."""
    limits.COUNT_SIZE.check(request.size)
    length = series_length(request.size)
    return tree_counts(request.finite_rule, length, request.by_leaves, progress)


def masses_of(request: Request, progress: Progress = silent) -> TreeCounts:
    """The same series, with masses in the place of counts."""
    limits.MASS_SIZE.check(request.size)
    length = request.size + 2
    # No structure in the series has more nodes, and its automorphisms permute them.
    unit = factorial(2 * length if request.by_leaves or request.kind.shift else length)
    return TreeCounts(request.finite_rule, length, request.by_leaves, unit, progress)


def count_of_shapes(request: Request) -> int:
    """The number of members, if all groupings were multisets and there were no conditions."""
    shapes = replace(request, rule=request.rule.grouped_as(MULTISET))
    return series_of(shapes).of_kind(request.kind)[request.size]
