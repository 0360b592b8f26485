"""The "series" route: the recurrence on Laurent polynomials with rational coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any, NamedTuple

import flint

from treespecies.asep.cumulants.recurrence import reduced_cumulants, tree_sums
from treespecies.asep.filling import Filling, Xi
from treespecies.numerals import from_flint
from treespecies.progress import Progress


class Laurent(NamedTuple):
    """t^low * numerator(t) / denominator."""

    low: int
    numerator: Any
    denominator: Any


class ExactSpace:
    """Holds eta times binomial(L, n), and drops the terms that cannot return to t^0 in time."""

    def __init__(self, filling: Filling, xi: Xi, order: int, spare_room: int = 0) -> None:
        self._filling, self._xi, self._order, self._spare = filling, xi, order, spare_room
        window = filling.window(1, order - 1 + spare_room)
        self.one = Laurent(0, flint.fmpz_poly([1]), flint.fmpz(1))
        self.eta = Laurent(window.start, flint.fmpz_poly(filling.binomials(window)), flint.fmpz(1))

    def combine(
        self, products: Sequence[tuple[int, Laurent, Laurent]], divisor: int, room: int
    ) -> Laurent:
        window = self._filling.window(self._order, room + self._spare)
        low = max(window.start, min(left.low + right.low for _, left, right in products))
        denominators = [left.denominator * right.denominator for _, left, right in products]
        common = reduce(flint.fmpz.lcm, denominators)
        total = flint.fmpz_poly()
        for (sign, left, right), denominator in zip(products, denominators):
            offset = left.low + right.low
            product = left.numerator.mul_low(right.numerator, max(window.stop - offset, 0))
            product = product.right_shift(max(low - offset, 0)).left_shift(max(offset - low, 0))
            total += product * (sign * common // denominator)
        return Laurent(low, total, common * divisor)

    def apply_x(self, element: Laurent) -> Laurent:
        # Since P and Q are polynomials, 1 - x^z divides out beyond their degrees. Cancelling it
        # term by term keeps the common denominator many times shorter.
        terms = [
            flint.fmpq(term * (xi := self._xi(abs(z))).numerator, xi.denominator)
            for z, term in enumerate(element.numerator.coeffs(), element.low)
        ]
        common = reduce(flint.fmpz.lcm, (term.q for term in terms), flint.fmpz(1))
        numerator = flint.fmpz_poly([term.p * (common // term.q) for term in terms])
        return Laurent(element.low, numerator, element.denominator * common)

    def moments(self, element: Laurent) -> tuple[Any, Any]:
        arguments = range(self.eta.low, self.eta.low + self.eta.numerator.length())
        terms = [
            value * element.numerator[-z - element.low] if -z >= element.low else 0
            for z, value in zip(arguments, self.eta.numerator.coeffs())
        ]
        second = sum(map(mul, terms, (z * z for z in arguments)))
        return flint.fmpq(sum(terms), element.denominator), flint.fmpq(second, element.denominator)


def series_route(filling: Filling, xi: Xi, order: int, progress: Progress) -> list[Fraction]:
    """Return E_k / (p - q) for k from 2."""
    sums = tree_sums(ExactSpace(filling, xi, order), order, progress)
    return [from_flint(value) for value in reduced_cumulants(filling.sites, *sums)]
