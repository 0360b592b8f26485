"""Ranking by the value of an index, for a family such as `where(wiener=2256)`.

The tables hold distributions. The state of one thing is its whole entry: its key and its sum, for
each assumption.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Generic

from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.base import Ranking, Role, State
from treespecies.counting.arithmetic.indexed import (
    ByKey,
    Indexed,
    IndexedAutomaton,
    IndexedClosing,
    Key,
    Merge,
    Scheme,
    Value,
)
from treespecies.counting.arithmetic.merges import StateMap
from treespecies.counting.arithmetic.sums import Distributions
from treespecies.counting.arithmetic.vectors import Vectors
from treespecies.counting.budget import Budget
from treespecies.rules.fold import Node

_STEPS_OF_A_KEY = 25


class IndexedRanking(Indexed[Value], Ranking[ByKey[Value]]):
    """Distributions by key, in which one thing can be found."""

    sums: Distributions[Value]

    def __init__(
        self,
        sums: Distributions[Value],
        rules: Vectors,
        merge: Merge,
        budget: Budget,
    ) -> None:
        super().__init__(sums, rules, merge, budget)
        self.empty_state = self.state_of(self.one)

    def state_of(self, entry: ByKey[Value]) -> State:
        """The state of the one thing that an entry stands for."""
        return frozenset((key, self.sums.only_sum(value)) for key, value in entry.items())

    def entry_of(self, state: State) -> ByKey[Value]:
        self._budget.spend(_STEPS_OF_A_KEY * len(state or ()))
        return {key: self.sums.shifted(self.sums.one, total) for key, total in state or ()}

    def merges(self, state: State) -> StateMap:
        entry = self.entry_of(state)
        return StateMap(lambda other: self.state_of(self.times(entry, self.entry_of(other))))

    def only_state(self, entry: ByKey[Value]) -> State | None:
        is_one = len(entry) == 1 and None not in map(self.sums.only_sum, entry.values())
        return self.state_of(entry) if is_one else None

    def count(self, entry: ByKey[Value], demand: ByKey[Value]) -> int:
        return sum(self.sums.count(entry[key], demand[key]) for key in entry if key in demand)

    def demand_on(
        self, entry: ByKey[Value], later: ByKey[Value], demand: ByKey[Value]
    ) -> ByKey[Value]:
        sums = self.sums
        products = (
            (own, sums.shifted(sums.times(later[other], demand[step.key]), step.term))
            for own, other, step in self.merges_of(entry, later)
            if step.key in demand
        )
        return self.as_demand(products, entry)

    def as_demand(self, items: Iterable[tuple[Key, Value]], entry: ByKey[Value]) -> ByKey[Value]:
        """Add up parts of a demand on an entry, and drop all that none of its things meets."""
        sums, items = self.sums, list(items)
        self._budget.spend(2 * _STEPS_OF_A_KEY * len(items))
        demand = self.collected((key, sums.within(value, entry[key])) for key, value in items)
        return {key: value for key, value in demand.items() if sums.count(entry[key], value)}

    def demand_for(self, entry: ByKey[Value], is_wanted: Callable[[int], bool]) -> ByKey[Value]:
        """The demand that counts once each thing whose sum is wanted."""
        demand = {}
        for key, value in entry.items():
            wanted = {-total: 1 for total in self.sums.counts(value) if is_wanted(total)}
            if wanted:
                demand[key] = self.sums.of_counts(wanted)
        return demand

    def demand_for_all(self, entry: ByKey[Value]) -> ByKey[Value]:
        return self.demand_for(entry, lambda _: True)

    def allowed(self, demand: ByKey[Value]) -> Hashable:
        return frozenset((key, frozenset(self.sums.counts(v))) for key, v in demand.items())


class _Closing(Generic[Value]):
    """An `IndexedClosing` that can rank."""

    def __init__(self, arithmetic: IndexedRanking[Value], closing: IndexedClosing[Value]) -> None:
        self._arithmetic, self._closing = arithmetic, closing
        self.entry = closing.entry

    @property
    def states(self) -> StateMap:
        arithmetic = self._arithmetic
        return StateMap(lambda state: arithmetic.state_of(self.entry(arithmetic.entry_of(state))))

    def demand_on(self, groups: ByKey[Value], demand: ByKey[Value]) -> ByKey[Value]:
        items = (
            (below, self._arithmetic.sums.shifted(demand[key], term))
            for below in groups
            for key, term in self._closing.steps(below)
            if key in demand
        )
        return self._arithmetic.as_demand(items, groups)


class SelectingAutomaton(Generic[Value]):
    """Members are the structures that the rules accept, and whose sum is wanted."""

    def __init__(
        self,
        rules: FoldAutomaton,
        scheme: Scheme,
        sums: Distributions[Value],
        is_wanted: Callable[[int], bool],
    ) -> None:
        self.sums, self.is_wanted = sums, is_wanted
        self.budget = budget = rules.budget
        self._inner = IndexedAutomaton(rules, scheme, sums)
        self.branching = IndexedRanking(sums, rules.branching, scheme.merge, budget)
        self.pairing = IndexedRanking(sums, rules.pairing, scheme.pair, budget)
        self.joining = IndexedRanking(sums, rules.joining, scheme.pair, budget)

    def closing(self, node: Node, role: Role) -> _Closing[Value]:
        return _Closing(self.branching, self._inner.closing(node, role))

    def demand_for_members(self, entry: ByKey[Value]) -> ByKey[Value]:
        accepted = {
            key: value for key, value in entry.items() if self._inner.rules.accepts(key.state)
        }
        return self.joining.demand_for(accepted, self.is_wanted)
