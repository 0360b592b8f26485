"""Exact numbers of any length: checked, reduced and printed.

Python's own algorithms are quadratic and refuse long decimal strings, so long numbers go through
flint, which is imported only then.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from treespecies.errors import InputError

# Under 640 digits, the lowest setting of sys.set_int_max_str_digits.
_SHORT_BITS = 2000
_Value = TypeVar("_Value")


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
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be one integer, not {value!r:.40}") from None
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


class LongFraction(Fraction):
    """A Fraction that prints however long it is, as do the results of arithmetic with it."""

    __slots__ = ()

    def __str__(self) -> str:
        return full_text(self)

    def __repr__(self) -> str:
        return f"Fraction({full_text(self.numerator)}, {full_text(self.denominator)})"

    def __format__(self, specification: str, /) -> str:
        return super().__format__(specification) if specification else str(self)


def printable(value: _Value) -> _Value:
    """Return a long Fraction as a LongFraction, and anything else as it is."""
    if isinstance(value, Fraction):
        bits = max(value.numerator.bit_length(), value.denominator.bit_length())
        if bits >= _SHORT_BITS:
            return cast(_Value, LongFraction(value))
    return value


def _staying_printable(name: str) -> Callable[..., Any]:
    operation = getattr(Fraction, name)
    return wraps(operation)(lambda *operands: printable(operation(*operands)))


for _name in ("add", "sub", "mul", "truediv", "mod", "pow"):
    setattr(LongFraction, f"__{_name}__", _staying_printable(f"__{_name}__"))
    setattr(LongFraction, f"__r{_name}__", _staying_printable(f"__r{_name}__"))
for _name in ("__neg__", "__pos__", "__abs__"):
    setattr(LongFraction, _name, _staying_printable(_name))


def from_flint(value: Any) -> Fraction:
    """Return flint's fmpq as a Fraction."""
    return printable(Fraction(cast(Fraction, _Coprime(int(value.p), int(value.q)))))


def to_flint(value: int | Fraction) -> Any:
    """Return an integer or a Fraction as flint's fmpq."""
    import flint

    return flint.fmpq(value.numerator, value.denominator)


def ratio(numerator: int, denominator: int) -> Fraction:
    if min(numerator.bit_length(), denominator.bit_length()) < 20_000:
        return printable(Fraction(numerator, denominator))
    import flint

    return from_flint(flint.fmpq(numerator, denominator))
