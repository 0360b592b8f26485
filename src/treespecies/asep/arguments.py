"""Numbers on their way in: exact rates, orders and digits."""

from __future__ import annotations

import math
import numbers
import re
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from treespecies.asep import limits
from treespecies.errors import InputError
from treespecies.numerals import scientific, whole_number
from treespecies.weights.functions import is_sympy

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Number: TypeAlias = int | float | Fraction | Decimal | str
Numbers: TypeAlias = "list[Any] | tuple[Any, ...] | range | NDArray[Any]"
Floats: TypeAlias = "NDArray[np.float64]"
Item = TypeVar("Item")

_EXPONENT = re.compile(r"[eE][-+]?([0-9_]+)")


def exact_number(value: Any, name: str) -> Fraction:
    """Read 1/2, "0.5", "5e-1" or 0.5. A float means the decimal that it prints as."""
    if is_sympy(value) and value.is_Number and not value.is_Rational:
        value = str(value)
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number such as 1/2 or 0.5, not {value!r:.40}")
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
        limits.RATE_DIGITS.check(max(abs(number.numerator), number.denominator).bit_length() // 4)
        return number
    text = str(value).replace("\N{MINUS SIGN}", "-").strip()
    limits.RATE_DIGITS.check(len(text))
    if exponent := _EXPONENT.search(text):
        limits.RATE_DIGITS.check(int(exponent[1].replace("_", "") or 0))
    try:
        return Fraction(re.sub(r"\s*/\s*", "/", text))
    except (ValueError, ZeroDivisionError):
        hint = "use a decimal point, as in 0.5" if "," in text else "write it like 1/2, 0.5 or 5e-1"
        raise InputError(f"{name} is {text!r:.40}, which is not a finite number; {hint}") from None


def is_symbolic(value: Any) -> bool:
    return is_sympy(value) and not value.is_Number


def number_or_symbol(value: Any, name: str) -> Any:
    return value if is_symbolic(value) else exact_number(value, name)


def rate(value: Any, name: str) -> Any:
    value = number_or_symbol(value, name)
    if value.is_nonnegative is False if is_symbolic(value) else value < 0:
        raise InputError(f"the rate {name} must not be negative, and it is {value}")
    return value


def checked_order(order: Any, least: int = 1) -> int:
    limits.ORDER.check(order := whole_number(order, "the order", least))
    return int(order)


def checked_digits(digits: Any) -> int:
    limits.DIGITS.check(digits := whole_number(digits, "digits", 1))
    return int(digits)


def checked_gamma(value: Any) -> Fraction:
    gamma = exact_number(value, "gamma")
    limits.GAMMA.check(math.ceil(abs(gamma)))
    return gamma


def checked_current(value: Any) -> Fraction:
    current = exact_number(value, "the current")
    if abs(current) > sys.float_info.max:
        raise InputError(f"the current {scientific(current, 3)} is too large for a float")
    return current


def check_choice(value: Any, name: str, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; not {value!r:.40}")


def flattened(
    values: Any, read: Callable[[Any], Item], dtype: type = float
) -> tuple[list[Item], Callable[[Sequence[Any]], Any]]:
    """Read a number or an array. The function returned gives results the same shape."""
    if not (isinstance(values, list | tuple | range) or getattr(values, "shape", ()) != ()):
        is_boxed = hasattr(values, "__array__") and not isinstance(values, numbers.Number)
        return [read(values[()] if is_boxed else values)], lambda results: results[0]
    import numpy as np

    # As objects, texts and Fractions stay exact.
    array = np.asanyarray(values, None if hasattr(values, "__array__") else object)
    items = [read(value) for value in array.ravel()]
    return items, lambda results: np.array(results, dtype).reshape(array.shape)
