"""sympy expressions as lines of mathematics."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy
from sympy.printing.conventions import split_super_sub
from sympy.printing.pretty.pretty_symbology import greek_unicode

from treespecies.drawing.formulas.numeric import Coefficient, exact_coefficient, rounded
from treespecies.drawing.words import MINUS, THIN_SPACE, Run
from treespecies.errors import InputError
from treespecies.numerals import full_text

_CONSTANTS = {sympy.pi: "π", sympy.E: "e", sympy.I: "i"}


def read_expression(value: Any) -> Coefficient:
    expression = sympy.sympify(value)
    if expression.is_Rational:
        return exact_coefficient(Fraction(expression.p, expression.q))
    if expression is sympy.nan or expression.is_infinite:
        raise InputError(f"a coefficient must be finite, and one is {value}")
    sign, above, below = _split(expression)
    if above.is_Add and all(term.could_extract_minus_sign() for term in above.args):
        sign, above = -sign, -above
    if below == 1:
        return Coefficient(0 if above.is_zero else sign, _factors(above), [])
    return Coefficient(sign, _line(above), _line(below))


def _split(term: Any) -> tuple[int, Any, Any]:
    """The sign that a term is written with, its numerator and its denominator."""
    is_negative = not term.is_Add and term.could_extract_minus_sign()
    above, below = [], []
    for factor in sympy.Mul.make_args(-term if is_negative else term):
        numerator, denominator = sympy.fraction(factor)
        above += [numerator] * (numerator != 1)
        below += [denominator] * (denominator != 1)
    sides = (sympy.Mul(*side, evaluate=False) for side in (above, below))
    return -1 if is_negative else 1, next(sides), next(sides)


def _line(expression: Any) -> list[Run]:
    runs: list[Run] = []
    for term in expression.as_ordered_terms() if expression.is_Add else [expression]:
        sign, above, below = _split(term)
        if runs:
            runs.append(Run(" + " if sign > 0 else f" {MINUS} "))
        elif sign < 0:
            runs.append(Run(MINUS))
        runs += _factors(above)
        if below != 1:
            runs += Run("/"), *(_enclosed(below) if below.is_Mul else _factors(below))
    return runs


def _factors(product: Any) -> list[Run]:
    runs: list[Run] = []
    factors = product.as_ordered_factors()
    for before, factor in zip([None, *factors], factors):
        piece = _factor(factor)
        if before is not None and piece[0].text[:1].isdigit():
            runs.append(Run(" \N{MIDDLE DOT} "))
        elif before is not None and not (before.is_Integer and len(piece[0].text) == 1):
            runs.append(Run(THIN_SPACE))
        runs += piece
    return runs


def _enclosed(expression: Any) -> list[Run]:
    return [Run("("), *_line(expression), Run(")")]


def _factor(factor: Any) -> list[Run]:
    if factor.is_Add or factor.is_Mul:
        return _enclosed(factor)
    if factor.is_Integer:
        return [Run(full_text(int(factor)))]
    if factor.is_Float:
        return rounded(Fraction(*sympy.Rational(factor).as_numer_denom()))
    if factor.is_Symbol:
        return _name(factor.name, italic=True)
    if factor in _CONSTANTS:
        return [Run(_CONSTANTS[factor], True)]
    if factor.is_Pow or isinstance(factor, sympy.exp):
        return _power(*(factor.args if factor.is_Pow else (sympy.E, *factor.args)))
    if isinstance(factor, sympy.factorial):
        return [*_base(factor.args[0]), Run("!")]
    if factor.is_Function and all(isinstance(a, sympy.Expr) for a in factor.args):
        arguments = [run for argument in factor.args for run in (Run(", "), *_line(argument))]
        name = _name(factor.func.__name__, italic=False)
        return [*name, Run("("), *arguments[1:], Run(")")]
    return [Run(str(factor))]


def _base(base: Any) -> list[Run]:
    is_bare = base.is_Symbol or base in _CONSTANTS or (base.is_Integer and base >= 0)
    runs = _factor(base) if is_bare else []
    return runs if runs and runs[-1].script != "sup" else _enclosed(base)


def _power(base: Any, exponent: Any) -> list[Run]:
    raised = _line(exponent)
    if any(run.script for run in raised):
        # There is one level of scripts.
        return [*_base(base), Run("^"), *_enclosed(exponent)]
    return [*_base(base), *(Run(r.text.strip(" "), r.italic, "sup") for r in raised)]


def _name(name: str, italic: bool) -> list[Run]:
    """A name as sympy sets it: alpha is Greek, and x_1 and x1 have a subscript."""

    def run(text: str, script: str = "") -> Run:
        text = greek_unicode.get(text.removeprefix("\\"), text)
        is_capital_greek = not text.isascii() and text.isupper()
        is_slanted = text.isalpha() and (italic or len(text) == 1) and not is_capital_greek
        return Run(text, is_slanted, script)

    stem, above, below = split_super_sub(name)
    scripts = [
        run(",".join(parts).strip("{}"), script)
        for parts, script in ((below, "sub"), (above, "sup"))
        if parts
    ]
    return [run(stem), *scripts] if all(r.text for r in scripts) and stem else [run(name)]
