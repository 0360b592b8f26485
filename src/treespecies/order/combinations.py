"""Several members of one weight, which stand in ascending order: a *combination*.

Combinations compare as lists do. In a set the members also differ. Everything here rests on one
fact: the combinations that start at or after a given member are simply all the combinations of the
members from that one on, and the grouping counts those.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, takewhile
from typing import Generic, NamedTuple

from treespecies.counting.arithmetic.base import Entry, Ranking, State
from treespecies.counting.groups import groups_by_number
from treespecies.order.parts import AfterPrevious, Found, Parts, Placed, Search, Slot
from treespecies.rules.groupings import Grouping

# Joins the texts of a combination. No text holds it.
BETWEEN = "\n"
_BITS_OF_A_FLOAT = 50


class _Start(NamedTuple, Generic[Entry]):
    """A member that is tried as the first of a combination."""

    found: Found | None
    before: Entry
    """The entry of the members before it."""
    groups: list[Entry]
    """The combinations of 0, 1, 2, ... members, taken from this member on."""
    remaining: int
    """The completions of all the combinations that start here or later."""


class Combinations(Generic[Entry]):
    """The combinations of the members of one weight."""

    def __init__(
        self, arithmetic: Ranking[Entry], grouping: Grouping, source: Parts[Entry], weight: int
    ) -> None:
        self._arithmetic, self._grouping = arithmetic, grouping
        self._source, self._weight = source, weight
        self._members = source.entry(weight)
        self._only_state = arithmetic.only_state(self._members)
        self._known = [arithmetic.one, self._members]

    def entry(self, copies: int) -> Entry:
        """The entry of all the combinations of so many members."""
        known = self._known
        if copies >= len(known):
            if not known[-1]:
                return known[-1]
            known = self._known = self._groups(self._members, max(copies, len(known) * 5 // 4))
        return known[copies]

    def entries(self, most: int) -> list[Entry]:
        """The entries for 1, 2, ... members, up to a number or until there are no more."""
        # Asking for the largest first finds them all in one pass.
        self.entry(most)
        return list(takewhile(bool, map(self.entry, range(1, most + 1))))

    def _groups(self, members: Entry, most: int) -> list[Entry]:
        """As `groups_by_number`, but in closed form where the members have one state."""
        arithmetic = self._arithmetic
        state = arithmetic.only_state(members)
        if state is None or most < 2:
            return groups_by_number(arithmetic, self._grouping, members, most)
        things, merged, found = self._number(members, state), state, [arithmetic.one, members]
        for copies in range(2, most + 1):
            merged = arithmetic.merges(merged)[state]
            choices = merged and self._grouping.choices(things, copies)
            found.append(
                arithmetic.scaled(arithmetic.entry_of(merged), choices)
                if choices
                else arithmetic.zero
            )
        return found

    def _number(self, members: Entry, state: State) -> int:
        """How many members an entry stands for, if all have this state."""
        arithmetic = self._arithmetic
        one = arithmetic.entry_of(state)
        demand = arithmetic.demand_for_all(one)
        return arithmetic.count(members, demand) // arithmetic.count(one, demand)

    def slots(self, copies: int, demand: Entry) -> list[Slot[Entry]]:
        """The slots of a combination. Each but the first is bounded by the one before."""
        bound = AfterPrevious(must_differ=not self._grouping.allows_repeats)
        return [
            Slot(
                self._source,
                self._weight,
                self.entry(copies - 1 - place),
                demand,
                bound if place else None,
            )
            for place in range(copies)
        ]

    def merged(self, head: State, chosen: Sequence[Placed[Entry]]) -> State:
        """The state of things with the state `head`, together with a combination."""
        for member in chosen:
            head = self._arithmetic.merges(head)[member.state]
        return head

    def before(self, chosen: Sequence[Placed[Entry]]) -> Entry:
        """The entry of the combinations that come before a given one."""
        if len(chosen) == 1:
            return chosen[0].before
        arithmetic, members = self._arithmetic, self._members
        total, head = arithmetic.zero, arithmetic.empty_state
        # The members before `skipped` are out of the question, since the list ascends.
        skipped, groups = arithmetic.zero, self._groups(members, len(chosen))
        for place, member in enumerate(chosen):
            copies = len(chosen) - place
            if member.before != skipped:
                # Those that agree so far and have a smaller member here: all, less the later ones.
                skipped, earlier = member.before, groups[copies]
                groups = self._groups(arithmetic.minus(members, skipped), copies)
                smaller = arithmetic.minus(earlier, groups[copies])
                total = arithmetic.plus(total, arithmetic.times(arithmetic.entry_of(head), smaller))
            if not self._grouping.allows_repeats:
                skipped = arithmetic.plus(skipped, arithmetic.entry_of(member.state))
                groups = self._groups(arithmetic.minus(members, skipped), copies - 1)
            head = arithmetic.merges(head)[member.state]
        return total

    def search(self, copies: int, head: State, demand: Entry, rank: int) -> Search:
        """Find a combination that follows things with the state `head`.

        The demand, and the state that is found, are those of the head and the combination together.
        """
        if copies == 1:
            return self._search_last(head, self._arithmetic.zero, demand, rank)
        if self._only_state is not None:
            return self._search_by_numbers(copies, head, self._only_state, demand, rank)
        return self._search_by_states(copies, head, demand, rank)

    def _search_last(self, head: State, skipped: Entry, demand: Entry, rank: int) -> Search:
        """The last member has no others to follow it, so an ordinary search finds it."""
        arithmetic = self._arithmetic
        own = arithmetic.demand_on(self._members, arithmetic.entry_of(head), demand)
        found = yield self._source.search(self._weight, own, arithmetic.count(skipped, own) + rank)
        return Found(found.text, arithmetic.merges(head)[found.state], found.remainder)

    def _search_by_numbers(
        self, copies: int, head: State, state: State, demand: Entry, rank: int
    ) -> Search:
        """All the combinations have the same state, so the members' ranks can be found first."""
        arithmetic = self._arithmetic
        for _ in range(copies):
            head = arithmetic.merges(head)[state]
        rank, remainder = divmod(rank, arithmetic.count(arithmetic.entry_of(head), demand))
        own = arithmetic.demand_for_all(self._members)
        ranks_each = arithmetic.count(arithmetic.entry_of(state), own)
        things, texts = self._number(self._members, state), []
        for member, alike in groupby(self._unrank_numbers(things, copies, rank)):
            found = yield self._source.search(self._weight, own, member * ranks_each)
            texts += [found.text for _ in alike]
        return Found(BETWEEN.join(texts), head, remainder)

    def _unrank_numbers(self, things: int, copies: int, rank: int) -> list[int]:
        """The combination of a rank, if the members are the numbers below `things`."""
        choices = self._grouping.choices
        later = choices(things, copies) - 1 - rank
        numbers, most_above = [], things - 1
        for remaining in range(copies, 1, -1):
            # Find how many things lie above this member: the combinations of those all come later.
            least_above = 0
            while least_above < most_above:
                middle = (least_above + most_above + 1) // 2
                if choices(middle, remaining) <= later:
                    least_above = middle
                else:
                    most_above = middle - 1
            later -= choices(most_above, remaining)
            numbers.append(things - 1 - most_above)
        return [*numbers, things - 1 - later]

    def _search_by_states(self, copies: int, head: State, demand: Entry, rank: int) -> Search:
        """Fix the members one by one, from the smallest.

        For each, members are tried until one begins the combination that is asked for. `wanted` is
        that combination's place counted from the end, where the last is 1. So a `start` is not past
        the answer as long as at least `wanted` ranks remain from it.
        """
        arithmetic, texts = self._arithmetic, []
        start = self._start(None, arithmetic.zero, copies, head, demand)
        wanted = start.remaining - rank
        for to_choose in range(copies, 1, -1):
            steps = _NewtonSteps(arithmetic, self._members, to_choose, head, demand, wanted)
            while True:
                if start.found is not None:
                    following = self._following(start, to_choose - 1, head, demand)
                    # These ranks belong to the combinations that begin with a later member.
                    later_ranks = start.remaining - following.remaining
                    if later_ranks < wanted:
                        break
                    if not self._grouping.allows_repeats:
                        # In a set, the next try would find this member again if it stayed.
                        start = self._start(None, following.before, to_choose, head, demand)
                found = yield self._source.search(self._weight, *steps.next_from(start))
                before = self._source.place(found.text).before
                tried = self._start(found, before, to_choose, head, demand)
                start = steps.better(start, tried)
            wanted -= later_ranks
            texts.append(start.found.text)
            head, start = arithmetic.merges(head)[start.found.state], following
        last = yield from self._search_last(head, start.before, demand, start.remaining - wanted)
        return last._replace(text=BETWEEN.join([*texts, last.text]))

    def _start(
        self, found: Found | None, before: Entry, copies: int, head: State, demand: Entry
    ) -> _Start[Entry]:
        """Count the combinations of so many members that use none of those in `before`."""
        arithmetic = self._arithmetic
        groups = self._groups(arithmetic.minus(self._members, before), copies)
        with_head = arithmetic.times(arithmetic.entry_of(head), groups[copies])
        return _Start(found, before, groups, arithmetic.count(with_head, demand))

    def _following(
        self, start: _Start[Entry], copies: int, head: State, demand: Entry
    ) -> _Start[Entry]:
        """Where the next member starts, once that of `start` is taken."""
        assert start.found is not None
        arithmetic, state = self._arithmetic, start.found.state
        head = arithmetic.merges(head)[state]
        if not self._grouping.allows_repeats:
            skipped = arithmetic.plus(start.before, arithmetic.entry_of(state))
            return self._start(None, skipped, copies, head, demand)
        with_head = arithmetic.times(arithmetic.entry_of(head), start.groups[copies])
        return start._replace(remaining=arithmetic.count(with_head, demand))


class _NewtonSteps(Generic[Entry]):
    """Newton's method for the first member of a combination.

    A later member has fewer completions than an earlier one, since fewer members may follow it. A
    safe step pretends that it has as many, and so never passes the answer. But near the end of the
    order, it only halves the distance. A bold step assumes that what remains shrinks as a power of
    the members that remain. If that passes the answer, the same kind of safe step leads back.
    """

    def __init__(
        self,
        arithmetic: Ranking[Entry],
        members: Entry,
        copies: int,
        head: State,
        demand: Entry,
        wanted: int,
    ) -> None:
        self._arithmetic, self._members, self._copies = arithmetic, members, copies
        self._head, self._demand, self._wanted = arithmetic.entry_of(head), demand, wanted
        self._too_far: _Start[Entry] | None = None
        """The last try, if it passed the answer. The next step leads back from there."""
        self._is_stuck = False
        """Whether stepping back gained nothing. The next step is then a safe one."""

    def next_from(self, start: _Start[Entry]) -> tuple[Entry, int]:
        """The demand and the rank of the next member to try. `start` is not past the answer."""
        arithmetic, point = self._arithmetic, self._too_far or start
        later = arithmetic.times(self._head, point.groups[self._copies - 1])
        demand = arithmetic.demand_on(self._members, later, self._demand)
        passed = arithmetic.count(point.before, demand)
        rank = passed + point.remaining - self._wanted
        if self._too_far and rank < arithmetic.count(start.before, demand):
            self._too_far, self._is_stuck = None, True
            return self.next_from(start)
        if not self._too_far and not self._is_stuck:
            ahead = arithmetic.count(self._members, demand) - passed
            rank = max(rank, passed + self._bold_step(ahead, start.remaining))
        return demand, rank

    def _bold_step(self, ahead: int, remaining: int) -> int:
        """Of the ranks ahead, the share (wanted / remaining)^(1 / copies) should lie beyond."""
        if (remaining - self._wanted) << _BITS_OF_A_FLOAT < remaining:
            return 0
        if 2 * self._wanted > remaining:
            shrinking = math.log1p((self._wanted - remaining) / remaining)
            return int(ahead * Fraction(-math.expm1(shrinking / self._copies)))
        halvings = (math.log2(remaining) - math.log2(self._wanted)) / self._copies
        beyond = int(ahead * Fraction(2 ** -(halvings % 1))) >> int(halvings)
        return ahead - 1 - beyond

    def better(self, start: _Start[Entry], tried: _Start[Entry]) -> _Start[Entry]:
        """The later of two that is not past the answer."""
        stepped_back = self._too_far is not None
        is_past = tried.remaining < self._wanted
        has_gained = not is_past and (tried.remaining < start.remaining or start.found is None)
        self._is_stuck = stepped_back and not has_gained
        self._too_far = tried if is_past and not stepped_back else None
        return start if is_past else tried
