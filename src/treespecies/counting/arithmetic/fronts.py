"""The arithmetic of Pareto fronts, for the extremes of a monotone fold.

A state of such a fold is a tuple of numbers. It *beats* another if it is at least as good in every
place. Whatever surrounds a part, the state that beats gives a result that is at least as good. So
an entry keeps, for each state of the family's rules, only the states that no other beats.
"""

from __future__ import annotations

import operator
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import dropwhile, filterfalse, product, starmap
from typing import Any, TypeAlias

from treespecies.counting.arithmetic.base import Arithmetic
from treespecies.counting.arithmetic.vectors import Vectors
from treespecies.counting.budget import Budget
from treespecies.errors import LimitError
from treespecies.rules.request import Goal

Numbers: TypeAlias = tuple[Any, ...]
# For each state of the rules, a front, with the best in the first place first.
ByRule: TypeAlias = dict[int, list[Numbers]]
# It is shown each new front, and all its candidates from the best down. It returns the front.
Inspector: TypeAlias = Callable[[list[Numbers], list[Numbers]], list[Numbers]]

_STEPS_OF_A_CELL, _STEPS_OF_A_CANDIDATE, _STEPS_OF_A_COMPARISON = 40, 12, 5
_BYTES_OF_A_NUMBER = 70
# So many candidates of one cell are pruned before more are made.
_MOST_CANDIDATES = 100_000


class Fronts(Arithmetic[ByRule]):
    """How often a state occurs plays no part, so nothing is subtracted."""

    def __init__(
        self,
        rules: Vectors,
        empty: Numbers,
        combine: Callable[[Numbers, Numbers], Numbers | None],
        goal: Goal,
        budget: Budget,
        inspect: Inspector,
    ) -> None:
        self.rules, self.combine, self._budget, self._inspect = rules, combine, budget, inspect
        self.zero, self.one = {}, {rules.empty_state: [empty]}
        self._no_sequence = {rules.sequence_state: [empty]}
        self._descends = goal is Goal.GREATEST
        self._is_as_good = operator.ge if self._descends else operator.le

    @property
    def no_sequence(self) -> ByRule:
        return self._no_sequence

    def beats(self, state: Numbers, other: Numbers) -> bool:
        return all(map(self._is_as_good, state, other))

    def is_beaten(self, state: Numbers, front: list[Numbers]) -> bool:
        """Whether a state of an ascending front beats this one."""
        # Only those on one side can, and with two places only the nearest of them.
        if self._descends:
            rivals = range(bisect_left(front, state), len(front))
        else:
            rivals = range(bisect_right(front, state) - 1, -1, -1)
        for place in rivals if len(state) > 2 else rivals[:1]:
            self._budget.spend(_STEPS_OF_A_COMPARISON)
            if self.beats(front[place], state):
                return True
        return False

    def with_state(self, state: Numbers, front: list[Numbers]) -> list[Numbers]:
        """An ascending front, with a new state and without those that it beats."""
        place, is_beaten = bisect_left(front, state), partial(self.beats, state)
        # From the new state outwards. With two places, those that it beats come first.
        worse = front[:place][::-1] if self._descends else front[place:]
        if len(state) > 2:
            self._budget.spend(_STEPS_OF_A_COMPARISON * len(worse))
            kept = list(filterfalse(is_beaten, worse))
        else:
            self._budget.spend(_STEPS_OF_A_CELL + len(front) / 10)
            kept = list(dropwhile(is_beaten, worse))
        if self._descends:
            return [*kept[::-1], state, *front[place:]]
        return [*front[:place], state, *kept]

    def _front(self, candidates: set[Any]) -> list[Numbers]:
        if None in candidates:
            raise LimitError(
                "fronts do not serve a statistic that rules trees out; return no None, and select "
                "with another statistic in where"
            )
        self._budget.spend(_STEPS_OF_A_CELL)
        # In this order, only an earlier state can beat a later one.
        ordered, is_as_good = sorted(candidates, reverse=self._descends), self._is_as_good
        front, latest_winner = ordered[:1], ordered[0]
        for state in ordered[1:]:
            if all(map(is_as_good, latest_winner, state)):
                continue
            # With two places, the last state of the front is the best in the second.
            rivals = front[::-1] if len(state) > 2 else front[-1:]
            self._budget.spend(_STEPS_OF_A_COMPARISON * len(rivals))
            for latest_winner in rivals:
                if all(map(is_as_good, latest_winner, state)):
                    break
            else:
                front.append(latest_winner := state)
        return self._inspect(front, ordered)

    def _pruned(self, candidates: Mapping[int, set[Any]]) -> ByRule:
        return {rule: self._front(states) for rule, states in candidates.items()}

    def total(self, entries: Iterable[ByRule]) -> ByRule:
        entries = list(filter(None, entries))
        if len(entries) == 1:
            return entries[0]
        candidates = defaultdict(set)
        for entry in entries:
            for rule, front in entry.items():
                self._budget.spend(_STEPS_OF_A_CANDIDATE * len(front))
                candidates[rule].update(front)
        return self._pruned(candidates)

    def sum_of_products(self, lefts: Sequence[ByRule], rights: Sequence[ByRule]) -> ByRule:
        candidates: dict[int, set[Any]] = defaultdict(set)
        for left, right in zip(lefts, rights):
            self._budget.spend(2 * len(left) * len(right) + 3)
            for (rule, front), (other_rule, others) in product(left.items(), right.items()):
                if merged := self.rules.merges(rule)[other_rule]:
                    self._budget.spend(_STEPS_OF_A_CANDIDATE * (len(front) * len(others) + 1))
                    candidates[merged].update(starmap(self.combine, product(front, others)))
                    if len(candidates[merged]) > _MOST_CANDIDATES:
                        candidates[merged] = set(self._front(candidates[merged]))
        return self._pruned(candidates)

    def mapped(
        self, entry: ByRule, rules: Mapping[int, int], function: Callable[[Numbers], Any]
    ) -> ByRule:
        """The entry of what a node makes of some groups. `rules` maps the states of the rules."""
        candidates: dict[int, set[Any]] = defaultdict(set)
        for rule, front in entry.items():
            if rules[rule]:
                self._budget.spend(_STEPS_OF_A_CANDIDATE * len(front))
                candidates[rules[rule]].update(map(function, front))
        return self._pruned(candidates)

    def repeated(self, entry: ByRule, copies: int) -> ByRule:
        assert copies == 1
        return entry

    def scaled(self, entry: ByRule, factor: int) -> ByRule:
        assert factor > 0
        return entry

    def divided(self, entry: ByRule, divisor: int) -> ByRule:
        return entry

    def memory(self, entry: ByRule) -> int:
        return sum(
            _BYTES_OF_A_NUMBER * len(front) * (len(front[0]) + 1) for front in entry.values()
        )
