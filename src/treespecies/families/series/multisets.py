"""Count multisets by weight, and by their number of members.

The multisets of any number of members follow from n F[n] = sum of pointed[k] F[n - k], where
pointed[k] is the sum of d members[d] over the divisors d of k. Those of exactly k members follow
from Newton's identity, k H_k(x) = sum of members(x^i) H_(k-i)(x).

The terms with repeats (d < k, and i > 1) are what makes equal members indistinguishable. Without
them, the same sums give the mass, in which a multiset counts 1 / (its automorphisms). Masses are
kept as whole multiples of 1 / unit.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from treespecies.families.series.products import SHORT_SERIES, OnlineProduct
from treespecies.rules.numbers import NumberSet


class MultisetCounts:
    def __init__(
        self,
        length: int,
        next_member: Callable[[MultisetCounts, int], Any],
        settled: int = 0,
        is_open: bool = True,
        unit: int | None = None,
    ) -> None:
        """Solve for members whose count depends on the multisets of lighter members.

        Multisets with fewer than `settled` members are counted by their number, and if `is_open`
        those of any number too. A `unit` asks for masses.
        """
        one: Any = unit or 1
        if length > SHORT_SERIES:
            import flint

            one = flint.fmpz(one)
        zeros = [0 * one] * (length - 1)
        self.members: list[Any] = [0, *zeros]
        self.pointed: list[Any] = [0, *zeros]
        self.totals: list[Any] = [one, *zeros]
        self._exactly = [[one, *zeros], self.members, *([0, *zeros] for _ in range(2, settled))]
        self._solve(next_member, is_open, unit)
        for row in (self.pointed, self.totals, *self._exactly):
            row[:] = map(int, row)

    def _solve(
        self, next_member: Callable[[MultisetCounts, int], Any], is_open: bool, unit: int | None
    ) -> None:
        members, pointed, totals, exactly = self.members, self.pointed, self.totals, self._exactly
        length, scale = len(members), unit or 1
        whole = OnlineProduct(pointed, totals)
        products = {
            k: [OnlineProduct(members, exactly[k - i], i) for i in range(1, 2 if unit else k)]
            for k in range(2, len(exactly))
        }
        for n in range(1, length):
            # The members of weight n are still 0. They add only to the multisets of one member.
            for k, parts in products.items():
                all_equal = 0 if unit or n % k else members[n // k]
                exactly[k][n] = (sum(part.term(n) for part in parts) + all_equal) // (k * scale)
            if is_open:
                totals[n] = whole.term(n) // (n * scale)
            members[n] += next_member(self, n)
            if is_open:
                totals[n] += members[n]
                share = n * members[n]
                for multiple in range(n, n + 1 if unit else length, n):
                    pointed[multiple] += share

    def count(self, numbers: NumberSet, weight: int) -> Any:
        """The multisets of a weight whose number of members lies in a set."""
        rows = self._exactly[: numbers.settled]
        if numbers.is_open:
            missing = (row[weight] for k, row in enumerate(rows) if k not in numbers)
            return self.totals[weight] - sum(missing)
        return sum(rows[k][weight] for k in numbers)
