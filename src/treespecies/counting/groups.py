"""The groups of members by their total weight, in any arithmetic and any grouping.

A *member* is a branch, or a tree of a forest. The identity of rules/groupings.py holds for whole
series, where p_i is members(x^i): see Polya (1937). That gives the groups of exactly k members.
Summed over k, it becomes

    marks(n) totals[n] = sum over j of marked[j] totals[n - j],

where marked[j] stands for the ways to take copies of one member that weigh j together, with a mark
on one unit of the member's weight. Members and groups depend on each other, so both are found
together, one weight after another.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import Generic

from treespecies.counting.arithmetic.base import Arithmetic, Entry
from treespecies.memo import Memo
from treespecies.rules.groupings import Grouping
from treespecies.rules.numbers import NumberSet

_REMEMBERED_ENTRIES = 300_000


def repeats(arithmetic: Arithmetic[Entry], grouping: Grouping, entry: Entry, copies: int) -> Entry:
    """The term s_i p_i of the identity, where i is the number of copies."""
    if copies == 1:
        return entry
    sign = grouping.repeat_sign ** (copies - 1)
    term = arithmetic.scaled(arithmetic.repeated(entry, copies), sign)
    if arithmetic.twins is None or copies % 2:
        return term
    # The groups without twins are the sets, for which this sign is -1. All the groups need +1.
    return arithmetic.minus(arithmetic.scaled(arithmetic.times(term, arithmetic.twins), 2), term)


def groups_by_number(
    arithmetic: Arithmetic[Entry], grouping: Grouping, entry: Entry, most: int
) -> list[Entry]:
    """The entries of the groups of 0, 1, ..., `most` members, all taken from one entry."""
    found, terms = [arithmetic.one, entry], [entry]
    while len(found) <= most and found[-1]:
        members = len(found)
        if members <= grouping.most_copies(most):
            terms.append(repeats(arithmetic, grouping, entry, members))
        total = arithmetic.sum_of_products(terms, found[::-1])
        found.append(arithmetic.divided(total, grouping.marks(members)))
    return found + [arithmetic.zero] * (most + 1 - len(found))


class GroupSeries(Generic[Entry]):
    """Each list holds one entry for each weight below `length`, once `solve` has filled it."""

    def __init__(
        self,
        arithmetic: Arithmetic[Entry],
        grouping: Grouping,
        length: int,
        settled: int = 0,
        is_open: bool = True,
        sees_order: bool = False,
    ) -> None:
        """Groups of fewer than `settled` members are also kept apart by that number.

        Unless `is_open`, larger groups are not needed, and `totals` is not filled. A series of
        sequences that `sees_order` starts from `arithmetic.no_sequence`.
        """
        self.arithmetic, self.grouping, self._is_open = arithmetic, grouping, is_open
        zeros = [arithmetic.zero] * length
        self.members, self.marked = zeros.copy(), zeros.copy()
        self.totals = [arithmetic.no_sequence if sees_order else arithmetic.one, *zeros[1:]]
        self._sees_order = sees_order
        self.exactly = [self.totals.copy(), self.members]
        """exactly[k] holds the groups of k members."""
        self.exactly += [zeros.copy() for _ in range(2, settled)]
        self._repeats = {1: self.members}
        """For each i, the series of s_i p_i, before it is spread out by x -> x^i."""
        for copies in range(2, grouping.most_copies(len(self.exactly) - 1) + 1):
            self._repeats[copies] = zeros.copy()
        self._products_by_number = {
            number: [
                arithmetic.online_product(self._repeats[i], self.exactly[number - i], i)
                for i in range(1, grouping.most_copies(number) + 1)
            ]
            for number in range(2, len(self.exactly))
        }
        """For each number of members, the terms on the right of the identity."""
        self._product_of_totals = arithmetic.online_product(self.marked, self.totals)

    def group_lighter_members(self, weight: int) -> None:
        """Find the groups of a weight, but for those that are one member of that weight."""
        arithmetic, marks = self.arithmetic, self.grouping.marks
        for number, products in self._products_by_number.items():
            total = arithmetic.total(product(weight) for product in products)
            self.exactly[number][weight] = arithmetic.divided(total, marks(number))
        if self._is_open:
            total = self._product_of_totals(weight)
            self.totals[weight] = arithmetic.divided(total, marks(weight))

    def admit(self, member: Entry, weight: int) -> None:
        """Take in the members of the weight whose other groups were found last."""
        arithmetic, grouping = self.arithmetic, self.grouping
        self.members[weight] = member
        for copies in range(2, len(self._repeats) + 1):
            self._repeats[copies][weight] = repeats(arithmetic, grouping, member, copies)
        if not self._is_open:
            return
        alone = arithmetic.times(member, self.totals[0]) if self._sees_order else member
        self.totals[weight] = arithmetic.plus(self.totals[weight], alone)
        for copies, term in self._copies_of(member, weight):
            marked = arithmetic.scaled(term, grouping.marks(weight))
            self.marked[weight * copies] = arithmetic.plus(self.marked[weight * copies], marked)

    def _copies_of(self, member: Entry, weight: int) -> Iterator[tuple[int, Entry]]:
        """Each i for which the series has room, with s_i p_i for the members of a weight."""
        for copies in range(1, self.grouping.most_copies((len(self.marked) - 1) // weight) + 1):
            yield copies, repeats(self.arithmetic, self.grouping, member, copies)

    def finish(self) -> None:
        """Let go of what only solving needs."""
        del self._repeats, self._products_by_number, self._product_of_totals
        for row in (self.marked, self.totals, *self.exactly):
            row[:] = map(self.arithmetic.stored, row)

    def with_count(self, numbers: NumberSet, weight: int) -> Entry:
        """The groups of a weight whose number of members lies in a set."""
        return select(
            self.arithmetic, numbers, self.totals[weight], lambda k: self.exactly[k][weight]
        )


def solve(all_series: Collection[GroupSeries[Entry]], members_of: Callable[[int], Entry]) -> None:
    """Fill some series of the same length and the same members, from the lightest weight up.

    `members_of` gives the members of a weight. It may read the groups of lighter members.
    """
    for weight in range(1, min(len(series.members) for series in all_series)):
        for series in all_series:
            series.group_lighter_members(weight)
        if member := members_of(weight):
            for series in all_series:
                series.admit(member, weight)
    for series in all_series:
        series.finish()


def series_of_groups(
    arithmetic: Arithmetic[Entry], grouping: Grouping, members: Sequence[Entry], length: int
) -> GroupSeries[Entry]:
    """The solved series, where the members are known by weight. There are none past their end."""
    series = GroupSeries(arithmetic, grouping, length)
    solve([series], lambda weight: members[weight] if weight < len(members) else arithmetic.zero)
    return series


def select(
    arithmetic: Arithmetic[Entry], numbers: NumberSet, whole: Entry, exactly: Callable[[int], Entry]
) -> Entry:
    """Of some groups, those whose number of members lies in a set."""
    if not numbers.is_open:
        return arithmetic.total(map(exactly, numbers))
    missing = [exactly(k) for k in range(numbers.settled) if k not in numbers]
    return arithmetic.minus(whole, arithmetic.total(missing)) if missing else whole


class GroupCounts(Generic[Entry]):
    """The entries of the groups of one grouping: all of a weight, or those under a cap."""

    def __init__(self, grouping: Grouping, series: GroupSeries[Entry]) -> None:
        """The series is that of `grouping.cut_open`."""
        self.grouping, self.series = grouping, series
        self._rows: Memo[int, list[Entry]] = Memo(_REMEMBERED_ENTRIES)
        """For each weight, the results of `up_to` for the caps from the heaviest down."""

    def of_weight(self, weight: int) -> Entry:
        return self.series.totals[weight]

    @cached_property
    def _heaviest(self) -> int:
        return max((w for w, entry in enumerate(self.series.members) if entry), default=0)

    def up_to(self, weight: int, cap: int) -> Entry:
        """The groups with no member above a cap, where at most one such member would fit.

        A group with a heavy member is that member, and any cut-open group of the remaining weight.
        So these are taken away from all the groups, the heaviest first. A sequence, which has
        several places for that member, is never capped.
        """
        if cap >= weight:
            return self.of_weight(weight)
        heaviest = weight if weight < self._heaviest else self._heaviest
        removed = heaviest - cap if heaviest > cap else 0
        row = self._rows.get(weight) or []
        if removed >= len(row):
            series, known = self.series, len(row)
            arithmetic = series.arithmetic
            row = row.copy() or [self.of_weight(weight)]
            for top in range(heaviest + 1 - len(row), cap, -1):
                with_top = arithmetic.times(series.members[top], series.totals[weight - top])
                row.append(arithmetic.minus(row[-1], with_top) if with_top else row[-1])
            self._rows.keep(weight, row, len(row) - known)
        return row[removed]
