"""Working precision, and Floats whose digits are known."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import mpmath

from treespecies.numerals import scientific

if TYPE_CHECKING:
    import sympy


def logarithm(value: Fraction) -> Fraction:
    """Return the logarithm to 400 bits, also next to 1."""
    context = mpmath.MPContext()
    context.prec = 400 + value.denominator.bit_length()
    return binary_fraction(context.log(context.mpf(value.numerator) / value.denominator)._mpf_)


def to_float(value: Fraction, digits: int) -> sympy.Float:
    """Round to a sympy Float. Zero is exact, and sympy's Float(0) does not equal 0."""
    import sympy

    return sympy.Float(scientific(value, digits), digits) if value else sympy.S.Zero


def binary_fraction(raw: tuple[int, int, int, int]) -> Fraction:
    """Return the exact value of mpmath's (sign, mantissa, exponent, bits)."""
    sign, mantissa, exponent, _ = raw
    return int(-mantissa if sign else mantissa) * Fraction(2) ** int(exponent)


def settled(one: Fraction, other: Fraction, digits: int) -> bool:
    """Whether all values between two bounds round alike, or the bounds hug a tie."""
    if one * other <= 0:
        return False
    if abs(one - other) * 10 ** (digits + 20) < abs(one):
        return True
    return scientific(one, digits) == scientific(other, digits)
