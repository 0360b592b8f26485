"""Cumulants of large rings to given digits: the recurrence on polynomials with error bounds.

A polynomial is kept to a fixed number of bits below its largest coefficient, with a proved bound
on the sum of the errors of all its coefficients. Tails round to zero and enter that bound, so the
window follows from the precision. All of it is integer arithmetic: no global precision is involved.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple

import flint
from mpmath.ctx_iv import MPIntervalContext

from treespecies.asep import limits
from treespecies.asep.cumulants.recurrence import reduced_cumulants, tree_sums
from treespecies.asep.filling import Filling
from treespecies.asep.rounding import binary_fraction, settled
from treespecies.progress import Progress

_ATTEMPTS = 6


class Ball(NamedTuple):
    """2^exponent * (t^low * middle(t) + e(t)), where the |coefficients| of e sum to <= error."""

    low: int
    middle: Any
    exponent: int
    error: int
    norm: int
    """The sum of the |coefficients| of the middle."""


def _rounded(low: int, terms: list[Any], exponent: int, error: int, bits: int) -> Ball:
    shift = max(map(abs, terms), default=0).bit_length() - bits
    if shift > 0:
        half = flint.fmpz(1) << (shift - 1)
        terms = [(term + half) >> shift for term in terms]
        exponent, error = exponent + shift, (error >> shift) + 1 + len(terms)
    start = next((place for place, term in enumerate(terms) if term), 0)
    middle = flint.fmpz_poly(terms[start:])
    return Ball(low + start, middle, exponent, error, int(sum(map(abs, terms))))


def _product_error(left: Ball, right: Ball) -> int:
    return left.norm * right.error + left.error * (right.norm + right.error)


class BallSpace:
    """Holds eta tilted by (n / (L - n))^z, so that it peaks at 0. The tilt cancels in moments."""

    def __init__(self, filling: Filling, x: Fraction, bits: int) -> None:
        self._x, self._bits = x, bits
        self._intervals = MPIntervalContext()
        self._intervals.prec = 2 * bits
        self._xi: list[int] = []
        self.one = Ball(0, flint.fmpz_poly([1]), 0, 0, 1)
        sites, fine = filling.sites, bits + 4 * filling.sites.bit_length() + 4
        right = _falling_side(filling.particles, filling.holes, fine)
        left = _falling_side(filling.holes, filling.particles, fine)
        terms, low = left[:0:-1] + right, 1 - len(left)
        # Each of the L + 1 terms, also one that is left out, is off by at most one unit per step.
        error = (sites + 1) * len(terms)
        self.eta = _rounded(low, terms, -fine, error, bits)
        squared = [term * z * z for z, term in enumerate(terms, low)]
        self._eta_squared = _rounded(low, squared, -fine, error * sites**2, bits)

    def combine(self, products: Sequence[tuple[int, Ball, Ball]], divisor: int, room: int) -> Ball:
        low = min(left.low + right.low for _, left, right in products)
        exponent = min(left.exponent + right.exponent for _, left, right in products)
        total, error = flint.fmpz_poly(), 0
        for sign, left, right in products:
            shift = left.exponent + right.exponent - exponent
            product = left.middle * right.middle * (sign << shift)
            total += product.left_shift(left.low + right.low - low)
            error += _product_error(left, right) << shift
        terms = total.coeffs()
        if divisor > 1:
            terms = [term // divisor for term in terms]
            error = error // divisor + 1 + len(terms)
        return _rounded(low, terms, exponent, error, self._bits)

    def _xi_up_to(self, reach: int) -> list[int]:
        """xi(0), xi(1), ... with lambda = 1, times 2^bits and each within 2 units."""
        if len(self._xi) <= reach:
            x, count = self._x, 2 * reach + 2
            # x^j is off by at most j units, which xi magnifies by at most 4 / (1 - x)^2.
            guard = count.bit_length() + 2 * math.ceil(1 / (1 - x)).bit_length() + 3
            power = unit = 1 << (self._bits + guard)
            self._xi = [1 << self._bits]
            for _ in range(count):
                power = power * x.numerator // x.denominator
                self._xi.append(((unit + power) << self._bits) // (unit - power))
        return self._xi

    def apply_x(self, element: Ball) -> Ball:
        terms = element.middle.coeffs()
        xi = self._xi_up_to(max(-element.low, element.low + len(terms), 1))
        terms = [term * xi[abs(z)] for z, term in enumerate(terms, element.low)]
        error = element.error * (xi[1] + 2) + 2 * element.norm
        return _rounded(element.low, terms, element.exponent - self._bits, error, self._bits)

    def moments(self, element: Ball) -> tuple[Any, Any]:
        return self._constant_term(self.eta, element), self._constant_term(
            self._eta_squared, element
        )

    def _constant_term(self, weights: Ball, element: Ball) -> Any:
        places = range(-weights.low - element.low, -1, -1)
        middle = int(
            sum(map(mul, weights.middle.coeffs(), map(element.middle.__getitem__, places)))
        )
        error = _product_error(weights, element)
        scale = self._intervals.mpf(2) ** (weights.exponent + element.exponent)
        return self._intervals.mpf([middle - error, middle + error]) * scale


def _falling_side(particles: int, holes: int, bits: int) -> list[int]:
    """The tilted eta at z = 0, 1, ... times 2^bits, until it vanishes. No ratio exceeds 1."""
    values, z = [1 << bits], 0
    while values[-1]:
        values.append(values[-1] * ((holes - z) * particles) // ((particles + z + 1) * holes))
        z += 1
    return values


def _first_precision(filling: Filling, x: Fraction, order: int, digits: int) -> int:
    """Guess the bits that cancellation will take. A poor guess costs time only."""
    steepness = math.ceil((1 + x) / (1 - x)).bit_length()
    width = math.log2(1 + filling.variance) / 2
    weakness = max(steepness - width, 0)
    per_order = 4 + steepness + min(weakness, width)
    return int(3.33 * digits + 40 + width + (order - 1) * per_order + 2 * max(weakness - width, 0))


def enclosed_route(
    filling: Filling, p: Fraction, q: Fraction, order: int, digits: int, progress: Progress
) -> list[Fraction] | None:
    """Return values that round like E_2, E_3, ..., or None if no precision parts one from 0."""
    x = min(p, q) / max(p, q)
    bits = _first_precision(filling, x, order, digits)
    for _ in range(_ATTEMPTS):
        terms = min(order * filling.sites, 2 * math.sqrt(1.4 * bits * order * filling.variance))
        # Products need room for several more polynomials, and each integer has its overhead.
        limits.DIGITS_WORK.check(int((order + 6) * terms * (bits + 300)))
        sums = tree_sums(BallSpace(filling, x, bits), order, progress)
        reduced = reduced_cumulants(filling.sites, *sums)
        # Swapping the rates reverses the current.
        bounds = [
            [binary_fraction(end) * abs(p - q) * (1 if p > q else -1) ** k for end in value._mpi_]
            for k, value in enumerate(reduced, 2)
        ]
        if all(settled(low, high, digits) for low, high in bounds):
            return [(low + high) / 2 for low, high in bounds]
        bits = bits * 3 // 2 + 32
    return None
