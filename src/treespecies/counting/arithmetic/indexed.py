"""The arithmetic of an index: a vector by state, whose numbers are entries of `Sums`.

A state here is a `Key`. It holds the state of the family's rules, and what the index must know of a
part to compute its later terms. A `Scheme` says how keys combine, and which terms that adds.

A term may depend on something above a branch, such as the degree of its parent. The branch then
stands in the table once for each value that it may *assume* for that. Only equal assumptions merge,
and a wrong one dies where the true value is known. So every whole tree is counted exactly once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import mul
from typing import Any, Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.base import Arithmetic, Role
from treespecies.counting.arithmetic.sums import Sums
from treespecies.counting.arithmetic.vectors import Vectors
from treespecies.counting.budget import Budget
from treespecies.rules.fold import Node

Value = TypeVar("Value")

_WORK_OF_A_PAIR, _WORK_OF_A_KEY, _BYTES_OF_A_KEY = 17, 14, 200
# With more keys than this, they hold their weight, and so do not recur.
_MOST_RECURRING_KEYS = 1_000


class Key(NamedTuple):
    """What the tables tell apart. A scheme leaves at 0 what it does not need."""

    state: int
    """The state of the family's rules."""
    branches: int = 0
    """The number of branches in a group. It is 0 only for the empty group and a finished tree."""
    amount: Any = 0
    """What the scheme adds up: the weight, the nodes, the leaves or a small state."""
    assumed: int = 0
    """What is assumed about the tree above."""


class Step(NamedTuple):
    """A key, and the term that is added on the way to it."""

    key: Key
    term: int


ByKey: TypeAlias = dict[Key, Value]
# From two keys, and the state of the rules for both together, to their step or None.
Merge: TypeAlias = Callable[[Key, Key, int], Step | None]


class Scheme(Protocol):
    """How one sort of index finds its terms. `state` is that of the rules for the result."""

    def merge(self, left: Key, right: Key, state: int) -> Step | None:
        """Two groups of branches that assume the same, together. Neither is empty."""

    def pair(self, left: Key, right: Key, state: int) -> Step | None:
        """Two halves on a central edge, which make a finished tree."""

    def close(self, node: Node, role: Role, below: Key, state: int) -> Iterable[Step]:
        """A node on a group of branches, once for each assumption about its parent."""


class Indexed(Arithmetic[ByKey[Value]]):
    """To multiply two entries, merge each pair of keys, and multiply their values."""

    def __init__(self, sums: Sums[Value], rules: Vectors, merge: Merge, budget: Budget) -> None:
        self.sums, self._rules, self._merge, self._budget = sums, rules, merge, budget
        self.zero, self.one = {}, {Key(rules.empty_state): sums.one}
        self.twins = {Key(state): sums.one for state in rules.twins or ()} or None

    @property
    def no_sequence(self) -> ByKey[Value]:
        return {Key(self._rules.sequence_state): self.sums.one}

    def _merged(self, left: Key, right: Key) -> Step | None:
        """The step from two keys, or None if the rules or the scheme forbid them together."""
        state = self._rules.merges(left.state)[right.state]
        if not state:
            return None
        if left.branches and right.branches:
            return self._merge(left, right, state)
        other = left if left.branches else right
        return Step(Key(state, other.branches, other.amount, other.assumed), 0)

    def merges_of(
        self, lefts: Iterable[Key], rights: Collection[Key]
    ) -> Iterator[tuple[Key, Key, Step]]:
        """Yield each two keys that merge, with their step."""
        by_assumption = defaultdict(list)
        for right in rights:
            by_assumption[right.assumed].append(right)
        assuming_nothing = by_assumption.pop(0, [])
        self._budget.spend(2 * len(rights) + _WORK_OF_A_PAIR)
        for left in lefts:
            partners: Collection[Key] = rights
            if left.assumed:
                partners = by_assumption.get(left.assumed, []) + assuming_nothing
            self._budget.spend(_WORK_OF_A_PAIR * len(partners) + 3)
            for right in partners:
                if step := self._merged(left, right):
                    yield left, right, step

    def collected(self, items: Iterable[tuple[Key, Value]]) -> ByKey[Value]:
        """Add up the values that have the same key."""
        by_key = defaultdict(list)
        for key, value in items:
            by_key[key].append(value)
        self._budget.spend(_WORK_OF_A_KEY * (sum(map(len, by_key.values())) + len(by_key) + 1))
        totals = ((key, self.sums.total(values)) for key, values in by_key.items())
        return {key: total for key, total in totals if total}

    def total(self, entries: Iterable[ByKey[Value]]) -> ByKey[Value]:
        return self.collected(item for entry in entries for item in entry.items())

    def sum_of_products(
        self, lefts: Sequence[ByKey[Value]], rights: Sequence[ByKey[Value]]
    ) -> ByKey[Value]:
        # For each step, the left and the right factors of its products, in turn.
        factors: defaultdict[Step, list[Value]] = defaultdict(list)
        for left, right in zip(lefts, rights):
            if left and right:
                for left_key, right_key, step in self.merges_of(left, right):
                    factors[step] += left[left_key], right[right_key]
        return self._multiplied(factors)

    def _multiplied(self, factors: Mapping[Step, list[Value]]) -> ByKey[Value]:
        products = (
            (step, self.sums.sum_of_products(values[::2], values[1::2]))
            for step, values in factors.items()
            if values
        )
        return self.collected(
            (step.key, self.sums.shifted(value, step.term)) for step, value in products if value
        )

    def online_product(
        self, left: list[ByKey[Value]], right: list[ByKey[Value]], stride: int = 1
    ) -> Callable[[int], ByKey[Value]]:
        """Where the same keys recur at many weights, merge each two of them only once."""
        by_weight, rows = super().online_product(left, right, stride), _Rows(self)

        def coefficient(n: int) -> ByKey[Value]:
            if stride > 1 or len(rows.rights) > _MOST_RECURRING_KEYS:
                return by_weight(n)
            # left[n] is read apart, since it will still change.
            rows.add(n - 1, left[n - 1], right[n - 1])
            products = sum(map(mul, map(len, left[1:n]), map(len, right[n - 1 : 0 : -1])))
            # Taking up two rows costs about as much as one product.
            if products < len(rows.lefts) * len(rows.rights):
                return by_weight(n)
            self._budget.spend(2 * products)
            return self.plus(self._multiplied(rows.factors(n)), self.times(left[n], right[0]))

        return coefficient

    def repeated(self, entry: ByKey[Value], copies: int) -> ByKey[Value]:
        items = []
        for key, value in entry.items():
            if power := self._power(key, copies):
                repeated = self.sums.repeated(value, copies)
                items.append((power.key, self.sums.shifted(repeated, power.term)))
        return self.collected(items)

    def _power(self, key: Key, copies: int) -> Step | None:
        """Merge so many copies of a key, by doubling, and add up the terms."""
        power = Step(key, 0)
        for bit in f"{copies:b}"[1:]:
            self._budget.spend(2 * _WORK_OF_A_PAIR)
            if not (doubled := self._merged(power.key, power.key)):
                return None
            power = Step(doubled.key, 2 * power.term + doubled.term)
            if bit == "1":
                if not (with_one_more := self._merged(power.key, key)):
                    return None
                power = Step(with_one_more.key, power.term + with_one_more.term)
        return power

    def scaled(self, entry: ByKey[Value], factor: int) -> ByKey[Value]:
        return {key: self.sums.scaled(value, factor) for key, value in entry.items()}

    def divided(self, entry: ByKey[Value], divisor: int) -> ByKey[Value]:
        return {key: self.sums.divided(value, divisor) for key, value in entry.items()}

    def memory(self, entry: ByKey[Value]) -> int:
        return _BYTES_OF_A_KEY * len(entry) + sum(map(self.sums.memory, entry.values()))


class _Rows(Generic[Value]):
    """Two series of entries, turned round: for each key, its values by weight."""

    def __init__(self, arithmetic: Indexed[Value]) -> None:
        self._arithmetic = arithmetic
        self.lefts: defaultdict[Key, dict[int, Value]] = defaultdict(dict)
        self.rights: defaultdict[Key, dict[int, Value]] = defaultdict(dict)
        self._pairs: defaultdict[Step, list[tuple[dict[int, Value], ...]]] = defaultdict(list)
        """For each step, the pairs of rows that take it."""
        self._paired = 0, 0
        """How many of the left and of the right keys those hold."""

    def add(self, weight: int, left: ByKey[Value], right: ByKey[Value]) -> None:
        for rows, entry in ((self.lefts, left), (self.rights, right)):
            for key, value in entry.items():
                rows[key][weight] = value

    def _pair_new_keys(self) -> None:
        lefts, rights, (old, others) = list(self.lefts), list(self.rights), self._paired
        for some, partners in ((lefts[old:], rights), (lefts[:old], rights[others:])):
            for left, right, step in self._arithmetic.merges_of(some, partners):
                self._pairs[step].append((self.lefts[left], self.rights[right]))
        self._paired = len(lefts), len(rights)

    def factors(self, weight: int) -> dict[Step, list[Value]]:
        """For each step, the left and the right factors of its products of a weight, in turn."""
        self._pair_new_keys()
        return {
            step: [
                factor
                for lefts, rights in pairs
                for own in lefts
                if weight - own in rights
                for factor in (lefts[own], rights[weight - own])
            ]
            for step, pairs in self._pairs.items()
        }


class IndexedClosing(Generic[Value]):
    """What one node in one role does to the keys and the sums of its branches."""

    def __init__(
        self,
        arithmetic: Indexed[Value],
        rules: Mapping[int, int],
        close: Callable[[Key, int], Iterable[Step]],
    ) -> None:
        self._arithmetic, self._rules, self._close = arithmetic, rules, close

    def steps(self, below: Key) -> Iterable[Step]:
        """The keys of the tree on a group, each with its term."""
        state = self._rules[below.state]
        return self._close(below, state) if state else ()

    def entry(self, groups: ByKey[Value]) -> ByKey[Value]:
        shifted = self._arithmetic.sums.shifted
        return self._arithmetic.collected(
            (step.key, shifted(value, step.term))
            for below, value in groups.items()
            for step in self.steps(below)
        )


class IndexedAutomaton(Generic[Value]):
    """Runs the rules of a family and the scheme of an index together."""

    def __init__(self, rules: FoldAutomaton, scheme: Scheme, sums: Sums[Value]) -> None:
        self.rules, self._scheme, self.budget = rules, scheme, rules.budget
        self.branching = Indexed(sums, rules.branching, scheme.merge, self.budget)
        self.pairing = Indexed(sums, rules.pairing, scheme.pair, self.budget)
        # The keys of finished trees have no branches, so they never reach the scheme.
        self.joining = Indexed(sums, rules.joining, scheme.pair, self.budget)

    def closing(self, node: Node, role: Role) -> IndexedClosing[Value]:
        states = self.rules.closing(node, role).states
        return IndexedClosing(self.branching, states, partial(self._scheme.close, node, role))
