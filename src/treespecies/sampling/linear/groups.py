"""Small groups of branches, counted in floats and drawn uniformly.

Each count is multiplied by x to the power of its weight, where x is the singularity, so nothing
overflows. A table has a row for each number of branches, and a column for each sum of their
excesses. All sums have positive terms, so no digits cancel.

There are two tables. One has all multisets of branches. The other has the *forests*: multisets
with a permutation that moves every branch to an equal one, counted as Burnside's lemma does.
"""

from __future__ import annotations

import math
from functools import lru_cache
from random import Random
from typing import NamedTuple, cast

import numpy as np

from treespecies import meter
from treespecies.analytic import limits
from treespecies.analytic.branching import Branching, Children
from treespecies.rules.groupings import MULTISET
from treespecies.sampling.linear.chance import MOST_CACHED, Floats, Integers, Lottery
from treespecies.structures.canonical.skeleton import Skeleton


class Top(NamedTuple):
    """A node, and the group of branches that is still to be drawn for it."""

    size: int
    colors: list[str | None]
    """Those to choose from."""
    branches: int
    excess: int


class Scale:
    """The point x = exp(-rate), and the node sizes up to the heaviest weight that matters."""

    def __init__(self, branching: Branching, rate: float, reach: int) -> None:
        self.branching, self.rate, self.reach = branching, rate, reach
        rule_sizes, period = branching.rule.sizes, branching.period
        if branching.by_leaves:
            self.sizes = list(rule_sizes.listed)
            weights, excesses = [1.0] * len(self.sizes), [0] * len(self.sizes)
        else:
            limits.TABLE_CELLS.check(reach // period)
            self.sizes = list(rule_sizes.up_to(reach))
            weights = [math.exp(-rate * size) for size in self.sizes]
            excesses = [(size - rule_sizes.least) // period for size in self.sizes]
        self.size_weights: Floats = np.array(weights)
        self.size_excesses: Integers = np.array(excesses, dtype=np.int64)

    def powers(self, length: int) -> Floats:
        """x to the weight of a branch, for the excesses from 0."""
        weights = float(self.branching.leaf_weight) + self.branching.period * np.arange(
            length, dtype=np.int64
        )
        return np.exp(-self.rate * weights)


class NodeWeights:
    """The nodes of branches or of roots, with the excess that each adds to its branches'."""

    def __init__(
        self, scale: Scale, children: Children, most_children: int, base: int | None = None
    ) -> None:
        """Excesses count from the weight `base`, which is by default that of a branch."""
        branching = scale.branching
        self.children = children
        self.base = branching.leaf_weight if base is None else base
        counts = children.color_counts(min(most_children, children.numbers.most) + 1)
        numbers, weights, excesses = [], [], []
        for number, colors in enumerate(counts):
            excess, is_off = divmod(branching.star_weight(number) - self.base, branching.period)
            if colors and not is_off:
                is_weighed = branching.by_leaves and number == 0
                numbers.append(number)
                weights.append(colors * (math.exp(-scale.rate) if is_weighed else 1))
                excesses.append(excess)
        limits.TABLE_CELLS.check(max(excesses, default=0))
        self.numbers: Integers = np.array(numbers, dtype=np.int64)
        self.weights: Floats = np.array(weights, dtype=float)
        self.excesses: Integers = np.array(excesses, dtype=np.int64)
        self._scale = scale
        self._label_weights = np.outer(self.weights, scale.size_weights)

    def on_groups(self, groups: Floats, further: int, excess: int) -> Floats:
        """The weight of each number of children and each size, in a total of some excess.

        All children but so many `further` ones are a group from the table.
        """
        rows = (self.numbers - further)[:, None]
        columns = excess - self.excesses[:, None] - self._scale.size_excesses
        fits = (rows >= 0) & (rows < len(groups)) & (columns >= 0) & (columns < groups.shape[1])
        return np.asarray(groups[rows * fits, columns * fits] * fits * self._label_weights)

    def lottery(self, groups: Floats, further: int, excess: int) -> Lottery[Top]:
        """Draws one such node, with the group that it carries."""
        scale = self._scale

        def outcome(place: int) -> Top:
            row, column = divmod(place, len(scale.sizes))
            number = int(self.numbers[row])
            left = excess - int(self.excesses[row] + scale.size_excesses[column])
            return Top(scale.sizes[column], self.children.colors(number), number - further, left)

        return Lottery(self.on_groups(groups, further, excess), outcome)


class GroupTables:
    """The two tables, for forests up to the reach of a scale and at most so many branches."""

    def __init__(self, scale: Scale, most_children: int) -> None:
        branching = scale.branching
        self._scale = scale
        self.table: Floats = np.ones((1, 1))
        self.branches: Floats = np.zeros(0)
        """The scaled number of branches of each excess. Two copies fit within the reach."""
        if branching.grouping == MULTISET:
            self._fill(min(most_children, scale.reach // branching.leaf_weight))
        self.branch = lru_cache(MOST_CACHED)(self._branch)
        self.first_part = lru_cache(MOST_CACHED)(self._first_part)

    def _fill(self, most_children: int) -> None:
        """Find the branches of each excess in turn, and let both tables admit them."""
        scale = self._scale
        rows, columns = most_children + 1, scale.reach // scale.branching.period + 1
        limits.TABLE_CELLS.check(rows * columns)
        self._nodes = NodeWeights(scale, scale.branching.in_branch, most_children)
        self.branches = np.zeros(columns // 2 + 1)
        self._powers = scale.powers(len(self.branches))
        self._multisets: Floats = np.zeros((rows, len(self.branches)))
        self._multisets[0, 0] = 1
        # A group may hold many of the lightest leaves, but few other branches. So the others have
        # small tables of their own, and the leaves join them at the end.
        steps = [*self._nodes.excesses[1:2], *scale.size_excesses[scale.size_excesses > 0][:1]]
        most_others = min(most_children, columns // min(steps, default=columns))
        multisets, forests = np.zeros((2, most_others + 1, columns))
        multisets[0, 0] = forests[0, 0] = 1
        multisets = multisets[:, : len(self.branches)]
        work = 0
        for excess in range(len(self.branches)):
            meter.charge(500 + (len(scale.sizes) + most_others / 20) * len(self._nodes.numbers) / 5)
            self.branches[excess] = self._nodes.on_groups(self._multisets, 0, excess).sum()
            if not excess:
                leaves = self._of_one_excess(0, most_children, is_forest=False)
            elif self.branches[excess]:
                most_copies = min(most_others, (columns - 1) // excess)
                work += most_copies * forests.size
                limits.TABLE_WORK.check(work)
                meter.charge(most_copies * (100 + forests.size / 30))
                for groups, is_forest in (multisets, False), (forests, True):
                    _multiply(groups, excess, self._of_one_excess(excess, most_copies, is_forest))
            self._multisets[:, excess] = np.convolve(leaves, multisets[:, excess])[:rows]
        leaves = self._of_one_excess(0, most_children, is_forest=True)
        self.table = np.column_stack([np.convolve(leaves, column)[:rows] for column in forests.T])

    def _of_one_excess(self, excess: int, most: int, is_forest: bool) -> Floats:
        """The groups of 0 to `most` branches that all have one excess, by Newton's identity."""
        cycles = self.branches[excess] * self._powers[excess] ** np.arange(most, dtype=np.int64)
        if is_forest:
            cycles[:1] = 0
        groups = np.ones(most + 1)
        for number in range(1, most + 1):
            groups[number] = (cycles[:number] * groups[number - 1 :: -1]).sum() / number
        return groups

    def _branch(self, excess: int) -> Lottery[Top]:
        """Draws the top of a uniform branch, which carries a multiset."""
        return self._nodes.lottery(self._multisets, 0, excess)

    def _first_part(self, is_forest: bool, number: int, excess: int) -> Lottery[tuple[int, int]]:
        """Draws how many copies of one branch a group has, and the excess of that branch.

        The choices are the terms of Newton's identity. A forest has no single copies.
        """
        groups = self.table if is_forest else self._multisets
        each = np.arange(min(excess + 1, len(self.branches)), dtype=np.int64)
        copies = np.arange(1 + is_forest, number + 1, dtype=np.int64)[:, None]
        left = excess - copies * each
        powers = self._powers[each] ** (copies - 1)
        fits = left >= 0
        weights = self.branches[each] * powers * groups[number - copies, left * fits] * fits
        return Lottery(
            weights, lambda place: (1 + is_forest + place // len(each), place % len(each))
        )


def _multiply(groups: Floats, excess: int, factor: Floats) -> None:
    """Let a table also hold the groups of branches of one excess, which `factor` counts."""
    rows, columns = groups.shape
    without = groups.copy()
    for number in range(1, min(len(factor), (columns - 1) // excess + 1)):
        shift = number * excess
        groups[number:, shift:] += factor[number] * without[: rows - number, : columns - shift]


class Growth:
    """A tree whose nodes get their sizes, colours and groups of branches one by one."""

    def __init__(self, forests: GroupTables, random: Random, parents: list[int]) -> None:
        self._forests, self._random, self._parents = forests, random, parents
        self._sizes = [0] * len(parents)
        self._colors: list[str | None] = [None] * len(parents)
        self._waiting: list[tuple[list[int], bool, int, int]] = []

    def label(self, twins: list[int], tops: Lottery[Top], is_forest: bool) -> None:
        """Draw one top for some nodes that are copies of each other."""
        size, colors, number, excess = tops.draw(self._random)
        color = self._random.choice(colors) if len(colors) > 1 else colors[0]
        for node in twins:
            self._sizes[node], self._colors[node] = size, color
        if number:
            self._waiting.append((twins, is_forest, number, excess))

    def finished(self) -> Skeleton:
        """Draw all the groups that the nodes carry."""
        forests, parents = self._forests, self._parents
        while self._waiting:
            twins, is_forest, number, excess = self._waiting.pop()
            while number:
                copies, each = forests.first_part(is_forest, number, excess).draw(self._random)
                number, excess = number - copies, excess - copies * each
                children = list(range(len(parents), len(parents) + copies * len(twins)))
                parents += twins * copies
                self._sizes += [0] * len(children)
                self._colors += [None] * len(children)
                self.label(children, forests.branch(each), is_forest=False)
        return colored_skeleton(self._sizes, parents, self._colors)


def colored_skeleton(sizes: list[int], parents: list[int], colors: list[str | None]) -> Skeleton:
    """A skeleton, from colours that are all None in a species without them."""
    return Skeleton(sizes, parents, cast("list[str]", colors) if colors[0] else None)
