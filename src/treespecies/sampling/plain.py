"""Exactly uniform samples where only the sizes of nodes are limited.

This is the method of recursive.py, made faster: light branches are picked from lists, and texts are
written directly. It needs the counting series alone, so it reaches larger sizes than ranks do.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate, groupby
from operator import itemgetter
from random import Random
from typing import NamedTuple, TypeAlias

from treespecies.counting.arithmetic.products import multiply
from treespecies.counting.groups import GroupSeries
from treespecies.counting.series import TreeCounts
from treespecies.rules.groupings import MULTISET
from treespecies.rules.kinds import Kind
from treespecies.rules.members import forest_text
from treespecies.sampling.charges import charge_search
from treespecies.structures.canonical.skeleton import graft, join_branches, rooted_key

# Light branches are picked from tables of this many texts in all. What a seed gives depends on it.
_PICKED_BRANCHES = 4000


class _Plan(NamedTuple):
    """The size of a root, and its branches as (weight, copies)."""

    size: int
    branches: list[tuple[int, int]]


class _Centred(NamedTuple):
    """The multisets of branches on a centroid."""

    members: list[int]
    totals: list[int]
    marked: list[int]


_Series: TypeAlias = "GroupSeries[int] | _Centred"


def _centred(rooted: GroupSeries[int], size: int) -> _Centred:
    """A multiset lighter than `size` has room for at most one branch of half that size or more."""
    heavy = (size + 1) // 2
    members = rooted.members[:heavy] + [0] * (size - heavy)
    excess = multiply(rooted.members[heavy:size], rooted.totals[: size - heavy], size - heavy)
    totals = [total - extra for total, extra in zip(rooted.totals, [0] * heavy + excess)]
    marked = [rooted.marked[k] - k * (rooted.members[k] - members[k]) for k in range(size)]
    return _Centred(members, totals, marked)


class PlainSampler:
    """Draws canonical texts."""

    def __init__(
        self, counts: TreeCounts, random: Random, rooted_texts: Callable[[int], list[str]]
    ) -> None:
        """`rooted_texts` lists the rooted trees of a light weight, in order and without ";"."""
        self._counts, self._sizes, self._below = counts, counts.rule.sizes, random.randrange
        self._series = counts.branches
        self._light = lru_cache(maxsize=None)(rooted_texts)
        self._picked = bisect_right(list(accumulate(self._series.members)), _PICKED_BRANCHES)
        self._centred = lru_cache(maxsize=4)(lambda n: _centred(self._series, n))
        self._branch_key = lru_cache(maxsize=_PICKED_BRANCHES)(rooted_key)

    def draw(self, kind: Kind, size: int) -> str:
        if not kind.is_forest:
            return f"{self._rooted(size) if kind.is_rooted else self._free(size)};"
        trees = []
        for each, copies in self._multiset(self._counts.forests(kind), size):
            trees += [self.draw(kind.of_trees, each + kind.shift)] * copies
        return forest_text(trees, kind)

    def _multiset(self, series: _Series, weight: int) -> list[tuple[int, int]]:
        """Plan a uniform multiset: each (weight, copies) is one uniform member, repeated."""
        members, totals, marked = series.members, series.totals, series.marked
        parts = []
        while weight:
            target, taken = self._below(weight * totals[weight]), weight
            # Most of the probability lies with one heavy member, so search from the top.
            while (target := target - marked[taken] * totals[weight - taken]) >= 0:
                taken -= 1
            if taken < weight:
                charge_search(weight - taken + 1, totals[weight].bit_length())
            target %= marked[taken]
            for copies in range(1, taken + 1):
                if taken % copies == 0:
                    each = taken // copies
                    if (target := target - each * members[each]) < 0:
                        break
            parts.append((each, copies))
            weight -= taken
        return parts

    def _plan(self, series: _Series, weight: int, target: int) -> _Plan:
        """Plan the top of a tree. `target` is uniform below the number of such trees."""
        for size in self._sizes.up_to(weight):
            if (target := target - series.totals[weight - size]) < 0:
                break
        return _Plan(size, self._multiset(series, weight - size))

    def _grow(self, first: _Plan) -> str:
        """Plan the heavy branches from the top down, then write them from the bottom up."""
        counts = self._series.members
        plans = [first]
        for _, parts in plans:
            for weight, _ in parts:
                if weight >= self._picked:
                    plans.append(self._plan(self._series, weight, self._below(counts[weight])))
        written: dict[int, str] = {}
        unused = len(plans)
        for index in reversed(range(len(plans))):
            size, parts = plans[index]
            branches = []
            for weight, copies in reversed(parts):
                if weight >= self._picked:
                    unused -= 1
                    text = written.pop(unused)
                else:
                    text = self._light(weight)[self._below(counts[weight])]
                branches += [(weight, text)] * copies
            written[index] = join_branches(self._ascending(branches), size)
        return written[0]

    def _ascending(self, branches: list[tuple[int, str]]) -> list[str]:
        """Put texts, each given with its weight, into canonical order."""
        if len(branches) == 1:
            return [branches[0][1]]
        result = []
        for _, alike in groupby(sorted(branches), itemgetter(0)):
            texts = [text for _, text in alike]
            result += texts if texts[0] == texts[-1] else sorted(texts, key=self._branch_key)
        return result

    def _rooted(self, size: int) -> str:
        return self._grow(self._plan(self._series, size, self._below(self._series.members[size])))

    def _free(self, size: int) -> str:
        """Draw an unrooted tree, from its central node or its central edge."""
        choices = 0 if size % 2 else self._series.members[size // 2]
        target = self._below(self._counts.free[size])
        target -= MULTISET.choices(choices, 2)
        if target >= 0:
            return self._grow(self._plan(self._centred(size), size, target))
        # Two independent draws give an equal pair half its due; repeating the first makes that up.
        first = self._rooted(size // 2)
        second = self._rooted(size // 2) if self._below(choices + 1) else first
        smaller, larger = sorted((first, second), key=rooted_key)
        return larger.join(graft(smaller))
