"""The order of sequences of branches, as they stand below a node of an ordered tree.

A sequence is a row of two parts: its first branch, and the sequence of the others. Sequences
compare by the weight of the first branch, and then as those rows do. So the heavier of the two
parts varies fastest, and a hole always keeps at least half of the weight.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from treespecies.counting.arithmetic.base import Entry, Ranking
from treespecies.counting.groups import GroupCounts
from treespecies.order.parts import Groups, Layout, Parts, Placed, Search
from treespecies.order.rows import Row
from treespecies.structures.canonical.skeleton import split_branches


class Sequences(Groups[Entry]):
    """Both the groups below a node, which never need a cap, and a kind of part."""

    def __init__(
        self,
        arithmetic: Ranking[Entry],
        counts: GroupCounts[Entry],
        branches: Parts[Entry],
        _ends: Collection[int],
    ) -> None:
        self.arithmetic, self._series, self._branches = arithmetic, counts.series, branches
        self._no_sequence = arithmetic.only_state(counts.series.totals[0])

    def own_parts(self) -> list[Parts[Entry]]:
        return [self]

    def entry(self, weight: int) -> Entry:
        return self._series.totals[weight]

    def _row(self, weight: int, first: int) -> Row[Entry]:
        """The sequences of a weight whose first branch has a given weight."""
        if first == weight:
            return Row(self.arithmetic, [self._branches], [first], self._no_sequence)
        return Row(self.arithmetic, [self._branches, self], [first, weight - first])

    def _starting_with(self, weight: int, firsts: range) -> Entry:
        """The entry of the sequences of a weight whose first branch has one of some weights."""
        members, totals = self._series.members, self._series.totals
        return self.arithmetic.sum_of_products(
            [members[first] for first in firsts], [totals[weight - first] for first in firsts]
        )

    def _ranks_starting_with(self, weight: int, first: int, demand: Entry) -> int:
        return self.arithmetic.count(self._starting_with(weight, range(first, first + 1)), demand)

    def _first_weight(self, weight: int, demand: Entry, rank: int) -> tuple[int, int]:
        """The weight of the first branch at a rank, and the rank among the sequences that start so.

        That branch is mostly very light or very heavy, so try the two ends in turn. This is the
        boustrophedon search of Flajolet, Zimmermann and Van Cutsem (1994).
        """
        from_the_end = self.arithmetic.count(self.entry(weight), demand) - 1 - rank
        for light in range(1, weight + 1):
            if rank < (ranks := self._ranks_starting_with(weight, light, demand)):
                return light, rank
            rank -= ranks
            heavy = weight + 1 - light
            if from_the_end < (ranks := self._ranks_starting_with(weight, heavy, demand)):
                return heavy, ranks - 1 - from_the_end
            from_the_end -= ranks
        raise IndexError(rank)

    def search(self, weight: int, demand: Entry, rank: int) -> Search:
        first, rank = self._first_weight(weight, demand, rank)
        return self._row(weight, first).search(weight, demand, rank)

    def place(self, text: str) -> Placed[Entry]:
        texts, _ = split_branches(f"({text})1")
        return self.place_group([self._branches.place(branch) for branch in texts])

    def place_group(self, members: Sequence[Placed[Entry]]) -> Placed[Entry]:
        arithmetic = self.arithmetic
        rest = Placed("", 0, arithmetic.empty_state, arithmetic.zero)
        for branch in reversed(members):
            first, weight = branch.weight, branch.weight + rest.weight
            if 2 * first <= weight:
                lighter = self._starting_with(weight, range(1, first))
            else:
                heavier = self._starting_with(weight, range(first, weight + 1))
                lighter = arithmetic.minus(self.entry(weight), heavier)
            row = self._row(weight, first).place_row([branch, rest] if rest.weight else [branch])
            rest = row._replace(before=arithmetic.plus(lighter, row.before))
        return rest

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        if not (ranks := self.arithmetic.count(self.entry(weight), demand)):
            return
        # In a deep and narrow tree, such as a list, most weights cannot come first.
        lightest = start.weights[0] if start else self._first_weight(weight, demand, 0)[0]
        heaviest, _ = self._first_weight(weight, demand, ranks - 1)
        for first in range(lightest, heaviest + 1):
            yield from self._row(weight, first).layouts(weight, demand, start)
            start = None

    def up_to(self, weight: int, cap: int) -> Entry:
        return self.entry(weight)

    def search_up_to(self, weight: int, cap: int, demand: Entry, rank: int) -> Search:
        return self.search(weight, demand, rank)

    def layouts_up_to(
        self, weight: int, cap: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        return self.layouts(weight, demand, start)
