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

    def search(self, weight: int, demand: Entry, rank: int) -> Search:
        """The first branch is mostly very light or very heavy, so start from the nearer end."""
        count = self.arithmetic.count
        from_the_end = count(self.entry(weight), demand) - 1 - rank
        is_reversed = from_the_end < rank
        rank = min(rank, from_the_end)
        for first in range(weight, 0, -1) if is_reversed else range(1, weight + 1):
            ranks = count(self._starting_with(weight, range(first, first + 1)), demand)
            if rank < ranks:
                break
            rank -= ranks
        rank = ranks - 1 - rank if is_reversed else rank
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
        for first in range(start.weights[0] if start else 1, weight + 1):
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
