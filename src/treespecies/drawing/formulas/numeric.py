"""What a coefficient is, and exact and rounded numbers as lines of mathematics."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from treespecies.drawing.words import Run, runs_of
from treespecies.numerals import full_text, scientific

_FLOAT_DIGITS = 6
_LONGEST_EXACT = 10**60


class Coefficient(NamedTuple):
    """A sign, and a fraction of two lines of mathematics."""

    sign: int
    """1, -1, or 0 for a term that vanishes."""
    above: list[Run]
    """Empty for a plain 1."""
    below: list[Run]


def exact_coefficient(value: Fraction) -> Coefficient:
    sign, size = (value > 0) - (value < 0), abs(value)
    if max(size.numerator, size.denominator) >= _LONGEST_EXACT:
        return Coefficient(sign, [Run("(\N{ALMOST EQUAL TO} "), *rounded(size), Run(")")], [])
    above = [] if size == 1 else [Run(full_text(size.numerator))]
    return Coefficient(sign, above, [Run(str(size.denominator))] * (size.denominator > 1))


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
