"""Products of series whose coefficients are least sums in floats, by the state of the rules.

A coefficient of a product is the least of left[i] + right[n - i]. Each *column* of the arrays is a
series of its own, and numpy serves all the columns, and all the pairs of states, in a few steps.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from treespecies.counting.arithmetic.base import DEAD
from treespecies.counting.arithmetic.vectors import Vectors
from treespecies.counting.budget import Budget

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.intp]
# One coefficient of the series: for each state of the rules, a least sum in each column.
Coefficient: TypeAlias = dict[int, Floats]
# A state, and the index of a coefficient.
Cell: TypeAlias = tuple[int, int]

# So many floats are added at a time, which keeps them in the processor's cache.
_FLOATS_AT_ONCE = 32_768
_FLOATS_OF_UNIT_WORK, _WORK_OF_A_CALL, _BYTES_OF_A_CELL = 45, 100, 100
# With so many columns, rows are worth reading in place.
_WIDE = 100
_FEW_ROWS = 100


class _Terms(NamedTuple):
    """The terms of one coefficient of a product that have one state, as rows of the two factors."""

    state: int
    lefts: Integers
    rights: Integers


class _Meetings(NamedTuple):
    """Pairs of states, each with the stretch of the first one's indices at which they meet."""

    slots: Integers
    other_slots: Integers
    merged: Integers
    starts: Integers
    counts: Integers


def _with_room(array: Integers, *shape: int) -> Integers:
    """An array that has at least a shape. What is added holds -1."""
    if all(map(int.__le__, shape, array.shape)):
        return array
    added = [(0, 2 * n - had if n > had else 0) for n, had in zip(shape, array.shape)]
    return np.pad(array, added, constant_values=-1)


def _least_in_each_column(sums: Floats) -> Floats:
    """It overwrites the sums. numpy is slow on short rows, so those are first folded in half."""
    while len(sums) > _FEW_ROWS and sums.shape[1] < _WIDE:
        half = len(sums) // 2
        np.minimum(sums[:half], sums[-half:], out=sums[:half])
        sums = sums[:-half]
    least: Floats = np.minimum.reduce(sums)
    return least


class Series:
    """Each cell has a row of sums. Each state has a *slot*, which is its place in other arrays."""

    def __init__(
        self, columns: Integers, lengths: Integers, rules: Vectors, budget: Budget
    ) -> None:
        """It has some of all the columns, each with so many coefficients. The lengths descend."""
        self.columns, self._lengths, self._rules, self._budget = columns, lengths, rules, budget
        longest = int(lengths.max(initial=1))
        # Only the part that is written takes up memory.
        self._sums = np.empty((longest, len(columns)))
        self._cells: list[Cell] = []
        self._slots: dict[int, int] = {}
        self._rows = np.empty((0, longest), np.intp)
        """By slot and index, the row of a cell, or -1."""
        self._bounds: list[tuple[int, int, int, int]] = []
        """By slot, the first and the last index, and the first and the last column with a sum."""
        self._merges = np.empty((0, 0), np.intp)
        """By our slot and the other factor's, the merged state, or -1. There is only one other."""

    def _width(self, index: int) -> int:
        """The number of columns that have a coefficient."""
        return int(np.count_nonzero(self._lengths > index))

    def append(self, index: int, coefficient: Coefficient) -> None:
        """Keep our columns of the next coefficient, which has all the columns."""
        columns = self.columns[: self._width(index)]
        if not coefficient or not len(columns):
            return
        self._budget.spend(2 * _WORK_OF_A_CALL + 20 * len(coefficient))
        sums = np.array(list(coefficient.values()))[:, columns]
        is_finite = sums < np.inf
        if not len(kept := np.flatnonzero(is_finite.any(axis=1))):
            return
        lows = is_finite.argmax(axis=1).tolist()
        highs = (len(columns) - 1 - is_finite[:, ::-1].argmax(axis=1)).tolist()
        states, start = list(coefficient), len(self._cells)
        for place in kept.tolist():
            self._add_cell(states[place], index, lows[place], highs[place])
        if len(self._cells) > len(self._sums):
            self._sums, old = np.empty((2 * len(self._cells), len(self.columns))), self._sums
            self._sums[:start] = old[:start]
        self._sums[start : len(self._cells), : len(columns)] = sums[kept]
        self._budget.hold(len(kept) * (sums[0].nbytes + _BYTES_OF_A_CELL))

    def _add_cell(self, state: int, index: int, low: int, high: int) -> None:
        """Its sums are infinite outside the columns from `low` to `high`."""
        slot = self._slots.setdefault(state, len(self._slots))
        if slot == len(self._bounds):
            self._bounds.append((index, index, low, high))
            self._rows = _with_room(self._rows, slot + 1, 0)
            self._budget.hold(2 * self._rows[slot].nbytes)
        first, _, lowest, highest = self._bounds[slot]
        self._bounds[slot] = first, index, min(low, lowest), max(high, highest)
        self._rows[slot, index] = len(self._cells)
        self._cells.append((state, index))

    def along(self, indices: Integers) -> Iterator[tuple[int, Integers, Floats]]:
        """Read each column at its own index. Yield each state with its columns and their sums."""
        places = np.flatnonzero((indices >= 0) & (indices < self._lengths))
        for state, slot in self._slots.items():
            rows = self._rows[slot, indices[places]]
            if len(found := places[rows >= 0]):
                yield state, self.columns[found], self._sums[rows[rows >= 0], found]

    def _merged(self, other: Series, slots: Integers, other_slots: Integers) -> Integers:
        """The merged state of each of some pairs."""
        before = self._merges.nbytes
        self._merges = _with_room(self._merges, len(self._slots), len(other._slots))
        self._budget.hold(self._merges.nbytes - before)
        merged = self._merges[slots, other_slots]
        if len(new := (merged < 0).nonzero()[0]):
            states, other_states = list(self._slots), list(other._slots)
            pairs = zip(slots[new].tolist(), other_slots[new].tolist())
            merged[new] = [self._rules.merges(states[a])[other_states[b]] for a, b in pairs]
            self._merges[slots, other_slots] = merged
        return merged

    def _terms(self, other: Series, index: int, only: int | None = None) -> Iterable[_Terms]:
        """The terms of one coefficient of the product, for each state or `only` for one."""
        pairs = len(self._slots) * len(other._slots)
        if pairs != 1:
            return self._terms_of_many(other, index, only) if pairs else ()
        # A family without conditions has one state, and need not pay for sorting out many.
        [state], [other_state] = self._slots, other._slots
        stop = min(index // 2 if other is self else index, self._bounds[0][1]) + 1
        indices = np.arange(max(index - other._bounds[0][1], 0), stop, dtype=np.intp)
        lefts, rights = self._rows[0, indices], other._rows[0, index - indices]
        exist, merged = (lefts >= 0) & (rights >= 0), self._rules.merges(state)[other_state]
        return [_Terms(merged, lefts[exist], rights[exist])] if merged and exist.any() else ()

    def _meetings(self, other: Series, index: int, only: int | None) -> _Meetings:
        """The pairs of states that add to one coefficient, in the order of their merged states."""
        self._budget.spend(8 * _WORK_OF_A_CALL + len(self._slots) * len(other._slots) / 8)
        # Our slots run down these arrays, and those of the other factor across.
        first, last, low, high = np.array(self._bounds, np.intp).T[:, :, None]
        other_first, other_last, other_low, other_high = np.array(other._bounds, np.intp).T
        starts, ends = np.maximum(first, index - other_last), np.minimum(last, index - other_first)
        if other is self:
            ends = np.minimum(ends, index // 2)  # A square has each term twice.
        share_a_column = (low <= other_high) & (other_low <= high)
        slots, other_slots = ((starts <= ends) & share_a_column).nonzero()
        merged = self._merged(other, slots, other_slots)
        order = merged.argsort(kind="stable")
        is_wanted = merged != DEAD if only is None else merged == only
        order = order[is_wanted[order]]
        pairs = slots[order], other_slots[order]
        return _Meetings(*pairs, merged[order], starts[pairs], ends[pairs] - starts[pairs] + 1)

    def _terms_of_many(self, other: Series, index: int, only: int | None) -> Iterator[_Terms]:
        """Spread each pair of states out into its terms, and cut where the merged state changes."""
        slots, other_slots, merged, starts, counts = self._meetings(other, index, only)
        # The indices of all the pairs, end to end: those of one pair count up from its start.
        terms_before = counts.cumsum() - counts
        indices = np.arange(counts.sum(), dtype=np.intp) + (starts - terms_before).repeat(counts)
        lefts = self._rows[slots.repeat(counts), indices]
        rights = other._rows[other_slots.repeat(counts), index - indices]
        exist = (lefts >= 0) & (rights >= 0)
        lefts, rights, merged = lefts[exist], rights[exist], merged.repeat(counts)[exist]
        self._budget.spend(len(indices) / 3)
        changes = (merged[1:] != merged[:-1]).nonzero()[0] + 1
        for start, stop in pairwise([0, *changes.tolist(), len(merged)] if len(merged) else []):
            yield _Terms(int(merged[start]), lefts[start:stop], rights[start:stop])

    def _chunks(self, rows: Integers, width: int) -> Iterator[Floats]:
        """The first columns of some rows, a few rows at a time."""
        length = _FLOATS_AT_ONCE // width + 1
        starts = range(0, len(rows), length)
        if len(self.columns) < _WIDE:
            return (self._sums.take(rows[at : at + length], axis=0)[:, :width] for at in starts)
        step = 1 if rows[0] <= rows[-1] else -1
        if (rows[1:] - rows[:-1] == step).all():
            in_place = self._sums[rows[0] :: step, :width][: len(rows)]
            return (in_place[at : at + length] for at in starts)
        return (self._sums[rows[at : at + length], :width] for at in starts)

    def times(self, other: Series, index: int) -> Coefficient:
        """One coefficient of the product, in those of our columns that have it."""
        width, product = self._width(index), {}
        for state, lefts, rights in self._terms(other, index) if width else ():
            self._budget.spend(2 * _WORK_OF_A_CALL + len(lefts) * width / _FLOATS_OF_UNIT_WORK)
            least = product[state] = np.full(width, np.inf)
            for left, right in zip(self._chunks(lefts, width), other._chunks(rights, width)):
                np.minimum(least, _least_in_each_column(left + right), out=least)
        return product

    def best_factors(
        self, other: Series, column: int, cells: set[Cell], slack: float | None
    ) -> tuple[set[Cell], set[Cell]]:
        """The cells of the two factors that give some cells of the product their least sums.

        All those within the slack are returned, or with None just one pair for each cell.
        """
        place = int(np.searchsorted(self.columns, column))
        ours: set[Cell] = set()
        theirs: set[Cell] = set()
        for state, index in cells:
            [(_, lefts, rights)] = self._terms(other, index, state)
            sums = self._sums[lefts, place] + other._sums[rights, place]
            best = [offset for _, offset in near_the_least([sums], slack)]
            self._budget.spend(3 * len(best) + _WORK_OF_A_CALL)
            ours.update(map(self._cells.__getitem__, lefts[best].tolist()))
            theirs.update(map(other._cells.__getitem__, rights[best].tolist()))
        return ours, theirs


def near_the_least(arrays: list[Floats], slack: float | None) -> list[tuple[int, int]]:
    """The places (array, offset) within a slack of the least number. With None, just the least."""
    minima = [float(array.min()) for array in arrays]
    if slack is None:
        best = minima.index(min(minima))
        return [(best, int(arrays[best].argmin()))]
    bound = min(minima) + slack
    return [
        (number, offset)
        for number, array in enumerate(arrays)
        if minima[number] <= bound
        for offset in np.flatnonzero(array <= bound).tolist()
    ]
