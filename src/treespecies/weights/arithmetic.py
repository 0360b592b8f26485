"""One arithmetic for all the values of phi, eta and xi, and the way back to the user's type."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import flint

from treespecies.errors import InputError
from treespecies.numerals import from_flint, to_flint
from treespecies.weights.functions import is_sympy

Table = dict[int, Any]


class Arithmetic(NamedTuple):
    tables: list[Table]
    restore: Callable[[Any], Any]


def unify(tables: list[Table]) -> Arithmetic:
    """Turn real numbers, floats too, into exact fmpq, and expressions into polynomials."""
    values = [value for table in tables for value in table.values()]
    for value in values:
        if not (isinstance(value, numbers.Number) or is_sympy(value)):
            raise TypeError(f"phi, eta and xi must give numbers or expressions, not {value!r:.60}")
    if all(isinstance(value, numbers.Rational | float) for value in values):
        converted, restore = [to_flint(_exact(value)) for value in values], _restorer(values)
    elif any(map(is_sympy, values)):
        import sympy

        ring, converted = sympy.sring([sympy.sympify(value) for value in values], field=True)
        restore = lambda result: ring(result).as_expr()  # noqa: E731
    else:
        converted, restore = values, lambda result: result
    unused = iter(converted)
    return Arithmetic([{key: next(unused) for key in table} for table in tables], restore)


def _exact(value: Any) -> Fraction:
    if not isinstance(value, float):
        return Fraction(int(value.numerator), int(value.denominator))
    if not math.isfinite(value):
        raise InputError(f"phi, eta and xi must be finite, and one of their values is {value}")
    return Fraction(value)


def _restorer(values: list[Any]) -> Callable[[Any], Any]:
    def restore(result: Any) -> Any:
        exact = from_flint(flint.fmpq(result))
        if any(isinstance(value, float) for value in values):
            return float(exact)
        if any(map(is_sympy, values)):
            import sympy

            return sympy.Rational(exact.numerator, exact.denominator)
        return int(exact) if all(isinstance(v, numbers.Integral) for v in values) else exact

    return restore


def clear_denominators(table: Table) -> tuple[Table, Any]:
    """Return a table of fmpq as integers, with their scale. Other tables stay as they are."""
    if not all(isinstance(value, flint.fmpq) for value in table.values()):
        return table, 1
    common = flint.fmpz(1)
    for value in table.values():
        common = common.lcm(value.q)
    scaled = {key: value.p * (common // value.q) for key, value in table.items()}
    return scaled, flint.fmpq(1, common) if common != 1 else 1
