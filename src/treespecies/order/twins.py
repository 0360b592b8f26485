"""Combinations, where the rules can see *twins*: two members that are identical.

After a member, the combinations that take it again come first, and their state says that they hold
twins. The others go on from the following member, as in a set.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from functools import cached_property

from treespecies.counting.arithmetic.base import Entry, State
from treespecies.counting.groups import groups_by_number
from treespecies.order.combinations import BETWEEN, Combinations
from treespecies.order.parts import AfterPrevious, Found, Placed, Search, Slot


class TwinCombinations(Combinations[Entry]):
    """The same order as that of any multiset."""

    @cached_property
    def _twins(self) -> State:
        assert self._arithmetic.twins is not None
        return self._arithmetic.only_state(self._arithmetic.twins)

    def _groups(self, members: Entry, most: int) -> list[Entry]:
        return groups_by_number(self._arithmetic, self._grouping, members, most)

    def _from(self, head: State, skipped: Entry, copies: int) -> Entry:
        """Things with the state `head`, each with a combination that has none of `skipped`."""
        arithmetic = self._arithmetic
        groups = self._groups(arithmetic.minus(self._members, skipped), copies)
        return arithmetic.times(arithmetic.entry_of(head), groups[copies])

    def _again(self, head: State, member: Placed[Entry]) -> State:
        """The state once the last member is taken again."""
        merges = self._arithmetic.merges
        return merges(merges(head)[member.state])[self._twins]

    def _through(self, member: Placed[Entry]) -> Entry:
        return self._arithmetic.plus(member.before, self._arithmetic.entry_of(member.state))

    def merged(self, head: State, chosen: Sequence[Placed[Entry]]) -> State:
        head = super().merged(head, chosen)
        are_distinct = len({member.text for member in chosen}) == len(chosen)
        return head if are_distinct else self._arithmetic.merges(head)[self._twins]

    def slots(self, copies: int, demand: Entry) -> list[Slot[Entry]]:
        """A later member may be a twin of an earlier one, so each may yet bring that state."""
        arithmetic, bound = self._arithmetic, AfterPrevious(must_differ=True, twins=self._twins)
        or_twins = arithmetic.plus(arithmetic.one, arithmetic.entry_of(self._twins))
        *earlier, last = super().slots(copies, demand)
        slots = [slot._replace(later=arithmetic.times(slot.later, or_twins)) for slot in earlier]
        return [slot._replace(bound=slot.bound and bound) for slot in (*slots, last)]

    def before(self, chosen: Sequence[Placed[Entry]]) -> Entry:
        if len(chosen) == 1:
            return chosen[0].before
        arithmetic, total = self._arithmetic, self._arithmetic.zero
        for place, member in enumerate(chosen):
            head, copies = self.merged(arithmetic.empty_state, chosen[:place]), len(chosen) - place
            skipped, last = arithmetic.zero, chosen[place - 1]
            if place and last.text == member.text:
                continue
            if place:
                with_twin = self._from(self._again(head, last), last.before, copies - 1)
                skipped, total = self._through(last), arithmetic.plus(total, with_twin)
            later = self._from(head, member.before, copies)
            total = arithmetic.plus(
                total, arithmetic.minus(self._from(head, skipped, copies), later)
            )
        return total

    def search(self, copies: int, head: State, demand: Entry, rank: int) -> Search:
        arithmetic, texts, skipped = self._arithmetic, [], self._arithmetic.zero
        last: Placed[Entry] | None = None
        for to_choose in range(copies, 0, -1):
            if last is not None:
                again = self._again(head, last)
                ranks = arithmetic.count(self._from(again, last.before, to_choose - 1), demand)
                if rank < ranks:
                    head = again
                    texts.append(last.text)
                    continue
                rank, skipped = rank - ranks, self._through(last)
            if to_choose == 1:
                text, head, rank = yield from self._search_last(head, skipped, demand, rank)
                texts.append(text)
            else:
                last, rank = yield from self._first(to_choose, head, skipped, demand, rank)
                head = arithmetic.merges(head)[last.state]
                texts.append(last.text)
        return Found(BETWEEN.join(texts), head, rank)

    def _first(
        self, copies: int, head: State, skipped: Entry, demand: Entry, rank: int
    ) -> Generator[Search, Found, tuple[Placed[Entry], int]]:
        """Bisect for the first member. Return it, and the rank among those that start with it."""
        arithmetic = self._arithmetic
        # Only members that can begin some combination are tried.
        [own, *_] = self.slots(copies, demand)
        others = arithmetic.times(arithmetic.entry_of(head), own.later)
        possible = arithmetic.demand_on(self._members, others, demand)
        wanted = arithmetic.count(self._from(head, skipped, copies), demand) - rank
        low, high = (arithmetic.count(entry, possible) for entry in (skipped, self._members))
        best = None
        while low < high:
            found = yield self._source.search(self._weight, possible, (low + high) // 2)
            member = self._source.place(found.text)
            remaining = arithmetic.count(self._from(head, member.before, copies), demand)
            if remaining >= wanted:
                best, low = (
                    (member, remaining - wanted),
                    arithmetic.count(self._through(member), possible),
                )
            else:
                high = arithmetic.count(member.before, possible)
        assert best is not None
        return best
