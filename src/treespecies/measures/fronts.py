"""The best value of a monotone fold, from tables of Pareto fronts. viable.py finds its trees.

As in least.py, a better part may take the place of any part. So sets of branches are not served.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any, NamedTuple

from treespecies.counting.arithmetic.base import Role
from treespecies.counting.arithmetic.fronts import ByRule, Fronts, Numbers
from treespecies.counting.problem import Problem
from treespecies.counting.recurrence import BestRecurrence
from treespecies.measures.viable import ViableParts
from treespecies.progress import Progress
from treespecies.rules import monotony
from treespecies.rules.fold import Fold, Node
from treespecies.rules.measures import KnownMeasure
from treespecies.rules.reals import Rounding
from treespecies.rules.request import Goal

_INSPECTED_STATES, _STEPS_OF_AN_INSPECTION = 16, 150


def _on_tuples(fold: Fold) -> Fold:
    """The same fold, with a tuple of one number in the place of each bare number."""

    def packed(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *given: None if (result := function(*given)) is None else (result,)

    merge, close, value, join = fold.merge, fold.close, fold.value, fold.join
    if not isinstance(fold.empty, tuple):
        fold = fold._replace(
            empty=(fold.empty,),
            merge=packed(lambda a, b: merge(a[0], b[0])),
            close=packed(lambda node, below: close(node, below[0])),
            value=lambda node, below: value(node, below[0]),
        )
    join_tuples = join and packed(lambda a, b: join(a[0], b[0]))
    return fold._replace(value=packed(fold.value), join=join_tuples, zero=(fold.zero,))


class _Closing(NamedTuple):
    fronts: Fronts
    rules: Mapping[int, int]
    function: Callable[[Numbers], Any]

    def entry(self, groups: ByRule) -> ByRule:
        return self.fronts.mapped(groups, self.rules, self.function)


class FrontTables:
    """The fronts of the parts of each weight. It is also the automaton that finds them."""

    def __init__(
        self, measure: KnownMeasure, problem: Problem, goal: Goal, progress: Progress
    ) -> None:
        request, self._is_users_own = problem.request, measure.is_users_own
        self._fold = fold = _on_tuples(measure.unrounded_fold(request.kind))
        self._rules = rules = problem.automaton()
        self._nodes = request.finite_rule.nodes(request.total_sizes[-1] + 1)
        self._rounding, self._inspections = Rounding(), 0
        self.budget = budget = rules.budget
        inspect_states, inspect_values = (partial(self._inspect, each) for each in (False, True))
        self.branching = Fronts(
            rules.branching, fold.empty, fold.merge, goal, budget, inspect_states
        )
        join = fold.join or max
        self.joining = Fronts(rules.joining, fold.zero, join, goal, budget, inspect_values)
        self.pairing = self.joining
        self._recurrence = recurrence = BestRecurrence(request, self, progress)
        values = [
            value
            for size in recurrence.sizes
            for rule, front in recurrence.structures(size).items()
            for (value,) in (front if rules.accepts(rule) else ())
        ]
        self.total = (min if goal is Goal.LEAST else max)(values, default=None)
        """The value of the best members, or None in an empty family."""
        self.bytes = budget.bytes
        budget.finish()

    def closing(self, node: Node, role: Role) -> _Closing:
        rules = self._rules.closing(node, role).states
        if role is Role.ROOT:
            return _Closing(self.joining, rules, partial(self._fold.value, node))
        return _Closing(self.branching, rules, partial(self._fold.close, node))

    def _inspect(self, are_values: bool, front: list[Numbers], ordered: list[Numbers]) -> list[Any]:
        """Try a user's law on some of the states that were dropped, and round the floats."""
        if not self._is_users_own:
            return front
        self._inspections += 1
        fold, node = self._fold, self._nodes[self._inspections % len(self._nodes)]
        monotony.check_numbers(front[0], fold.zero if are_values else fold.empty, "the statistic")
        uses = monotony.uses_of_a_state(fold, [node], front[:1])
        uses = monotony.uses_of_a_value(fold, front[:1]) if are_values else uses
        for state in monotony.spread(ordered, _INSPECTED_STATES):
            self.budget.spend(_STEPS_OF_AN_INSPECTION + len(front))
            winner = next(each for each in front if self.branching.beats(each, state))
            low, high = sorted((state, winner))
            monotony.check_pair(low, high, uses, "in parts of this family that have one size")
        return list(dict.fromkeys(map(self._rounding, front)))

    @cached_property
    def fold(self) -> Fold:
        """Rules out every part that no best tree holds."""
        fronts = self.branching, self.joining
        search = ViableParts(self._fold, self._rules, fronts, self._recurrence, self.total)
        return search.fold(self._rounding)
