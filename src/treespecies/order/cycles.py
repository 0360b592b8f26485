"""The order of the cycles of branches, as around the central node of a plane tree.

A cycle is written from the turn that makes its list of weights, its *word*, greatest. So it starts
with the heaviest weight, the *top*. Cycles compare by the top; then those with a lone top come
first; then by the word; and last by the branches, as necklaces.py describes.

After a lone top, any sequence of lighter branches may follow. Where the top occurs again, the
cycles before a word are counted by the blocks of necklaces.py, with weights in the place of beads.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence

from treespecies.counting.arithmetic.base import Entry, Ranking
from treespecies.counting.cycles import cycles_of_weight
from treespecies.counting.groups import GroupCounts
from treespecies.memo import Memo
from treespecies.order.necklaces import Necklaces, cycles_of, sequences_of
from treespecies.order.parts import Groups, Layout, Parts, Placed, Search
from treespecies.rules.groupings import CYCLE

_REMEMBERED_BYTES = 100_000_000
_Word = list[int]


class Cycles(Groups[Entry]):
    """Cycles, by their words. `Necklaces` orders those of one word."""

    def __init__(
        self,
        arithmetic: Ranking[Entry],
        counts: GroupCounts[Entry],
        branches: Parts[Entry],
        _ends: Collection[int],
    ) -> None:
        self._arithmetic, self._branches = arithmetic, branches
        self._members, self._counts = counts.series.members, counts
        self._columns: Memo[int, list[Entry]] = Memo(_REMEMBERED_BYTES)
        self._cycles: Memo[tuple[int, int], Entry] = Memo(_REMEMBERED_BYTES)

    def _sequences(self, cap: int, heaviest: int) -> list[Entry]:
        """By weight up to some, the entries of the sequences with no branch above a cap."""
        if cap >= heaviest:
            return self._counts.series.totals
        column = self._columns.get(cap)
        if column is None:
            arithmetic, members = self._arithmetic, self._members
            column = sequences_of(arithmetic, members[: cap + 1], len(members) - 1)
            self._columns.keep(cap, column, sum(map(arithmetic.memory, column)))
        return column

    def up_to(self, weight: int, cap: int) -> Entry:
        if 2 * (cap + 1) > weight:
            return self._counts.up_to(weight, cap)
        entry = self._cycles.get((weight, cap))
        if entry is None:
            arithmetic, members = self._arithmetic, self._members[: cap + 1]
            entry = cycles_of_weight(
                arithmetic, CYCLE, members, self._sequences(cap, weight), weight
            )
            self._cycles.keep((weight, cap), entry, arithmetic.memory(entry))
        return entry

    def _with_lone_top(self, weight: int, top: int) -> Entry:
        """The cycles in which this is the heaviest weight, and occurs once."""
        rest = weight - top
        return self._arithmetic.times(self._members[top], self._sequences(top - 1, rest)[rest])

    def _lone_before(self, weight: int, word: _Word) -> Entry:
        """The cycles with this top, once only, whose words are less than all that start so."""
        arithmetic, members, top = self._arithmetic, self._members, word[0]
        lighter, heads, tails = self._sequences(top - 1, weight - top), [], []
        head, rest = members[top], weight - top
        for letter in word[1:]:
            heads.append(head)
            tails.append(arithmetic.sum_of_products(members[1:letter], lighter[rest - 1 :: -1]))
            if letter == top:
                break
            head, rest = arithmetic.times(head, members[letter]), rest - letter
        return arithmetic.sum_of_products(heads, tails)

    def _all_before(self, weight: int, word: _Word) -> Entry:
        """The cycles, with any top, whose words are less than all that start so."""
        arithmetic, members = self._arithmetic, self._members
        blocks, head, head_weight = [arithmetic.zero] * weight, arithmetic.one, 0
        for letter in word:
            for less in range(1, letter):
                blocks[head_weight + less] = arithmetic.times(head, members[less])
            head, head_weight = arithmetic.times(head, members[letter]), head_weight + letter
        return cycles_of(arithmetic, blocks, weight)

    def _before(self, weight: int, word: _Word, is_lone: bool) -> Entry:
        """The cycles that come before all those of one class whose words start so."""
        arithmetic, top = self._arithmetic, word[0]
        lone_before = self._lone_before(weight, word)
        if is_lone:
            return arithmetic.plus(self.up_to(weight, top - 1), lone_before)
        lone_after = arithmetic.minus(self._with_lone_top(weight, top), lone_before)
        return arithmetic.plus(self._all_before(weight, word), lone_after)

    def _top(self, weight: int, cap: int, demand: Entry, rank: int) -> int:
        """The heaviest weight in the cycle of a rank."""

        def ranks_up_to(top: int) -> int:
            return self._arithmetic.count(self.up_to(weight, top), demand)

        # A cap under half of the weight needs a table of its own, and is seldom the top.
        half = min(cap, weight // 2)
        low, high = (half + 1, min(cap, weight)) if ranks_up_to(half) <= rank else (0, half)
        return bisect_right(range(high), rank, low, key=ranks_up_to)

    def search_up_to(self, weight: int, cap: int, demand: Entry, rank: int) -> Search:
        """Bisect for the top, then for each further letter of the word, and last find the beads."""
        arithmetic, top = self._arithmetic, self._top(weight, cap, demand, rank)

        def ranks_before(letter: int) -> int:
            return arithmetic.count(self._before(weight, [*word, letter], is_lone), demand)

        lone_ranks = arithmetic.count(self._with_lone_top(weight, top), demand)
        is_lone = rank < arithmetic.count(self.up_to(weight, top - 1), demand) + lone_ranks
        word, rest = [top], weight - top
        while rest:
            largest = min(rest, top - 1 if is_lone else _largest_next(word))
            word.append(1 + bisect_right(range(2, largest + 1), rank, key=ranks_before))
            rest -= word[-1]
        rank -= arithmetic.count(self._before(weight, word, is_lone), demand)
        return Necklaces(arithmetic, self._branches, word).search(demand, rank)

    def place_group(self, members: Sequence[Placed[Entry]]) -> Placed[Entry]:
        arithmetic, word = self._arithmetic, [member.weight for member in members]
        if not word:
            return Placed("", 0, arithmetic.empty_state, arithmetic.zero)
        placed = Necklaces(arithmetic, self._branches, word).place(members)
        before = self._before(placed.weight, word, is_lone=word.count(word[0]) == 1)
        return placed._replace(before=arithmetic.plus(before, placed.before))

    def layouts_up_to(
        self, weight: int, cap: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        first, firsts = (list(start.weights), start.pieces) if start else ([], ())
        lightest = first[0] if first else self._top(weight, cap, demand, 0)
        for top in range(lightest, min(cap, weight) + 1):
            for is_lone in (False,) if first.count(top) > 1 else (True, False):
                for word in self._words(weight, top, is_lone, demand, first):
                    yield Necklaces(self._arithmetic, self._branches, word).layout(demand, firsts)
                    firsts = ()
                first = []

    def _words(
        self, weight: int, top: int, is_lone: bool, demand: Entry, first: _Word
    ) -> Iterator[_Word]:
        """The words of one class that can meet the demand, in ascending order from `first` on."""
        arithmetic, members = self._arithmetic, self._members
        # Each pending word is kept with the entry of its branches.
        pending = [([top], members[top])]
        while pending:
            word, head = pending.pop()
            rest, lacks_a_top = weight - sum(word), not is_lone and word.count(top) == 1
            tails = self._sequences(top - 1 if is_lone else top, rest)[rest]
            if lacks_a_top:
                tails = arithmetic.minus(tails, self._sequences(top - 1, rest)[rest])
            if not arithmetic.count(arithmetic.times(head, tails), demand):
                continue
            if not rest:
                # Where the last repeat of the first stretch is cut short, another turn is greater.
                if len(word) % _period(word) == 0:
                    yield word
                continue
            largest = min(rest, top - 1 if is_lone else _largest_next(word))
            least = first[len(word)] if word == first[: len(word)] else 1
            pending += [
                ([*word, letter], arithmetic.times(head, members[letter]))
                for letter in range(largest, least - 1, -1)
            ]


def _period(word: _Word) -> int:
    """The length of the first stretch that a word repeats, if no turn of it is greater so far."""
    period = 1
    for place in range(1, len(word)):
        if word[place] != word[place - period]:
            period = place + 1
    return period


def _largest_next(word: _Word) -> int:
    """A larger weight than that of a period before would make another turn greater."""
    return word[-_period(word)]
