"""The order of multisets and sets of members: the branches of a node, or the trees of a forest.

Two multisets of one total weight compare first by the weights of their members, from the heaviest
down, and then by the members, from the lightest up. So the multisets with no member above a *cap*
come first, whatever the cap, and the table here holds their entries for each cap.

Call the heaviest weight in a multiset its *top*. The multisets with c members of the top weight are
each a multiset with the cap top - 1, together with a combination of c members of that weight. The
first is the high digit of the rank, and the second is the low digit.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Generic

from treespecies.counting.arithmetic.base import Entry, Ranking
from treespecies.counting.budget import Budget, Cost
from treespecies.counting.groups import GroupCounts
from treespecies.order.combinations import BETWEEN, Combinations
from treespecies.order.parts import (
    HEAVIEST_TABULATED,
    Found,
    Groups,
    Layout,
    Parts,
    Placed,
    Search,
    Slot,
    template_of,
)
from treespecies.order.twins import TwinCombinations
from treespecies.progress import Progress

_MOST_TABULATED = 10_000

# The weights in a multiset, from the heaviest down, each with its number of copies.
_Partition = Sequence[tuple[int, int]]


class Multisets(Groups[Entry]):
    """Multisets or sets, as the grouping of the counts says."""

    has_tables_by_cap = True

    def __init__(
        self,
        arithmetic: Ranking[Entry],
        counts: GroupCounts[Entry],
        members: Parts[Entry],
        ends: Collection[int],
        separator: str = ",",
        shift: int = 0,
    ) -> None:
        """`ends` holds the weights at which a multiset can be complete.

        A member counts for its own weight less `shift`.
        """
        self._ends, self._heaviest_end = ends, max(ends, default=0)
        self.arithmetic, self._members = arithmetic, members
        self._counts, self._series = counts, counts.series
        self._separator, self._shift = separator, shift
        self._combinations: dict[int, Combinations[Entry]] = {}
        self._heaviest_tabulated = 0
        """Multisets of members up to this weight may be tabulated, and then fill one slot."""
        self._capped: dict[int, _Capped[Entry]] = {}
        # A column is stored only when whole, so an interrupt or another thread does no harm.
        self._columns = {0: self._series.exactly[0][: self._heaviest_end + 1]}
        """For each cap so far, the entries by weight."""

    def _combinations_of(self, top: int) -> Combinations[Entry]:
        """The combinations of the members that count for this weight."""
        if top not in self._combinations:
            kind = Combinations if self.arithmetic.twins is None else TwinCombinations
            self._combinations[top] = kind(
                self.arithmetic, self._series.grouping, self._members, top + self._shift
            )
        return self._combinations[top]

    def up_to(self, weight: int, cap: int) -> Entry:
        """The entry of the multisets of a weight with no member above a cap."""
        if cap >= weight:
            return self._series.totals[weight]
        if cap >= len(self._columns) and 2 * (cap + 1) > weight:
            return self._counts.up_to(weight, cap)
        while cap >= len(self._columns):
            self._add_column(len(self._columns))
        return self._columns[cap][weight]

    def _add_column(self, top: int) -> list[Entry]:
        """Admit the members of the next weight, and return the entries that are new."""
        arithmetic, lighter = self.arithmetic, self._columns[top - 1]
        if not self._series.members[top]:
            self._columns[top] = lighter
            return []
        # The combinations of 1, 2, ... members of this weight, as long as there are any.
        groups = self._combinations_of(top).entries((len(lighter) - 1) // top)
        last_lighter = max(weight for weight, entry in enumerate(lighter) if entry)
        last_weight = min(last_lighter + top * len(groups), len(lighter) - 1)
        column, new = lighter.copy(), []
        for weight in range(top, last_weight + 1):
            if weight + top >= self._heaviest_end and weight not in self._ends:
                continue  # No heavier member has room, so nobody asks for this entry.
            # k members of this weight leave weight - k top for the lighter ones.
            added = arithmetic.sum_of_products(groups, lighter[weight - top :: -top])
            if added:
                column[weight] = arithmetic.plus(lighter[weight], added)
                new.append(column[weight])
        self._columns[top] = column
        return new

    def note_tabulated(self, heaviest: int) -> None:
        self._heaviest_tabulated = heaviest

    def fill(self, budget: Budget, progress: Progress) -> None:
        members, totals = self._series.members, self._series.totals[: self._heaviest_end + 1]
        tops = range(1, (len(totals) - 1) // 2 + 1)
        # A guess at the relative cost of the columns: the members, times all that they multiply.
        sizes = [self.arithmetic.memory(entry) for entry in totals]
        costs = [
            self.arithmetic.memory(members[top]) * sum(sizes[:-top]) * (len(totals) // top)
            for top in tops
        ]
        budget.begin_stage()
        start, done, whole = budget.cost, 0, sum(costs)
        for top, cost in zip(tops, costs):
            if top not in self._columns:
                budget.hold(sum(map(self.arithmetic.memory, self._add_column(top))))
            done += cost
            work = budget.work * whole / max(done, 1)
            memory = start.bytes + (budget.bytes - start.bytes) * (len(tops) / top + 1) / 2
            budget.foresee(Cost(work, memory))
            progress(done / max(whole, 1))

    def search_up_to(self, weight: int, cap: int, demand: Entry, rank: int) -> Search:
        """Fix the weights from the heaviest down, and then the members from the lightest up."""
        arithmetic, chosen = self.arithmetic, []
        while weight:
            top, earlier = self._heaviest(weight, min(cap, weight), demand, rank)
            alike, rank = self._combinations_of(top), rank - earlier
            for copies in range(1, weight // top + 1):
                lighter = self.up_to(weight - top * copies, top - 1)
                on_lighter = arithmetic.demand_on(lighter, alike.entry(copies), demand)
                ranks = arithmetic.count(lighter, on_lighter)
                if rank < ranks:
                    break
                rank -= ranks
            chosen.append((alike, copies, demand))
            weight, cap, demand = weight - top * copies, top - 1, on_lighter
        texts, state = [], arithmetic.empty_state
        for alike, copies, demand in reversed(chosen):
            text, state, rank = yield from alike.search(copies, state, demand, rank)
            texts.append(text)
        return Found(BETWEEN.join(texts).replace(BETWEEN, self._separator), state, rank)

    def _heaviest(self, weight: int, cap: int, demand: Entry, rank: int) -> tuple[int, int]:
        """The largest weight in the multiset of a rank, and the ranks of those with less."""
        count, up_to = self.arithmetic.count, self._counts.up_to
        # Most multisets have one member with nearly all the weight, so look there first.
        for top in range(cap, weight // 2, -1):
            earlier = count(up_to(weight, top - 1), demand)
            if earlier <= rank:
                return top, earlier

        def ranks_up_to(top: int) -> int:
            return count(self.up_to(weight, top), demand)

        # Columns are dear, so none is made beyond the answer.
        made = min(cap, weight // 2, len(self._columns))
        top = bisect_right(range(made), rank, key=ranks_up_to)
        while top >= made and ranks_up_to(top) <= rank:
            top += 1
        return top, ranks_up_to(top - 1)

    def place_group(self, members: Sequence[Placed[Entry]]) -> Placed[Entry]:
        """Add the members weight by weight, and keep the entry of the multisets before."""
        arithmetic, weight = self.arithmetic, 0
        state, before = arithmetic.empty_state, arithmetic.zero
        for own_weight, same_weight in groupby(members, attrgetter("weight")):
            chosen, top = list(same_weight), own_weight - self._shift
            alike = self._combinations_of(top)
            weight += top * len(chosen)
            # With earlier lighter members; or with the same ones, and an earlier combination.
            lefts = [before, arithmetic.entry_of(state)]
            rights = [alike.entry(len(chosen)), alike.before(chosen)]
            for fewer in range(1, len(chosen)):
                lefts.append(self.up_to(weight - top * fewer, top - 1))
                rights.append(alike.entry(fewer))
            with_top = arithmetic.sum_of_products(lefts, rights)
            before = arithmetic.plus(self.up_to(weight, top - 1), with_top)
            state = alike.merged(state, chosen)
        text = self._separator.join([member.text for member in members])
        return Placed(text, weight, state, before, members, [member.weight for member in members])

    def layouts_up_to(
        self, weight: int, cap: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        firsts = start.pieces if start else ()
        descending = groupby(member.weight - self._shift for member in reversed(firsts))
        partition = [(top, len(list(alike))) for top, alike in descending]
        for slots in self._slots(weight, cap, demand, partition):
            if len(firsts) > len(slots):
                together = len(firsts) - len(slots) + 1
                firsts = [self.place_group(firsts[:together]), *firsts[together:]]
            template = template_of(range(len(slots)), self._separator)
            yield Layout(slots, self.arithmetic, template, firsts)
            firsts = ()

    def _slots(
        self, weight: int, cap: int, demand: Entry, start: _Partition
    ) -> Iterator[list[Slot[Entry]]]:
        """The slots of each partition in turn. This nests only once for each distinct weight."""
        if not weight:
            yield []
            return
        first_top, first_copies = start[0] if start else (1, 1)
        for top in range(first_top, min(cap, weight) + 1):
            for copies in range(first_copies, weight // top + 1):
                alike, rest = self._combinations_of(top), weight - top * copies
                if not alike.entry(copies):
                    break
                lighter = self.up_to(rest, top - 1)
                on_lighter = self.arithmetic.demand_on(lighter, alike.entry(copies), demand)
                if on_lighter:
                    slots = alike.slots(copies, demand)
                    for earlier in self._lighter_slots(rest, top - 1, on_lighter, start[1:]):
                        yield earlier + slots
                    start = ()
            first_copies = 1

    def _lighter_slots(
        self, weight: int, cap: int, demand: Entry, start: _Partition
    ) -> Iterable[list[Slot[Entry]]]:
        """As `_slots`, but light multisets share one slot: one slot is listed faster than many."""
        arithmetic, entry = self.arithmetic, self.up_to(weight, cap)
        is_light = weight <= HEAVIEST_TABULATED and cap + self._shift <= self._heaviest_tabulated
        if (
            not weight
            or not is_light
            or arithmetic.count(entry, arithmetic.demand_for_all(entry)) > _MOST_TABULATED
        ):
            return self._slots(weight, cap, demand, start)
        source = self._capped.setdefault(cap, _Capped(self, cap))
        return [[Slot(source, weight, arithmetic.one, demand)]]


class _Capped(Generic[Entry]):
    """The multisets under one cap, as a kind of part that is only ever tabulated."""

    def __init__(self, multisets: Multisets[Entry], cap: int) -> None:
        self.arithmetic, self._multisets, self._cap = multisets.arithmetic, multisets, cap

    def entry(self, weight: int) -> Entry:
        return self._multisets.up_to(weight, self._cap)

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        return self._multisets.layouts_up_to(weight, self._cap, demand, start)
