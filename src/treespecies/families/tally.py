"""The exact distribution of statistics over a family, without listing it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from treespecies import limits
from treespecies.families.request import Request
from treespecies.families.states.order import StateOrder
from treespecies.families.states.tables import Progress, Tables
from treespecies.families.states.vectors import minus
from treespecies.numerals import factorial, ratio
from treespecies.rules.conditions import Condition, Measure, measuring_fold
from treespecies.rules.named import NAMED
from treespecies.rules.numbers import NumberSet

Values = tuple[Any, ...]
# The first member and the one after the last, where None is the end of the family.
Stretch = tuple[str | None, str | None]


def _silent(_share: float) -> None:
    pass


class _Tally:
    def __init__(self, unit: int | None, stretch: Stretch, progress: Progress) -> None:
        self._unit, self._stretch, self._progress = unit, stretch, progress
        self._work = 0

    def direct(
        self, request: Request, measures: Sequence[Measure], progress: Progress
    ) -> Counter[Values]:
        """Carry the values in the states."""
        fold = request.fold([measuring_fold(measure, request.kind) for measure in measures])
        tables = Tables(request, fold, unit=self._unit, progress=progress)
        self._work += tables.budget.work
        order, (first, after) = StateOrder(tables), self._stretch
        vector = minus(order.values_before(after), order.values_before(first) if first else {})
        found: Counter[Values] = Counter()
        for state, number in vector.items():
            values = tables.automaton.meaning(state)
            found[values[len(values) - len(measures) :]] += number
        return found

    def by_bounds(
        self, request: Request, measures: Sequence[Measure], place: int
    ) -> Counter[Values]:
        """Raise a bound on one statistic step by step. What each step adds has that value."""
        name, others = measures[place], [*measures[:place], *measures[place + 1 :]]
        own = [condition.wanted for condition in request.conditions if condition.measure == name]
        if name == "max_degree":
            settled, is_open = request.finite_rule.child_limits(request.most_nodes)
            own += [] if is_open else [NumberSet.between(0, settled)]
        ceiling = min([request.most_nodes, *(wanted.most for wanted in own)])
        everything, below = self.direct(request, others, _silent), Counter[Values]()
        found: Counter[Values] = Counter()
        for bound in range(ceiling + 1):
            if below == everything:
                break
            work, bounded = self._work, request.where(Condition(name, NumberSet.between(0, bound)))
            within = self.direct(bounded, others, _silent)
            for values, number in (within - below).items():
                found[(*values[:place], bound, *values[place:])] = number
            below = within
            limits.STATE_WORK.check(self._work + (self._work - work) * (ceiling - bound) // 2)
            self._progress(((bound + 1) / (ceiling + 1)) ** 2)
        return found


def tally(
    request: Request,
    measures: Sequence[Measure],
    *,
    mass: bool = False,
    stretch: Stretch = (None, None),
    progress: Progress | None = None,
) -> dict[Values, int | Fraction]:
    """Map tuples of values to counts or masses. Only counts can be taken over a stretch."""
    limits.STATE_SIZE.check(request.total_sizes[-1])
    unit, progress = factorial(request.most_nodes) if mass else None, progress or _silent
    counter = _Tally(unit, stretch, progress)
    maxima = [name for name in NAMED if NAMED[name].is_maximum and name in measures]
    if maxima:
        found = counter.by_bounds(request, measures, measures.index(maxima[0]))
    else:
        found = counter.direct(request, measures, progress)
    progress(1)
    return {key: ratio(found[key], unit) if unit else found[key] for key in ascending(found)}


def ascending(keys: Iterable[Values]) -> list[Values]:
    """Values that cannot be compared go by their repr, so that the order is repeatable."""
    by_text = sorted(keys, key=repr)
    try:
        return sorted(by_text)
    except TypeError:
        return by_text
