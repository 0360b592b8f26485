"""The exact distribution of statistics over a family, without listing it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from treespecies.families.arithmetic.automaton import FoldAutomaton
from treespecies.families.order.order import Order
from treespecies.families.recurrence import Recurrence
from treespecies.families.request import Request
from treespecies.families.tables import budget_for
from treespecies.numerals import factorial, ratio
from treespecies.progress import Progress, silent
from treespecies.rules.conditions import Condition, KnownMeasure
from treespecies.rules.named import NAMED, Named
from treespecies.rules.numbers import NumberSet

# One value for each statistic that is tallied.
Values = tuple[Any, ...]
# The first member and the one after the last, where None is the end of the family.
Stretch = tuple[str, str | None]


class _Tally:
    def __init__(self, unit: int, stretch: Stretch | None) -> None:
        self._unit, self._stretch = unit, stretch

    def direct(
        self, request: Request, measures: Sequence[KnownMeasure], progress: Progress, runs: int = 1
    ) -> Counter[Values]:
        """Carry the values in the states."""
        fold = request.fold([Condition(measure).fold(request.kind) for measure in measures])
        budget = budget_for(request, self._unit, runs)
        automaton = FoldAutomaton(fold, budget, self._unit)
        recurrence = Recurrence(request, automaton, budget, mass=self._unit > 1, progress=progress)
        vectors = automaton.joining
        vector = vectors.total(map(recurrence.structures, recurrence.sizes))
        if self._stretch:
            order = Order(recurrence, automaton)
            order.fill()
            below, up_to = (vectors.total(order.entries_before(t).values()) for t in self._stretch)
            vector = vectors.minus(up_to, below)
        budget.foresee(budget.cost)
        found: Counter[Values] = Counter()
        for state in automaton.demand_for_members(vector):
            values = automaton.meaning(state)
            found[values[len(values) - len(measures) :]] += vector[state]
        return found

    def by_bounds(
        self, request: Request, measures: Sequence[KnownMeasure], named: Named, progress: Progress
    ) -> Counter[Values]:
        """Raise a bound on one statistic step by step. What each step adds has that value."""
        assert named.ceiling is not None
        place = measures.index(named)
        others = [*measures[:place], *measures[place + 1 :]]
        ceiling = min(request.most_nodes, named.ceiling(request.finite_rule, request.most_nodes))
        for condition in request.conditions:
            if condition.measure == named and isinstance(condition.wanted, NumberSet):
                ceiling = min(ceiling, condition.wanted.most)

        def up_to(bound: int, runs: int = 1) -> Counter[Values]:
            bounded = request.where(Condition(named, NumberSet.between(0, bound)))
            return self.direct(bounded, others, silent, runs)

        # A bound in the middle shows early what all of them will cost.
        everything, middle = self.direct(request, others, silent), ceiling // 3
        at_the_middle = up_to(middle, runs=ceiling + 1)
        found: Counter[Values] = Counter()
        below: Counter[Values] = Counter()
        for bound in range(ceiling + 1):
            if below == everything:
                break
            within = at_the_middle if bound == middle else up_to(bound)
            for values, number in (within - below).items():
                found[(*values[:place], bound, *values[place:])] = number
            below = within
            progress(((bound + 1) / (ceiling + 1)) ** 2)
        return found


def tally(
    request: Request,
    measures: Sequence[KnownMeasure],
    *,
    mass: bool = False,
    stretch: Stretch | None = None,
    progress: Progress = silent,
) -> dict[Values, int | Fraction]:
    """Map tuples of values to counts or masses. Only counts can be taken over a stretch."""
    budget_for(request)
    unit = factorial(request.most_nodes) if mass and not request.rule.asymmetric else 1
    counter = _Tally(unit, stretch)
    bounded = [named for named in NAMED.values() if named.ceiling and named in measures]
    if bounded:
        found = counter.by_bounds(request, measures, bounded[0], progress)
    else:
        found = counter.direct(request, measures, progress)
    progress(1)
    return {key: ratio(found[key], unit) if mass else found[key] for key in ascending(found)}


def ascending(keys: Iterable[Values]) -> list[Values]:
    """Values that cannot be compared go by their repr, so that the order is repeatable."""
    by_text = sorted(keys, key=repr)
    try:
        return sorted(by_text)
    except TypeError:
        return by_text
