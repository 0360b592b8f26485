"""The crossover functions h_r(Phi) of section 7.4, without their nested integrals.

In the scaling limit eta is a Gaussian. On the unit circle, t = exp(i theta) with theta rescaled,
products are pointwise, and X is the identity plus a convolution with the Fourier transform of
coth(Phi |u|) - 1, which is -(2 / Phi) Re digamma(1 + i theta / (2 Phi)) up to a constant that plays
the part of lambda. All is analytic in a strip, so the trapezoidal rule converges geometrically.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, overload

import flint
import mpmath

from treespecies.asep import limits
from treespecies.asep.arguments import (
    Number,
    Numbers,
    checked_digits,
    checked_order,
    exact_number,
    flattened,
)
from treespecies.asep.cumulants.recurrence import derivatives, tree_sums
from treespecies.asep.rounding import binary_fraction, settled, to_float
from treespecies.errors import InputError, PrecisionError
from treespecies.numerals import from_flint, to_flint
from treespecies.precision import flint_precision

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import NDArray

_ATTEMPTS = 5


def _fixed_point(ball: Any, bits: int) -> int:
    if not ball.rad() * 2**bits < 1:
        raise PrecisionError("another thread lowered flint's precision during this computation")
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa << exponent + bits if exponent + bits >= 0 else mantissa >> -exponent - bits


class _GridSpace:
    """Even functions of theta, as fixed-point integers at theta = 0, step, 2 step, ..."""

    def __init__(self, phi: Fraction, order: int, bits: int) -> None:
        accuracy = bits * math.log(2)
        strip = min(2 * phi, Fraction(math.sqrt(2 * accuracy / order)))
        step = Fraction(2 * math.pi / (accuracy + order * float(strip) ** 2 / 2)) * strip
        points = math.ceil(Fraction(math.sqrt(2 * accuracy)) / step)
        limits.CROSSOVER_WORK.check(points * bits * order)
        self._bits = bits
        self._context = mpmath.MPContext()
        self._context.prec = 2 * bits
        self._measure = self._context.mpf(step.numerator) / step.denominator / 2 / self._context.pi
        # The digamma function needs flint's global precision, which is restored on the way out.
        with flint_precision(bits + 40):
            width, spacing = flint.arb(to_flint(phi)), flint.arb(to_flint(step))
            squares = [(spacing * j) ** 2 for j in range(points)]
            gaussian = [(-square / 2).exp() for square in squares]
            self.eta = self._array(gaussian)
            self._curvature = self._array([(1 - s) * g for s, g in zip(squares, gaussian)])
            factor, euler = -spacing / (width * flint.arb.pi()), flint.arb.const_euler()
            kernel = self._array(
                [
                    factor * (flint.acb(1, spacing * j / (2 * width)).digamma().real + euler)
                    for j in range(2 * points - 1)
                ]
            )
        self._kernel = flint.fmpz_poly([*kernel[points - 1 : 0 : -1], *kernel])
        self.one = self.eta * 0 + (1 << bits)

    def _array(self, balls: list[Any]) -> Any:
        import numpy as np

        return np.array([_fixed_point(ball, self._bits) for ball in balls], dtype=object)

    def combine(self, products: Sequence[tuple[int, Any, Any]], divisor: int, room: int) -> Any:
        return sum(sign * left * right for sign, left, right in products) // (divisor << self._bits)

    def apply_x(self, element: Any) -> Any:
        last = len(element) - 1
        smoothed = flint.fmpz_poly([*element[:0:-1], *element]).mul_low(self._kernel, 3 * last + 1)
        return element + [int(smoothed[2 * last + j]) >> self._bits for j in range(last + 1)]

    def moments(self, element: Any) -> tuple[Any, Any]:
        plain, squared = (
            self._context.ldexp(2 * weights.dot(element) - weights[0] * element[0], -2 * self._bits)
            for weights in (self.eta, self._curvature)
        )
        return plain * self._measure, squared * self._measure


def _on_a_grid(phi: Fraction, order: int, bits: int) -> list[Fraction]:
    plain, squared = tree_sums(_GridSpace(phi, order, bits), order)
    values = derivatives([-2 * term for term in plain], [2 * term for term in squared])
    return [binary_fraction(value._mpf_) for value in values[1:]]


def _lee_kim(order: int, bits: int) -> list[Fraction]:
    """h_r at Phi = infinity, from the series of section 6.3."""
    context = mpmath.MPContext()
    context.prec = bits
    norm, sizes = context.sqrt(2 * context.pi), range(1, order + 1)
    gamma = [-1 / (k * context.sqrt(k) * norm) for k in sizes]
    values = derivatives(gamma, [-term * (k - 1) / k for k, term in zip(sizes, gamma)])
    return [binary_fraction(value._mpf_) for value in values[1:]]


@lru_cache(maxsize=256)
def crossover_values(order: int, phi: Fraction | None, digits: int) -> tuple[Fraction, ...]:
    """Values that round like h_2, h_3, ..., once two precisions agree. None is infinity."""
    weakness = math.ceil(1 / phi).bit_length() - 1 if phi else 0
    bits = int(3.33 * digits) + 24 + (order - 1) * (2 * weakness + 4)
    earlier: list[Fraction] = []
    for _ in range(_ATTEMPTS):
        values = _on_a_grid(phi, order, bits) if phi else _lee_kim(order, bits)
        if earlier and all(settled(a, 2 * b - a, digits) for a, b in zip(earlier, values)):
            return tuple(values)
        earlier, bits = values, bits + 16 + bits // 16
    raise PrecisionError(f"h_r({phi}) did not settle to {digits} digits")


def _checked_phi(phi: Any) -> Fraction | None:
    if str(phi).lower().lstrip("+") in ("inf", "infinity", "oo"):
        return None
    if (width := exact_number(phi, "phi")) <= 0:
        raise InputError(f"phi must be positive, and it is {phi}")
    return width


@overload
def crossover(order: int, phi: Number, digits: int = ...) -> sympy.Float: ...
@overload
def crossover(order: int, phi: Numbers, digits: int = ...) -> NDArray[np.object_]: ...
def crossover(order: int, phi: Number | Numbers, digits: int = 15) -> Any:
    """Return the crossover function h_r(Phi) of section 7.4.

    For 1 - x ~ 2 Phi / sqrt(L rho (1 - rho)), the cumulant E_r approaches
    (p - q) h_r(Phi) (rho (1 - rho))^((r + 1) / 2) L^(3 (r - 1) / 2).

    Parameters
    ----------
    order : int
        The r of h_r, at least 2.
    phi : number or array_like
        Positive, up to `math.inf`.
    digits : int, default 15
        The number of correct digits.

    Returns
    -------
    sympy.Float or numpy.ndarray
        An array holds sympy Floats; ``astype(float)`` converts them.

    Raises
    ------
    InputError
        If phi is not positive, or so small that the work is past a limit.
    PrecisionError
        If the digits do not settle.

    Examples
    --------
    >>> asep.crossover(2, [1, "inf"], digits=4).tolist()
    [1.298, 0.8862]
    """
    order, digits = checked_order(order, 2), checked_digits(digits)
    widths, shaped = flattened(phi, _checked_phi, object)
    # Neighbouring orders share one run.
    shared = 4 if order <= 4 else max(order, 10)
    values = (crossover_values(shared, width, digits)[order - 2] for width in widths)
    return shaped([to_float(value, digits) for value in values])


def small_phi_slope(order: int) -> Fraction:
    """Return the paper's conjecture for the limit of h_r(Phi) / Phi^(r - 1) at Phi = 0.

    Parameters
    ----------
    order : int
        The r of h_r, at least 3.

    Returns
    -------
    fractions.Fraction
        2^(r - 1) B_(2 r - 2) / (r - 1)!, with the Bernoulli numbers B.

    Examples
    --------
    >>> asep.small_phi_slope(3)
    Fraction(-1, 15)
    """
    order = checked_order(order, 3)
    bernoulli = from_flint(flint.fmpq.bernoulli(2 * order - 2))
    return bernoulli * (1 << order - 1) / math.factorial(order - 1)
