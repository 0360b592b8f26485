"""The exact distribution of statistics and of an index over a family, without listing it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from treespecies import limits, meter
from treespecies.counting.arithmetic.base import Entry, RankingAutomaton
from treespecies.counting.masses import weighed_recurrence
from treespecies.counting.problem import Problem
from treespecies.errors import LimitError
from treespecies.measures.sums import selecting_automaton
from treespecies.measures.terms import Terms
from treespecies.numerals import ratio
from treespecies.order.order import Order
from treespecies.progress import Progress, between, silent
from treespecies.rules.conditions import Condition
from treespecies.rules.fold import Fold
from treespecies.rules.measures import KnownMeasure
from treespecies.rules.models import Model
from treespecies.rules.numbers import NumberSet

# A key of the result is rounded, sorted and copied.
_STEPS_OF_A_VALUE = 150
# One value for each measure that is tallied.
Values = tuple[Any, ...]
# From values to counts, or under another model than the uniform one to sums of 1 / rarity.
Tally = dict[Values, int | Fraction]


class Stretch(NamedTuple):
    """A slice without gaps, by the texts at its ends."""

    first: str
    after_last: str | None
    """None is the end of the family."""


class Tallier(NamedTuple):
    """Tallies one family, or a stretch of it under the uniform model.

    The value of an index of floats is a `FloatSum`.
    """

    problem: Problem
    terms: Terms | None = None
    """Those of the one index that is tallied or that the family is selected by."""
    model: Model = Model.UNIFORM
    stretch: Stretch | None = None

    def by_states(self, measures: Sequence[KnownMeasure], progress: Progress) -> Tally:
        """Carry the values of folds in the states, and an index in the entries."""
        folded = [measure for measure in dict.fromkeys(measures) if measure.is_fold]
        counted = self._counted(self.problem, self._folds(folded), progress)
        return self._arranged(counted, folded, measures)

    def by_bounds(self, measures: Sequence[KnownMeasure], progress: Progress) -> Tally:
        """Raise a bound on one statistic step by step. What each step adds has that value.

        This is for a statistic with a ceiling, whose bound needs far fewer states than its value.
        """
        folded = [measure for measure in dict.fromkeys(measures) if measure.is_fold]
        # Any of them would do. Going by name makes the order in which they are asked irrelevant.
        bounded = min((each for each in folded if each.ceiling), key=str)
        others = [measure for measure in folded if measure != bounded]
        ceiling, kind = self._ceiling(bounded), self.problem.request.kind
        # A fold gives nearly equal floats the first value that it met. The tallies are subtracted
        # key by key, so they must all come from the same folds.
        folds = self._folds(others)

        def up_to(bound: int, runs: int = 1) -> Counter[Values]:
            fold = Condition(bounded, NumberSet.between(0, bound)).fold(kind)
            return self._counted(self.problem.where(fold), folds, silent, runs)

        everything, middle = self._counted(self.problem, folds, silent), ceiling // 3
        # A bound in the middle shows early what all of them will cost.
        steps_before = meter.spent()
        at_the_middle = up_to(middle, runs=ceiling + 1)
        # The tally ends once a bound admits every member, so count on half of the bounds.
        meter.foresee((meter.spent() - steps_before) * ceiling / 2, limits.STATE_WORK)
        found: Counter[Values] = Counter()
        below: Counter[Values] = Counter()
        for bound in range(ceiling + 1):
            if below == everything:
                break
            within = at_the_middle if bound == middle else up_to(bound)
            if not below <= within <= everything:
                raise LimitError(
                    "some floats of a statistic lie so close together that it depends on the "
                    "order of the branches whether they are one value; use integers or Fractions"
                )
            for values, number in (within - below).items():
                found[bound, *values] = number
            below = within
            progress(((bound + 1) / (ceiling + 1)) ** 2)
        return self._arranged(found, [bounded, *others], measures)

    def _ceiling(self, measure: KnownMeasure) -> int:
        """A value that no member exceeds."""
        assert measure.ceiling is not None
        request = self.problem.request
        ceilings = [request.most_nodes, measure.ceiling(request.finite_rule, request.most_nodes)]
        for condition in request.where_conditions:
            if condition.measure == measure and isinstance(condition.wanted, NumberSet):
                ceilings.append(condition.wanted.most)
        return min(ceilings)

    def _folds(self, measures: Sequence[KnownMeasure]) -> list[Fold]:
        return [each.fold(None, self.problem.request.kind) for each in measures]

    def _counted(
        self, problem: Problem, folds: Sequence[Fold], progress: Progress, runs: int = 1
    ) -> Counter[Values]:
        """Counts, or masses in units, by the values of some folds and last the index's sum or 0."""
        request, unit = problem.request, self.model.unit(problem.request)
        rules = problem.automaton(folds, unit, runs)
        if self.terms is None:
            vector = self._structures(rules, progress)
            numbers = {(state, 0): number for state, number in vector.items()}
        else:
            automaton = selecting_automaton(self.terms, request, rules, unit)
            numbers = {
                (key.state, total): number
                for key, sums in self._structures(automaton, progress).items()
                for total, number in automaton.sums.counts(sums).items()
                if automaton.is_wanted(total)
            }
        found: Counter[Values] = Counter()
        for (state, total), number in numbers.items():
            if rules.accepts(state):
                values = rules.meaning(state)
                found[*values[len(values) - len(folds) :], total] += number
        return found

    def _structures(self, automaton: RankingAutomaton[Entry], progress: Progress) -> Entry:
        """The entry of all the whole structures, or of those within the stretch."""
        share = 0.5 if self.stretch else 1
        recurrence = weighed_recurrence(
            self.problem.request, automaton, self.model, between(progress, 0, share)
        )
        if not self.stretch:
            return recurrence.all_structures()
        order, arithmetic = Order(recurrence, automaton), automaton.joining
        order.fill(between(progress, share, 1))
        below, up_to = (arithmetic.total(order.entries_before(t).values()) for t in self.stretch)
        return arithmetic.minus(up_to, below)

    def _arranged(
        self,
        counted: Counter[Values],
        folded: list[KnownMeasure],
        measures: Sequence[KnownMeasure],
    ) -> Tally:
        """Put the values of each key in the order of the measures, and undo the units."""
        places = [folded.index(each) if each.is_fold else len(folded) for each in measures]
        found: Counter[Values] = Counter()
        for (*values, total), number in counted.items():
            meter.charge(_STEPS_OF_A_VALUE, limits.STATE_WORK)
            values.append(self.terms.total(total) if self.terms else 0)
            found[tuple(map(values.__getitem__, places))] += number
        if self.model is Model.UNIFORM:
            return dict(found)
        unit = self.model.unit(self.problem.request)
        return {key: ratio(number, unit) for key, number in found.items()}
