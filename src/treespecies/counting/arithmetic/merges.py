"""Functions of states that remember their results, and know which merges are dead."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from treespecies.counting.arithmetic.base import DEAD, State

_REMEMBERED_MERGES = 3_000_000
_FEWEST_DEAD_MERGES, _SHARE_OF_DEAD_MERGES = 2_000, 0.6


class StateMap(dict[State, State]):
    """A function of states that remembers its results. What is dead stays dead."""

    __slots__ = ("_function",)

    def __init__(self, function: Callable[[State], State]) -> None:
        self._function = function

    def __missing__(self, state: State) -> State:
        result = self[state] = self._function(state) if state else DEAD
        return result


class MergeTable:
    """Remembers the results of a commutative operation on states."""

    def __init__(self, empty: int, merge: Callable[[int, int], int]) -> None:
        self._empty, self._merge = empty, merge
        self._rows: dict[int, StateMap] = {}
        self._remembered = self._dead = 0
        self._living: dict[int, tuple[int, dict[int, int]]] = {}
        """For each state, the partners that were tried, as bits, and the merges that live."""

    @property
    def is_sparse(self) -> bool:
        """Whether most of many merges are dead, as where the states count against a formula."""
        return self._dead > max(_FEWEST_DEAD_MERGES, _SHARE_OF_DEAD_MERGES * self._remembered)

    def living(self, left: int, partners: Iterable[int], bits: int) -> dict[int, int]:
        """The merges that are not dead, with at least these partners. `bits` has one for each."""
        tried, merges = self._living.get(left) or (0, {})
        if bits & ~tried:
            row = self.row(left)
            merges = merges | {right: row[right] for right in partners if row[right]}
            self._living[left] = tried | bits, merges
        return merges

    def row(self, left: int) -> StateMap:
        """From each second state to its merge with this one."""
        row = self._rows.get(left)
        if row is None:
            row = self._rows[left] = StateMap(lambda right: self._merged(left, right))
        return row

    def _merged(self, left: int, right: int) -> int:
        self._remembered += 1
        if self._remembered > _REMEMBERED_MERGES:
            self._rows, self._living, self._remembered, self._dead = {}, {}, 0, 0
        if left == self._empty:
            return right
        if left == DEAD or right == self._empty:
            return left
        merged = self._merge(left, right)
        self._dead += merged == DEAD
        return merged
