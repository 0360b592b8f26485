"""Exactly uniform samples under a local rule, by the recursive method.

See Nijenhuis and Wilf (1978), Wilf (1981), and Flajolet, Zimmermann and Van Cutsem (1994).

A multiset of weight n is found n times as "i copies of a member of weight j, with one of j marks,
and a multiset of the rest". Drawing one such way, by its count, is therefore uniform. The number of
members that the rule still allows falls by i.

If the series hold masses, there are no terms for repeats, and the draws follow the labelled model.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import count
from math import comb
from random import Random
from typing import NamedTuple

from treespecies import limits, meter
from treespecies.counting.arithmetic.products import multiply
from treespecies.counting.groups import GroupSeries
from treespecies.counting.series import TreeCounts, Way
from treespecies.rules.kinds import Kind
from treespecies.rules.members import forest_text
from treespecies.rules.numbers import ALL_NUMBERS, NumberSet
from treespecies.sampling.charges import charge_search
from treespecies.structures.canonical.form import CanonicalForm
from treespecies.structures.canonical.skeleton import Skeleton

_STEPS_OF_A_TOP, _FEW_TOPS = 12, 3


class _Supply(NamedTuple):
    """Members up to a weight, and the series of their multisets for any numbers of members."""

    members: list[int]
    heaviest: int
    series: Callable[[NumberSet], list[int]]


class _Plan(NamedTuple):
    """A node, and the weights of its branches, which are drawn later."""

    size: int
    color: str | None
    branches: list[tuple[int, int]]
    """Each is (weight, copies), and later (the place of its own plan, copies)."""


def _supply(counts: GroupSeries[int]) -> _Supply:
    weights = range(len(counts.members))
    series = lru_cache(256)(lambda numbers: [counts.with_count(numbers, n) for n in weights])
    return _Supply(counts.members, weights[-1], series)


_less = lru_cache(maxsize=1024)(NumberSet.less)


class RecursiveSampler:
    """Draws canonical texts. What a seed gives depends on the order of the draws in this file."""

    def __init__(self, counts: TreeCounts, random: Random) -> None:
        self._counts, self._below = counts, random.randrange
        self._branches = _supply(counts.branches)
        self._forests = lru_cache(maxsize=1)(lambda kind: _supply(counts.forests(kind)))
        self._centred = lru_cache(maxsize=64)(self._centred_series)

    def draw(self, kind: Kind, weight: int) -> str:
        if kind is Kind.ROOTED:
            target = self._below(self._counts.rooted[weight])
            top = self._plan(self._branches, self._counts.root_ways(True), weight, target)
            return CanonicalForm(self._grow([top]), 0).text()
        if not kind.is_forest:
            return self._free(weight)
        trees = []
        for each, copies in self._multiset(self._forests(kind), ALL_NUMBERS, weight):
            trees += [self.draw(kind.of_trees, each + kind.shift)] * copies
        return forest_text(trees, kind)

    def _multiset(self, supply: _Supply, numbers: NumberSet, weight: int) -> list[tuple[int, int]]:
        """Draw a multiset as (weight, copies): each is one uniform member, repeated."""
        parts = []
        while weight:
            target = self._below(weight * supply.series(numbers)[weight] * self._counts.unit)
            bits = target.bit_length()
            for copies in count(1):
                rest = supply.series(_less(numbers, copies))
                # Most of the probability lies with one heavy member, so search from the top.
                for each in range(min(weight // copies, supply.heaviest), 0, -1):
                    target -= each * supply.members[each] * rest[weight - each * copies]
                    if target < 0:
                        break
                if target < 0:
                    break
            # Repeats are rare, and come only after a search through all the weights.
            products = weight if copies > 1 else min(weight, supply.heaviest) - each + 1
            charge_search(2 * products, bits)
            parts.append((each, copies))
            numbers, weight = _less(numbers, copies), weight - each * copies
        return parts

    def _plan(self, supply: _Supply, ways: list[Way], weight: int, target: int) -> _Plan:
        """Plan the top of a tree. `target` is uniform below the number of such trees."""
        for tried, (size, way, rest) in enumerate(self._counts.tops(ways, weight)):
            if (target := target - len(way.colors) * supply.series(way.children)[rest]) < 0:
                if tried > _FEW_TOPS:
                    meter.charge(tried * _STEPS_OF_A_TOP, limits.SAMPLE_WORK)
                color = way.colors[target % len(way.colors)]
                return _Plan(size, color, self._multiset(supply, way.children, rest))
        raise IndexError(target)

    def _branch(self, weight: int) -> _Plan:
        """Plan the top of a uniform branch."""
        target = self._below(self._branches.members[weight])
        return self._plan(self._branches, self._counts.branch_ways, weight, target)

    def _grow(self, plans: list[_Plan], partner: int | None = None) -> Skeleton:
        """Plan all that hangs from some tops. The tree is the first, with a partner hung on it."""
        for plan in plans:
            for place, (weight, copies) in enumerate(plan.branches):
                plan.branches[place] = len(plans), copies
                plans.append(self._branch(weight))
        placed, parents = [plans[0]], [-1]
        if partner is not None:
            placed.append(plans[partner])
            parents.append(0)
        for node, plan in enumerate(placed):
            for place, copies in plan.branches:
                placed += [plans[place]] * copies
                parents += [node] * copies
        colors = [plan.color for plan in placed if plan.color]
        return Skeleton([plan.size for plan in placed], parents, colors or None)

    def _centred_series(self, total: int, numbers: NumberSet) -> list[int]:
        """The multisets of branches that each weigh less than half of the total.

        There is room for only one that is too heavy, or for two halves.
        """
        members, heavy = self._branches.members, (total + 1) // 2
        others = self._branches.series(_less(numbers, 1))
        excess = multiply(
            members[heavy : total + 1], others[: total + 1 - heavy], total + 1 - heavy
        )
        excess = [0] * heavy + [number // self._counts.unit for number in excess]
        series = [n - m for n, m in zip(self._branches.series(numbers), excess)]
        if total % 2 == 0 and 2 in numbers:
            # Pairs of two halves were taken away twice, unless they are equal.
            series[total] += members[heavy] ** 2 // self._counts.unit - self._pairs(members[heavy])
        return series

    def _pairs(self, halves: int) -> int:
        """The unordered pairs of so many halves."""
        unit = self._counts.unit
        return comb(halves + 1, 2) if unit == 1 else halves**2 // (2 * unit)

    def _free(self, weight: int) -> str:
        """Draw an unrooted tree, from its central node or its central edge."""
        halves = 0 if weight % 2 else self._branches.members[weight // 2]
        target = self._below(self._counts.free[weight]) - self._pairs(halves)
        if target >= 0:
            light = _Supply(
                self._branches.members, (weight - 1) // 2, partial(self._centred, weight)
            )
            skeleton = self._grow(
                [self._plan(light, self._counts.root_ways(False), weight, target)]
            )
        else:
            # Two independent draws give an equal pair half its due; repeating one makes that up.
            is_repeated = self._counts.unit == 1 and not self._below(halves + 1)
            tops = [self._branch(weight // 2) for _ in range(1 if is_repeated else 2)]
            skeleton = self._grow(tops, len(tops) - 1)
        return CanonicalForm(skeleton, None).text()
