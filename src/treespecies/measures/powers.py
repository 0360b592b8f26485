"""The least sum of exactly k branches, for many k at once, in floats.

In the arithmetic of least sums, repeats play no part, so the groups of k branches are the k-th
power of the series of branches. Squaring finds that power in log k products. Each *column* of the
arrays here has a series and an exponent of its own: see min_plus.py.

A series is indexed by *excess*: the weight of a group, less its number of branches.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

import numpy as np

from treespecies.counting.arithmetic.base import Role
from treespecies.counting.arithmetic.vectors import Vectors
from treespecies.counting.budget import Budget
from treespecies.measures.min_plus import Cell, Coefficient, Flags, Floats, Integers, Series


class _Level:
    """The power k >> shift in each column: the square of the next, times the branches if odd."""

    def __init__(self, powers: Powers, shift: int) -> None:
        self.exponents = powers.exponents >> shift
        odd = np.flatnonzero((self.exponents > 1) & (self.exponents % 2 == 1))
        self.power = powers.series(np.flatnonzero(self.exponents))
        self.odd_squares, self.odd_branches = powers.series(odd), powers.series(odd)
        # Dealt out in turn by weight, branches make two halves that differ by at most one branch.
        # So no group needs a half that is heavier than this.
        branch = min(powers.heaviest_branch, powers.heaviest)
        self.most_excess = branch + (powers.heaviest - branch >> shift)


class Powers:
    """In each column, the groups of branches that a node of one degree stands on.

    Below the root those are one fewer than the degree, which is the column's exponent.
    """

    def __init__(
        self, rules: Vectors, degrees: Integers, heaviest: int, branch: int, budget: Budget
    ) -> None:
        """The degrees ascend. No group is above `heaviest`, and no branch above `branch`."""
        self._rules, self._degrees, self._budget = rules, degrees, budget
        self.exponents = np.maximum(degrees - 1, 0)
        self.heaviest, self.heaviest_branch = heaviest, branch
        shifts = range(max(int(self.exponents.max(initial=0)).bit_length(), 1))
        self._levels = [_Level(self, shift) for shift in shifts]
        self._last_branches = self.series(np.flatnonzero(self.exponents))
        self._at_root = self.series(np.flatnonzero(degrees))
        """The first level times the last branches."""

    def series(self, columns: Integers) -> Series:
        """An empty series. A column ends once it has no room to grow."""
        lengths = np.maximum(self.heaviest + 1 - self.exponents[columns], 0)
        return Series(columns, lengths, self._rules, self._budget)

    def _infinite(self) -> Floats:
        """The least sums of no groups at all."""
        return np.full(len(self.exponents), np.inf)

    def _times(self, left: Series, right: Series, excess: int, found: Coefficient) -> None:
        """Write one coefficient of a product over the columns of its factors."""
        for sums in found.values():
            sums[left.columns] = np.inf
        for state, sums in left.times(right, excess).items():
            found[state][left.columns[: len(sums)]] = sums

    def _of_one_branch(self, branches: Coefficient, columns: Flags) -> Coefficient:
        """The branches in some columns, and nothing in the others."""
        own = {state: np.where(columns, sums, np.inf) for state, sums in branches.items()}
        return defaultdict(self._infinite, own)

    def append(self, excess: int, branches: Coefficient) -> None:
        """Take the branches of the next excess, and find that coefficient of each power."""
        for level, higher in reversed(list(zip(self._levels, [*self._levels[1:], None]))):
            if excess > level.most_excess:
                continue
            power = self._of_one_branch(branches, level.exponents == 1)
            if higher:
                self._times(higher.power, higher.power, excess, power)
                level.odd_squares.append(excess, power)
                level.odd_branches.append(excess, branches)
                self._times(level.odd_squares, level.odd_branches, excess, power)
            level.power.append(excess, power)
        at_root = self._of_one_branch(branches, self._degrees == 1)
        self._last_branches.append(excess, branches)
        self._times(self._levels[0].power, self._last_branches, excess, at_root)
        self._at_root.append(excess, at_root)

    def groups(self, weight: int, role: Role) -> Coefficient:
        """In each column, the least sums of the groups of a weight."""
        is_root = role is Role.ROOT
        series = self._at_root if is_root else self._levels[0].power
        counts = self._degrees if is_root else self.exponents
        found: Coefficient = defaultdict(self._infinite)
        if not weight:
            found[self._rules.empty_state][counts == 0] = 0
        for state, columns, sums in series.along(weight - counts[series.columns]):
            found[state][columns] = sums
        return found

    def best_branches(
        self, role: Role, column: int, state: int, weight: int, slack: float | None
    ) -> set[Cell]:
        """The branches that occur in the best groups of a column, by their state and weight."""
        count = int((self._degrees if role is Role.ROOT else self.exponents)[column])
        cells, branches = {(state, weight - count)} if count else set(), set[Cell]()
        if role is Role.ROOT and count > 1:
            rests = self._levels[0].power
            cells, branches = rests.best_factors(self._last_branches, column, cells, slack)
        for level, higher in pairwise(self._levels):
            if (exponent := level.exponents[column]) < 2:
                break
            if exponent % 2:
                squares, odd = level.odd_squares, level.odd_branches
                cells, last = squares.best_factors(odd, column, cells, slack)
                branches |= last
            cells = set.union(*higher.power.best_factors(higher.power, column, cells, slack))
        return {(own, excess + 1) for own, excess in branches | cells}
