"""Distributions as flint's dense polynomials, for sums that lie close together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import flint

from treespecies.counting.arithmetic.sums import Distributions
from treespecies.counting.budget import Budget

# So many bytes of a product of polynomials cost one step. Fractions cost more than integers.
_BYTES_IN_A_STEP, _BYTES_OF_FRACTIONS_IN_A_STEP = 14, 6
_STEPS_OF_A_CALL = 15


@dataclass(frozen=True, slots=True)
class Polynomial:
    """The coefficient of y^k in `coefficients` counts the things with the sum `lowest` + k."""

    lowest: int
    coefficients: flint.fmpz_poly | flint.fmpq_poly

    def __bool__(self) -> bool:
        return not self.coefficients.is_zero()

    @property
    def highest(self) -> int:
        return int(self.lowest + self.coefficients.degree())


class Polynomials(Distributions[Polynomial]):
    """The generating polynomial of the sums."""

    def __init__(self, budget: Budget, unit: int) -> None:
        """Masses are fractions here, which are far shorter than multiples of 1 / unit."""
        self._budget, self._unit = budget, unit
        self._type = flint.fmpz_poly if unit == 1 else flint.fmpq_poly
        self.zero, self.one = Polynomial(0, self._type()), Polynomial(0, self._type([1]))

    def total(self, entries: Iterable[Polynomial]) -> Polynomial:
        total = self.zero
        for entry in entries:
            if not total or not entry:
                total = total or entry
                continue
            low, high = (total, entry) if total.lowest <= entry.lowest else (entry, total)
            raised = high.coefficients.left_shift(high.lowest - low.lowest)
            total = Polynomial(low.lowest, low.coefficients + raised)
        return total

    def sum_of_products(
        self, lefts: Sequence[Polynomial], rights: Sequence[Polynomial]
    ) -> Polynomial:
        total = self.total(
            Polynomial(left.lowest + right.lowest, left.coefficients * right.coefficients)
            for left, right in zip(lefts, rights)
        )
        self._note_products(len(lefts), total)
        return total

    def _note_products(self, products: int, result: Polynomial) -> None:
        """Charge so many products, each about as long as this result."""
        bytes_in_a_step = _BYTES_IN_A_STEP if self._unit == 1 else _BYTES_OF_FRACTIONS_IN_A_STEP
        self._budget.spend(products * (_STEPS_OF_A_CALL + self.memory(result) / bytes_in_a_step))

    def repeated(self, entry: Polynomial, copies: int) -> Polynomial:
        if copies == 1:
            return entry
        own = entry.coefficients
        # flint inflates only polynomials of integers.
        if self._unit == 1:
            return Polynomial(entry.lowest * copies, own.inflate(copies))
        return Polynomial(
            entry.lowest * copies, self._type(own.numer().inflate(copies), own.denom())
        )

    def scaled(self, entry: Polynomial, factor: int) -> Polynomial:
        return Polynomial(entry.lowest, entry.coefficients * factor)

    def divided(self, entry: Polynomial, divisor: int) -> Polynomial:
        return Polynomial(entry.lowest, entry.coefficients / divisor)

    def shifted(self, entry: Polynomial, term: int) -> Polynomial:
        return Polynomial(entry.lowest + term, entry.coefficients)

    def memory(self, entry: Polynomial) -> int:
        whole = entry.coefficients if self._unit == 1 else entry.coefficients.numer()
        return int(100 + whole.length() * (8 + whole.height_bits() // 8))

    def counts(self, entry: Polynomial) -> dict[int, int]:
        numbers = enumerate((entry.coefficients * self._unit).coeffs(), entry.lowest)
        return {value: int(number) for value, number in numbers if number}

    def of_counts(self, counts: Mapping[int, int]) -> Polynomial:
        if not counts:
            return self.zero
        values = range(min(counts), max(counts) + 1)
        return Polynomial(values.start, self._type([counts.get(value, 0) for value in values]))

    def count(self, entry: Polynomial, demand: Polynomial) -> int:
        demand = self.within(demand, entry)
        self._note_products(2, demand)
        constant = -entry.lowest - demand.lowest
        return int((entry.coefficients * demand.coefficients)[constant]) if demand else 0

    def within(self, demand: Polynomial, entry: Polynomial) -> Polynomial:
        lowest, highest = max(demand.lowest, -entry.highest), min(demand.highest, -entry.lowest)
        if lowest > highest:
            return self.zero
        kept = demand.coefficients.truncate(highest - demand.lowest + 1)
        return Polynomial(lowest, kept.right_shift(lowest - demand.lowest))

    def only_sum(self, entry: Polynomial) -> int | None:
        lower_terms = entry.coefficients.truncate(entry.coefficients.degree())
        return entry.highest if lower_terms.is_zero() else None
