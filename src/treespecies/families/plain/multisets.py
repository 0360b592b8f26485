"""Rank and unrank multisets of weighted members.

A member is a pair (weight, rank). The multisets of one total weight fall into groups by their
largest weight and its number of copies, and the groups ascend in that order. So the multisets with
no weight above a cap come first, whatever the cap. Within a group, the lighter members are the
high digit of the rank, and the combination of heaviest members is the low digit.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from math import comb
from operator import itemgetter, mul

from treespecies.families.series.multisets import MultisetCounts

Member = tuple[int, int]


def combination_count(choices: int, copies: int) -> int:
    """The number of ascending lists of that many values in range(choices), with repeats."""
    return comb(choices + copies - 1, copies) if copies else 1


def rank_combination(choices: int, values: list[int]) -> int:
    """The place of an ascending list in lexicographic order."""
    later = sum(
        combination_count(choices - 1 - value, len(values) - place)
        for place, value in enumerate(values)
    )
    return combination_count(choices, len(values)) - 1 - later


def unrank_combination(choices: int, copies: int, rank: int) -> list[int]:
    later = combination_count(choices, copies) - 1 - rank
    values, most = [], choices - 1
    for remaining in range(copies, 1, -1):
        least = 0
        while least < most:
            middle = (least + most + 1) // 2
            if combination_count(middle, remaining) <= later:
                least = middle
            else:
                most = middle - 1
        later -= combination_count(most, remaining)
        values.append(choices - 1 - most)
    return [*values, choices - 1 - later]


class MultisetOrder:
    def __init__(self, series: MultisetCounts) -> None:
        self.members: list[int] = series.members
        self.totals: list[int] = series.totals
        # A column is stored only when whole, so an interrupt or another thread does no harm.
        self._columns = {0: [1] + [0] * (len(self.totals) - 1)}

    def count(self, weight: int, cap: int) -> int:
        """The number of multisets of a weight with no member heavier than `cap`."""
        if cap >= weight:
            return self.totals[weight]
        if 2 * (cap + 1) > weight:
            heavy = map(
                mul, self.members[cap + 1 : weight + 1], self.totals[weight - cap - 1 :: -1]
            )
            return self.totals[weight] - sum(heavy)
        for top in range(len(self._columns), cap + 1):
            self._columns[top] = self._next_column(top)
        return self._columns[cap][weight]

    def _next_column(self, top: int) -> list[int]:
        lighter = self._columns[top - 1]
        if not self.members[top]:
            return lighter
        column = lighter.copy()
        for start in range(top, len(column), top):
            ways = combination_count(self.members[top], start // top)
            column[start:] = [old + ways * rest for old, rest in zip(column[start:], lighter)]
        return column

    def _group_size(self, weight: int, top: int, copies: int) -> int:
        ways = combination_count(self.members[top], copies)
        return ways and ways * self.count(weight - top * copies, top - 1)

    def locate(self, weight: int, rank: int) -> tuple[int, int, int]:
        """Return the largest weight in a multiset, its copies, and the rank within that group."""
        before = self.totals[weight]
        for top in range(weight, weight // 2, -1):
            before -= self.members[top] * self.totals[weight - top]
            if rank >= before:
                return top, 1, rank - before
        top = 1
        while self.count(weight, top) <= rank:
            top += 1
        rank -= self.count(weight, top - 1)
        copies = 1
        while rank >= (size := self._group_size(weight, top, copies)):
            rank -= size
            copies += 1
        return top, copies, rank

    def groups(self, weight: int, cap: int, start: int) -> Iterator[tuple[int, int, int]]:
        """Yield the groups up to a cap as `locate` gives them, from the rank `start` on."""
        first_top, first_copies, rank = self.locate(weight, start)
        for top in range(first_top, min(cap, weight) + 1):
            for copies in range(first_copies, weight // top + 1):
                if self._group_size(weight, top, copies):
                    yield top, copies, rank
                rank = 0
            first_copies = 1

    def unrank(self, weight: int, rank: int) -> list[Member]:
        """Return the members in ascending order."""
        members: list[Member] = []
        while weight:
            top, copies, rank = self.locate(weight, rank)
            rank, low = divmod(rank, combination_count(self.members[top], copies))
            members[:0] = [(top, r) for r in unrank_combination(self.members[top], copies, low)]
            weight -= top * copies
        return members

    def rank(self, members: list[Member]) -> int:
        """Return the rank of members that are in ascending order."""
        rank = weight = 0
        for top, alike in groupby(members, itemgetter(0)):
            values = [value for _, value in alike]
            weight += top * len(values)
            rank = (
                self.count(weight, top - 1)
                + sum(self._group_size(weight, top, fewer) for fewer in range(1, len(values)))
                + rank * combination_count(self.members[top], len(values))
                + rank_combination(self.members[top], values)
            )
        return rank
