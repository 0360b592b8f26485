"""The entries of cycles, from those of sequences. See CYC in Flajolet and Sedgewick (2009)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import isqrt

from treespecies.counting.arithmetic.base import Arithmetic, Entry
from treespecies.counting.groups import GroupCounts, GroupSeries
from treespecies.rules.groupings import Grouping


def cycles(
    arithmetic: Arithmetic[Entry], grouping: Grouping, size: int, marked: Callable[[int], Entry]
) -> Entry:
    """The entry of the cycles of a size, by Burnside's lemma.

    A cycle of size n has n places, and `marked(n)` is the entry of cycles with a mark on one place.
    Turning a cycle moves the mark. The turns of order d leave those cycles alone that are d copies
    of a shorter one, and there are phi(d) such turns. A mass leaves out all turns but the identity.
    """
    terms = []
    for order, turns in turns_of(size).items():
        if order <= grouping.most_copies(size):
            fixed = arithmetic.repeated(marked(size // order), order)
            terms.append(arithmetic.scaled(fixed, turns))
    return arithmetic.divided(arithmetic.total(terms), size)


@lru_cache(maxsize=256)
def turns_of(size: int) -> dict[int, int]:
    """For each divisor d of the size, phi(d): the number of turns that have the order d."""
    small = [divisor for divisor in range(1, isqrt(size) + 1) if size % divisor == 0]
    turns: dict[int, int] = {}
    for order in sorted({*small, *(size // divisor for divisor in small)}):
        turns[order] = order - sum(n for lower, n in turns.items() if order % lower == 0)
    return turns


def cycles_of_weight(
    arithmetic: Arithmetic[Entry],
    grouping: Grouping,
    members: Sequence[Entry],
    sequences: Sequence[Entry],
    weight: int,
) -> Entry:
    """The cycles of a weight, from the entries of members and of their sequences by weight."""
    if not weight:
        return arithmetic.one
    marked = partial(marked_cycles, arithmetic, members, sequences)
    return cycles(arithmetic, grouping, weight, marked)


def marked_cycles(
    arithmetic: Arithmetic[Entry], members: Sequence[Entry], sequences: Sequence[Entry], weight: int
) -> Entry:
    """The mark lies in a member of some weight w, at one of w places. The others follow it."""
    holders = [
        arithmetic.scaled(entry, own) for own, entry in enumerate(members[1 : weight + 1], 1)
    ]
    return arithmetic.sum_of_products(holders, sequences[weight - 1 :: -1])


class CycleCounts(GroupCounts[Entry]):
    """Cycles are found only at the weights that are asked for, since a centre needs few."""

    def __init__(self, grouping: Grouping, series: GroupSeries[Entry]) -> None:
        super().__init__(grouping, series)
        self._known: dict[int, Entry] = {}

    def of_weight(self, weight: int) -> Entry:
        if weight not in self._known:
            self._known[weight] = self._count(weight)
        return self._known[weight]

    def _count(self, weight: int) -> Entry:
        series = self.series
        return cycles_of_weight(
            series.arithmetic, self.grouping, series.members, series.totals, weight
        )
