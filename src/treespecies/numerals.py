"""Exact numbers of any length: checked, reduced and printed.

Python's own algorithms are quadratic and refuse long decimal strings, so long numbers go through
flint, which is imported only then.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple, cast

from treespecies.errors import InputError

# Under 640 digits, the lowest setting of sys.set_int_max_str_digits.
_SHORT_BITS = 2000


def full_text(value: int | Fraction) -> str:
    """Return all the digits of an integer or a fraction, whatever the interpreter's limit."""
    if value.denominator != 1:
        return f"{full_text(value.numerator)}/{full_text(value.denominator)}"
    if value.numerator.bit_length() < _SHORT_BITS:
        return str(value.numerator)
    import flint

    return str(flint.fmpz(value.numerator))


def decimal_exponent(value: Fraction) -> int:
    """Return floor(log10 |value|) of a non-zero value."""
    exponent = math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator)) + 1
    while abs(value) < Fraction(10) ** exponent:
        exponent -= 1
    return exponent


def scientific(value: int | Fraction, digits: int) -> str:
    """Return the value rounded to so many significant digits, as in -1.25e+34."""
    if not value:
        return "0"
    exponent = decimal_exponent(Fraction(value))
    numerator, denominator = abs(value.numerator), value.denominator
    shift = digits - 1 - exponent
    numerator, denominator = numerator * 10 ** max(shift, 0), denominator * 10 ** max(-shift, 0)
    mantissa, remainder = divmod(numerator, denominator)
    if 2 * remainder + mantissa % 2 > denominator:  # ties go to even
        mantissa += 1
    text = full_text(mantissa)
    exponent += len(text) - digits
    point = f".{text[1:digits]}" if digits > 1 else ""
    return f"{'-' if value < 0 else ''}{text[0]}{point}e{exponent:+d}"


def brief(value: int) -> str:
    """Return an integer for a message: in full if it is short, else its magnitude."""
    if abs(value) < 10**18:
        return f"{value:,}"
    return f"about {'-' if value < 0 else ''}10^{round(math.log10(abs(value)))}"


def whole_number(value: Any, name: str, minimum: int = 0) -> int:
    """Return an argument as an int, or say what is wrong with it."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__} {value!r:.40}")
    number = operator.index(value)
    if number < minimum:
        raise InputError(f"{name} must be at least {minimum}, not {brief(number)}")
    return number


def factorial(number: int) -> int:
    if number < 2000:
        return math.factorial(number)
    import flint

    return int(flint.fmpz.fac_ui(number))


def product(factors: Iterable[int]) -> int:
    """Multiply integers in a balanced tree, so that long products stay nearly linear."""
    level: list[Any] = list(factors)
    if sum(map(int.bit_length, level)) < 20_000:
        return int(math.prod(level))
    import flint

    level = [flint.fmpz(factor) for factor in level]
    while len(level) > 1:
        level = [math.prod(level[start : start + 2]) for start in range(0, len(level), 2)]
    return int(level[0])


@numbers.Rational.register
class _Coprime(NamedTuple):
    """Fraction copies the terms of a Rational without reducing them again."""

    numerator: int
    denominator: int


def from_flint(value: Any) -> Fraction:
    """Return flint's fmpq as a Fraction."""
    return Fraction(cast(Fraction, _Coprime(int(value.p), int(value.q))))


def to_flint(value: int | Fraction) -> Any:
    """Return an integer or a Fraction as flint's fmpq."""
    import flint

    return flint.fmpq(value.numerator, value.denominator)


def ratio(numerator: int, denominator: int) -> Fraction:
    if min(numerator.bit_length(), denominator.bit_length()) < 20_000:
        return Fraction(numerator, denominator)
    import flint

    return from_flint(flint.fmpq(numerator, denominator))
