"""The coefficient of a term, as a sign and a fraction of two lines of mathematics."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from treespecies.drawing.words import Run, runs_of
from treespecies.errors import InputError
from treespecies.numerals import full_text, scientific
from treespecies.weights.functions import is_sympy

_FLOAT_DIGITS = 6
_LONGEST_EXACT = 10**60


class Coefficient(NamedTuple):
    sign: int
    """1, -1, or 0 for a term that vanishes."""
    above: list[Run]
    """Empty for a plain 1."""
    below: list[Run]


def is_coefficient(value: object) -> bool:
    is_number = isinstance(value, numbers.Number) and not isinstance(value, bool)
    return is_number or (is_sympy(value) and getattr(value, "is_scalar", False))


def read_coefficient(value: Any) -> Coefficient:
    if isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
        sign, size = (exact > 0) - (exact < 0), abs(exact)
        if max(size.numerator, size.denominator) >= _LONGEST_EXACT:
            return Coefficient(sign, [Run("(\N{ALMOST EQUAL TO} "), *rounded(size), Run(")")], [])
        above = [] if size == 1 else [Run(full_text(size.numerator))]
        return Coefficient(sign, above, [Run(str(size.denominator))] * (size.denominator > 1))
    if isinstance(value, numbers.Real | Decimal) and not is_sympy(value):
        if value != value or abs(value) == math.inf:
            raise InputError(f"a coefficient must be finite, and one is {value}")
        # Through its text, since mpmath's numbers reach beyond floats.
        exact = Fraction(Decimal(str(value)))
        return Coefficient((exact > 0) - (exact < 0), rounded(abs(exact)), [])
    from treespecies.drawing.formulas.expressions import read_expression

    return read_expression(value)


def rounded(value: Fraction) -> list[Run]:
    """A number to six significant digits, with a power of ten where that is shorter."""
    if not value:
        return [Run("0")]
    text = scientific(value, _FLOAT_DIGITS)
    mantissa, exponent = text.split("e")
    if -5 < int(exponent) < _FLOAT_DIGITS:
        return runs_of(f"{float(text):.{_FLOAT_DIGITS}g}")
    mantissa = mantissa.rstrip("0").rstrip(".")
    return runs_of(f"{mantissa} \N{MULTIPLICATION SIGN} 10^{{{int(exponent)}}}")
