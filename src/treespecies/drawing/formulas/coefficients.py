"""Read the coefficient of a term, which is a number or a sympy expression."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from treespecies.drawing.formulas.numeric import Coefficient, exact_coefficient, rounded
from treespecies.errors import InputError
from treespecies.weights.functions import is_sympy


def is_coefficient(value: object) -> bool:
    is_number = isinstance(value, numbers.Number) and not isinstance(value, bool)
    return is_number or (is_sympy(value) and getattr(value, "is_scalar", False))


def read_coefficient(value: Any) -> Coefficient:
    if isinstance(value, numbers.Rational):
        return exact_coefficient(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, numbers.Real | Decimal) and not is_sympy(value):
        if value != value or abs(value) == math.inf:
            raise InputError(f"a coefficient must be finite, and one is {value}")
        # Through its text, since mpmath's numbers reach beyond floats.
        exact = Fraction(Decimal(str(value)))
        return Coefficient((exact > 0) - (exact < 0), rounded(abs(exact)), [])
    # This imports sympy, which plain numbers do without.
    from treespecies.drawing.formulas.expressions import read_expression

    return read_expression(value)
