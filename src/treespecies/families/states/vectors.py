"""Vectors of states, and their product.

States are numbered as they are met. A vector maps states to how many things have them. A demand
maps states to how often each thing that has one counts: its number of completions.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from itertools import count
from math import comb, factorial
from typing import Any, TypeAlias

from treespecies import limits
from treespecies.errors import InputError
from treespecies.rules.fold import Fold, Node

Vector: TypeAlias = "dict[int, int]"

# The state of what the fold rules out. No vector holds it.
DEAD = 0
_REMEMBERED_MERGES, _BYTES_OF_A_STATE = 3_000_000, 300
# A call of the fold costs about as much as this many products of counts.
_WORK_OF_A_MERGE = 30


def plus(left: Vector, right: Vector) -> Vector:
    total = left.copy()
    for state, number in right.items():
        total[state] = total.get(state, 0) + number
    return total


def minus(whole: Vector, part: Vector) -> Vector:
    return {state: rest for state, n in whole.items() if (rest := n - part.get(state, 0))}


def dot(vector: Vector, demand: Vector) -> int:
    total = 0
    for state, number in vector.items():
        if state in demand:
            total += number * demand[state]
    return total


class StateMap(dict[int, int]):
    """A function of states that remembers its results."""

    __slots__ = ("_function",)

    def __init__(self, function: Callable[[int], int]) -> None:
        self._function = function

    def __missing__(self, state: int) -> int:
        result = self[state] = state and self._function(state)
        return result

    def add_image(self, total: Vector, vector: Vector) -> None:
        for state, number in vector.items():
            if image := self[state]:
                total[image] = total.get(image, 0) + number


class Budget:
    """The work and memory that tables have cost. Using finished tables is no work."""

    def __init__(self, bits: int) -> None:
        """`bits` is the length of a typical count."""
        self.work, self.bytes, self.is_running = 0, 0, True
        self._price = 1 + (bits // 600) ** 2

    def hold(self, size: int, ahead: int = 0) -> None:
        """Note bytes that are kept, and foresee more."""
        self.bytes += size
        limits.STATE_BYTES.check(self.bytes + ahead)

    def foresee(self, work: int) -> None:
        limits.STATE_WORK.check(self.work + work * self._price)

    def spend(self, work: int) -> None:
        if self.is_running:
            self.work += work * self._price
            limits.STATE_WORK.check(self.work)


class Monoid:
    """States under one commutative operation. With a `unit`, vectors hold masses times it."""

    def __init__(
        self, one: int, combine: Callable[[int, int], int], budget: Budget, unit: int | None
    ) -> None:
        self.one, self.unit = one, unit
        self._combine, self._budget = combine, budget
        self._rows: dict[int, StateMap] = {}
        self._remembered = 0

    def row(self, left: int) -> StateMap:
        """The products of one state with the others."""
        if (row := self._rows.get(left)) is None:
            row = self._rows[left] = StateMap(lambda right: self._product(left, right))
        return row

    def _product(self, left: int, right: int) -> int:
        self._budget.spend(_WORK_OF_A_MERGE)
        self._remembered += 1
        if self._remembered > _REMEMBERED_MERGES:
            self._rows, self._remembered = {}, 0
        if left == self.one or right == self.one:
            return right if left == self.one else left
        return left and self._combine(left, right)

    def add_product(self, total: Vector, left: Vector, right: Vector) -> None:
        """Add a product to `total`. A product of masses is too large by the unit."""
        self._budget.spend(len(left) * len(right) + 4)
        if len(left) > len(right):
            left, right = right, left
        known, entries = total.get, right.items()
        for first, ways in left.items():
            row = self.row(first)
            for second, number in entries:
                if state := row[second]:
                    total[state] = known(state, 0) + ways * number

    def completions(self, state: int, vector: Vector, demand: Vector) -> int:
        """How often a state counts, if any one of a vector is still to be merged into it."""
        row, total = self.row(state), 0
        for other, number in vector.items():
            if (merged := row[other]) in demand:
                total += number * demand[merged]
        return total

    def multisets(self, vector: Vector, most: int) -> list[Vector]:
        """The vectors of the multisets of 0, 1, ..., `most` things out of a vector."""
        found = [{self.one: self.unit or 1}, vector]
        powers = [(state, state, number) for state, number in vector.items()]
        power_sums = [vector]
        while len(found) <= most and found[-1]:
            size = len(found)
            powers = [(p, s, n) for power, s, n in powers if (p := self.row(power)[s])]
            if len(vector) == 1:
                found.append({power: self._choices(n, size) for power, _, n in powers})
                continue
            if not self.unit:
                power_sums.append({})
                for power, _, number in powers:
                    power_sums[-1][power] = power_sums[-1].get(power, 0) + number
            # Newton's identity. Masses have only its first term.
            total: Vector = {}
            for power_sum, smaller in zip(power_sums, reversed(found)):
                self.add_product(total, power_sum, smaller)
            found.append({state: n // (size * (self.unit or 1)) for state, n in total.items()})
        return found + [{}] * (most + 1 - len(found))

    def _choices(self, number: int, size: int) -> int:
        if self.unit:
            return int(number**size // (self.unit ** (size - 1) * factorial(size)))
        return comb(number + size - 1, size)


def _bytes(state: object) -> int:
    """What lies deeper than a record's fields is mostly shared with older states."""
    fields = state if isinstance(state, tuple) and len(state) < 8 else ()
    return sys.getsizeof(state) + sum(map(sys.getsizeof, fields))


class Automaton:
    """A product of folds on numbered states. The values of trees and forests get numbers too."""

    def __init__(self, fold: Fold, budget: Budget, unit: int | None) -> None:
        self._fold, self._budget = fold, budget
        self._numbers: dict[tuple[bool, Any], int] = {}
        self._meanings: dict[int, Any] = {}
        self._fresh = count(DEAD + 1)
        self._origins: dict[int, tuple[Node, int]] = {}
        self._maps: dict[tuple[Node, bool], StateMap] = {}
        self.branching = Monoid(self._number(fold.empty, False), self._merge, budget, unit)
        self.pairing = Monoid(next(self._fresh), self._pair, budget, unit)
        """Two halves make the value of a tree with a central edge."""
        self.joining = Monoid(self._number(fold.zero, True), self._join, budget, unit)

    def _number(self, meaning: Any, is_value: bool) -> int:
        if meaning is None:
            return DEAD
        if (number := self._numbers.get((is_value, meaning))) is None:
            limits.STATES.check(fresh := next(self._fresh))
            self._budget.hold(_BYTES_OF_A_STATE + sum(map(_bytes, meaning)))
            # In this order, an interrupt or another thread finds no number without a meaning.
            self._meanings[fresh] = meaning
            number = self._numbers.setdefault((is_value, meaning), fresh)
        return number

    def meaning(self, state: int) -> Any:
        return self._meanings[state]

    def accepts(self, value: int) -> bool:
        return self._fold.accepts(self._meanings[value])

    def _merge(self, left: int, right: int) -> int:
        return self._number(self._fold.merge(self._meanings[left], self._meanings[right]), False)

    def _join(self, left: int, right: int) -> int:
        join = self._fold.join
        return self._number(join and join(self._meanings[left], self._meanings[right]), True)

    def _pair(self, left: int, right: int) -> int:
        """Open one half again, and merge the other into it.

        From the other end, the value depends on a half only through its closed state. The root
        does not matter, so any half with that state will do.
        """
        values = []
        for opened, closed in (sorted((left, right)), sorted((left, right), reverse=True)):
            node, branches = self._origins[opened]
            values.append(self.finish(node, True)[self.branching.row(branches)[closed]])
        if all(values) and values[0] != values[1]:
            raise InputError(
                "the value of a statistic depends on the root: from the two ends of one edge, a "
                f"large tree has {self.meaning(values[0])[1:]!r:.80} and "
                f"{self.meaning(values[1])[1:]!r:.80}. Mend value, or use rooted trees"
            )
        return values[0]

    def finish(self, node: Node, at_root: bool) -> StateMap:
        """From the state of its branches to the state of a node, or at the root to the value."""
        if (known := self._maps.get((node, at_root))) is not None:
            return known
        function = self._fold.value if at_root else self._fold.close

        def finished(branches: int) -> int:
            state = self._number(function(node, self._meanings[branches]), at_root)
            self._origins.setdefault(state, (node, branches))
            return state

        return self._maps.setdefault((node, at_root), StateMap(finished))
