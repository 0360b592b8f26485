"""Masses where sets stand beside groups that have symmetries.

The pairs of different branches are all the pairs, less those of one branch taken twice. The mass of
such a pair is the square of that of its branch. So the table of masses needs one of their squares,
that needs one of their fourth powers, and so on. Each is the usual recurrence, with the term p_i of
the power k taken from the table of the power i k. That table need only reach 1 / (i k) of the size.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import factorial

from treespecies.counting.arithmetic.base import Arithmetic, Automaton, Entry
from treespecies.counting.cycles import CycleCounts, marked_cycles, turns_of
from treespecies.counting.groups import GroupCounts, GroupSeries
from treespecies.counting.recurrence import Recurrence
from treespecies.progress import Progress, silent
from treespecies.rules.groupings import CYCLE, MULTISET, SET, Grouping
from treespecies.rules.kinds import Kind
from treespecies.rules.models import Model
from treespecies.rules.request import Request


def weighed_recurrence(
    request: Request, automaton: Automaton[Entry], model: Model, progress: Progress
) -> Recurrence[Entry]:
    """The recurrence under a model that is local on the family."""
    if request.allows_repeats or model.is_uniform_on(request):
        return Recurrence(request, automaton, model=model, progress=progress)
    heaviest = request.total_sizes[-1]
    powers: dict[int, _OfPowers[Entry]] = {}
    for power in range(heaviest, 1, -1):
        # The branches of a rooted tree reach its size, less that of a root.
        lighter = Request(
            Kind.ROOTED, heaviest // power + request.rule.sizes.least, request.finite_rule
        )
        powers[power] = _OfPowers(lighter, automaton, power, powers)
    return _OfPowers(request, automaton, 1, powers, progress)


class _OfPowers(Recurrence[Entry]):
    """Each part counts as a power of its mass. `powers` has the tables of the higher ones."""

    def __init__(
        self,
        request: Request,
        automaton: Automaton[Entry],
        power: int,
        powers: dict[int, _OfPowers[Entry]],
        progress: Progress = silent,
    ) -> None:
        self.power, self._powers = power, powers
        super().__init__(request, automaton, model=Model.LABELED, progress=progress)

    def raised(self, copies: int) -> _OfPowers[Entry]:
        """The tables in which a part counts as so many copies of it do here."""
        return self if copies == 1 else self._powers[self.power * copies]

    def _group_series(self, grouping: Grouping) -> GroupSeries[Entry]:
        if grouping not in (MULTISET, SET):
            return super()._group_series(grouping)
        return _Series(self, grouping.weighed(True), self._heaviest_group + 1)

    def _group_counts(self, grouping: Grouping, series: GroupSeries[Entry]) -> GroupCounts[Entry]:
        return (
            _Cycles(self, series) if grouping == CYCLE else super()._group_counts(grouping, series)
        )


def _times(arithmetic: Arithmetic[Entry], entry: Entry, factor: Fraction) -> Entry:
    return arithmetic.divided(arithmetic.scaled(entry, factor.numerator), factor.denominator)


@lru_cache(maxsize=4096)
def _multiset_sign(power: int, copies: int) -> Fraction:
    """The s_i for which m copies of one branch count 1 / m!^power. The caller asks for 1, 2, ..."""
    share = [Fraction(1, factorial(m) ** power) for m in range(copies + 1)]
    earlier = sum(_multiset_sign(power, i) * share[copies - i] for i in range(1, copies))
    return copies * share[copies] - earlier


class _Series(GroupSeries[Entry]):
    """Multisets or sets."""

    def __init__(self, tables: _OfPowers[Entry], grouping: Grouping, length: int) -> None:
        super().__init__(tables.automaton.branching, grouping, length)
        self._tables = tables

    def _copies_of(self, member: Entry, weight: int) -> Iterator[tuple[int, Entry]]:
        yield 1, member
        is_set, power = self.grouping == SET, self._tables.power
        # The first power of a multiset has no terms for repeats.
        most = (len(self.marked) - 1) // weight if is_set or power > 1 else 1
        for copies in range(2, most + 1):
            raised = self._tables.raised(copies).branch_series.members[weight]
            # More copies than the rules allow stay forbidden.
            if not (repeated := self.arithmetic.repeated(raised, copies)):
                return
            sign = Fraction((-1) ** (copies - 1)) if is_set else _multiset_sign(power, copies)
            if sign:
                yield copies, _times(self.arithmetic, repeated, sign)


class _Cycles(CycleCounts[Entry]):
    """As in cycles.py, but a cycle with r rotations counts 1 / r^power."""

    def __init__(self, tables: _OfPowers[Entry], series: GroupSeries[Entry]) -> None:
        super().__init__(CYCLE.weighed(True), series)
        self._tables = tables

    def _count(self, weight: int) -> Entry:
        arithmetic, terms = self.series.arithmetic, []
        if not weight:
            return arithmetic.one
        # The factors of the divisors of r add up to r^(1 - power). For counts they would be phi.
        factors: dict[int, Fraction] = {}
        for order in turns_of(weight):
            lower = sum(factor for each, factor in factors.items() if order % each == 0)
            factors[order] = Fraction(order, order**self._tables.power) - lower
            if factors[order]:
                series = self._tables.raised(order).groups[CYCLE].series
                marked = marked_cycles(arithmetic, series.members, series.totals, weight // order)
                terms.append(_times(arithmetic, arithmetic.repeated(marked, order), factors[order]))
        return arithmetic.divided(arithmetic.total(terms), weight)
