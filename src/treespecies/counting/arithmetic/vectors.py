"""The arithmetic of any rule: an entry is a vector, which counts things by their state.

To multiply two vectors, merge each pair of states and multiply their counts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import mul
from typing import TypeAlias

from treespecies import meter
from treespecies.counting.arithmetic.base import Ranking
from treespecies.counting.arithmetic.merges import MergeTable, StateMap
from treespecies.counting.budget import Budget
from treespecies.errors import InputError

Vector: TypeAlias = "dict[int, int]"
"""From states to counts. It holds neither the state DEAD nor a count of 0."""

# Where most merges are dead, a product of long vectors goes through lists of the living ones.
_FEWEST_PAIRS_TO_SKIP, _MOST_STATES_AS_BITS = 2_000, 20_000
# But long rows of counts, with so many products for each pair, are still best taken state by state.
_DENSEST_SPARSE_ROWS = 20
# Taking up a pair of rows of counts costs about as much as this many products.
_PRODUCTS_OF_A_PAIR = 2
_STEPS_OF_A_LOOKUP, _STEPS_OF_TWO_VECTORS, _STEPS_OF_TWO_ROWS = 0.7, 9, 10
_STEPS_OF_A_WEIGHT, _STEPS_OF_A_CLOSING, _STEPS_OF_A_SHORT_PRODUCT = 400, 25, 1.3
_BYTES_OF_A_VECTOR, _BYTES_OF_A_COUNT = 180, 60


def vector_bytes(length: int, bits: int) -> int:
    """The memory of a vector with so many counts of so many bits."""
    return _BYTES_OF_A_VECTOR + length * (_BYTES_OF_A_COUNT + bits // 8)


class _ByState:
    """A series of vectors, turned round: for each state, its counts from its first weight on."""

    def __init__(self) -> None:
        self.lengths: list[int] = []
        self.rows: dict[int, tuple[int, list[int]]] = {}
        """The states stand in the order of their first weights."""

    def add(self, vector: Vector) -> None:
        """Append the vector of the next weight."""
        weight = len(self.lengths)
        self.lengths.append(len(vector))
        for state, number in vector.items():
            start, row = self.rows.setdefault(state, (weight, []))
            row += [0] * (weight - start - len(row))
            row.append(number)


class Vectors(Ranking[Vector]):
    """Vectors of counts, or with a larger `unit` of masses: n then stands for n / unit."""

    def __init__(
        self,
        empty_state: int,
        merge: Callable[[int, int], int],
        budget: Budget,
        unit: int,
        sequence_state: int | None = None,
    ) -> None:
        self.sequence_state = sequence_state or empty_state
        """The state of the empty sequence."""
        self.empty_state, self.zero, self.one = empty_state, {}, {empty_state: unit}
        self._table = MergeTable(empty_state, merge)
        self._row = self._table.row
        self._budget, self._unit = budget, unit
        self._steps_of_a_product = 1.0
        """It rises as the counts in the series grow longer."""

    @property
    def no_sequence(self) -> Vector:
        return {self.sequence_state: self._unit}

    def total(self, entries: Iterable[Vector]) -> Vector:
        total: Vector = {}
        for vector in entries:
            self._budget.spend(_STEPS_OF_TWO_VECTORS + len(vector))
            if not total:
                total = vector.copy()
                continue
            for state, number in vector.items():
                total[state] = total.get(state, 0) + number
        return _without_zeros(total)

    def minus(self, whole: Vector, part: Vector) -> Vector:
        rest = whole.copy()
        for state, number in part.items():
            rest[state] = rest.get(state, 0) - number
        return _without_zeros(rest)

    def sum_of_products(self, lefts: Sequence[Vector], rights: Sequence[Vector]) -> Vector:
        total: Vector = {}
        known, row_of, spend = total.get, self._row, self._budget.spend
        products = 0
        for left, right in zip(lefts, rights):
            if not left or not right:
                continue
            pairs = len(left) * len(right)
            if len(left) > len(right):
                left, right = right, left
            if pairs > _FEWEST_PAIRS_TO_SKIP and self._skips_the_dead(right):
                products += self._add_living_products(left, right, total)
                continue
            products += pairs
            spend(pairs * (1 + _STEPS_OF_A_LOOKUP) + _STEPS_OF_TWO_VECTORS)
            items = right.items()
            for first, ways in left.items():
                row = row_of(first)
                for second, number in items:
                    state = row[second]
                    if state:
                        total[state] = known(state, 0) + ways * number
        if total and self._steps_of_a_product > _STEPS_OF_A_SHORT_PRODUCT:
            # Long counts cost more, and the result shows how long these were.
            spend(products * (meter.product_steps(max(total.values()).bit_length()) - 1))
        return self.divided(_without_zeros(total), self._unit)

    def _skips_the_dead(self, partners: Vector) -> bool:
        return self._table.is_sparse and max(partners) < _MOST_STATES_AS_BITS

    def _living(self, states: Vector, partners: Vector) -> Iterator[tuple[int, dict[int, int]]]:
        """Each state, with its merges that are not dead. Some may be with other partners."""
        bits = sum(1 << state for state in partners)
        self._budget.spend(3 * len(partners))
        for state in states:
            merges = self._table.living(state, partners, bits)
            self._budget.spend(_STEPS_OF_TWO_VECTORS + len(merges) * (1 + _STEPS_OF_A_LOOKUP))
            yield state, merges

    def _add_living_products(self, left: Vector, right: Vector, total: Vector) -> int:
        """Add a product to a total, and return about how many products of counts that took."""
        known, products = total.get, 0
        for first, merges in self._living(left, right):
            ways, products = left[first], products + len(merges)
            for second, state in merges.items():
                if second in right:
                    total[state] = known(state, 0) + ways * right[second]
        return products

    def online_product(
        self, left: list[Vector], right: list[Vector], stride: int = 1
    ) -> Callable[[int], Vector]:
        """Where the same states recur at many weights, go state by state, not weight by weight."""
        by_weight = super().online_product(left, right, stride)
        lefts, rights = _ByState(), _ByState()
        # Only the pairs of rows whose merge is not dead are multiplied, and in a large grammar
        # those are few. Their share at the last weight prices the next.
        living_share = 1.0

        def coefficient(n: int) -> Vector:
            nonlocal living_share
            lefts.add(left[n - 1])
            rights.add(right[n - 1])
            products = sum(map(mul, lefts.lengths, [0, *reversed(rights.lengths)]))
            pairs_of_rows = len(lefts.rows) * len(rights.rows)
            self._note_length(right[n - 1])
            self._budget.spend(_STEPS_OF_A_WEIGHT + 10 * len(right[n - 1]) + n)
            if self._table.is_sparse and products < _DENSEST_SPARSE_ROWS * pairs_of_rows:
                return by_weight(n)
            self._budget.expect(products * living_share)
            if stride > 1 or products < _PRODUCTS_OF_A_PAIR * pairs_of_rows:
                return by_weight(n)
            if_all_live = products * self._steps_of_a_product + pairs_of_rows * _STEPS_OF_TWO_ROWS
            self._budget.spend(if_all_live * living_share + pairs_of_rows * (1 - living_share))
            inner, living_share = self._by_state(lefts, rights, n)
            return self.plus(self.divided(inner, self._unit), self.times(left[n], right[0]))

        return coefficient

    def _note_length(self, latest: Vector) -> None:
        """Price products by the counts of the latest weight. Two masses are both long."""
        if latest:
            bits = max(latest.values()).bit_length() + self._unit.bit_length()
            self._steps_of_a_product = meter.product_steps(bits)

    def _by_state(self, lefts: _ByState, rights: _ByState, weight: int) -> tuple[Vector, float]:
        """The products of a total weight, and the share of the pairs of states that were not dead.

        For each pair, one loop in C adds up the products.
        """
        total: Vector = {}
        living = dead = 0
        for first, (left_start, left_row) in lefts.rows.items():
            merges = self._row(first)
            for second, (right_start, right_row) in rights.rows.items():
                # The start of the left row meets this place of the right row.
                place = weight - left_start - right_start
                if place < 0:
                    break
                if not (state := merges[second]):
                    dead += 1
                    continue
                living += 1
                if place < len(right_row):
                    number = sum(map(mul, left_row, right_row[place::-1]))
                else:
                    overhang = place - len(right_row) + 1
                    number = sum(map(mul, left_row[overhang:], reversed(right_row)))
                if number:
                    total[state] = total.get(state, 0) + number
        return _without_zeros(total), 1 - dead / max(living + dead, 1)

    def repeated(self, entry: Vector, copies: int) -> Vector:
        total: Vector = {}
        merges = 0
        for state, number in entry.items():
            row, power = self._row(state), state
            for _ in range(copies - 1):
                power, smaller, merges = row[power], power, merges + 1
                if power == smaller:
                    break
            if power:
                total[power] = total.get(power, 0) + number
        self._budget.spend(_STEPS_OF_TWO_VECTORS + 2 * len(entry) + merges)
        return total

    def scaled(self, entry: Vector, factor: int) -> Vector:
        if factor == 1:
            return entry
        return {state: number * factor for state, number in entry.items()}

    def divided(self, entry: Vector, divisor: int) -> Vector:
        if divisor == 1:
            return entry
        quotients = {}
        for state, number in entry.items():
            quotients[state], remainder = divmod(number, divisor)
            if remainder:
                raise InputError(
                    "a statistic gives different states to the same branches in different orders: "
                    "merge and join must be commutative and associative. If it rounds, as floats "
                    "do, use integers or Fractions"
                )
        return quotients

    def memory(self, entry: Vector) -> int:
        return vector_bytes(len(entry), max(entry.values()).bit_length()) if entry else 0

    def merges(self, state: int) -> StateMap:
        return self._row(state)

    def entry_of(self, state: int) -> Vector:
        return {state: self._unit} if state else {}

    def only_state(self, entry: Vector) -> int | None:
        return next(iter(entry)) if len(entry) == 1 else None

    def count(self, entry: Vector, demand: Vector) -> int:
        total = 0
        for state, number in entry.items():
            if state in demand:
                total += number * demand[state]
        return total

    def demand_on(self, entry: Vector, later: Vector, demand: Vector) -> Vector:
        if len(entry) * len(later) > _FEWEST_PAIRS_TO_SKIP and self._skips_the_dead(later):
            return self._living_demand_on(entry, later, demand)
        found, items = {}, later.items()
        self._budget.spend(len(entry) * (len(later) + 3) * self._steps_of_a_product + 30)
        for state in entry:
            row, completions = self._row(state), 0
            for other, number in items:
                if row[other] in demand:
                    completions += number * demand[row[other]]
            if completions:
                found[state] = completions
        return found

    def _living_demand_on(self, entry: Vector, later: Vector, demand: Vector) -> Vector:
        found = {}
        for state, merges in self._living(entry, later):
            completions = 0
            for other, merged in merges.items():
                if merged in demand and other in later:
                    completions += later[other] * demand[merged]
            if completions:
                found[state] = completions
        return found

    def demand_for_all(self, entry: Vector) -> Vector:
        return dict.fromkeys(entry, 1)

    def allowed(self, demand: Vector) -> frozenset[int]:
        return frozenset(demand)


def _without_zeros(vector: Vector) -> Vector:
    if all(vector.values()):
        return vector
    return {state: number for state, number in vector.items() if number}


class VectorClosing:
    """A node that turns each state of its branches into one state."""

    def __init__(self, close: Callable[[int], int], budget: Budget) -> None:
        self.states, self._budget = StateMap(close), budget

    def entry(self, groups: Vector) -> Vector:
        self._budget.spend(_STEPS_OF_A_CLOSING + 3 * len(groups))
        trees: Vector = {}
        for below, number in groups.items():
            state = self.states[below]
            if state:
                trees[state] = trees.get(state, 0) + number
        return trees

    def demand_on(self, groups: Vector, demand: Vector) -> Vector:
        states = self.states
        return {below: demand[states[below]] for below in groups if states[below] in demand}
