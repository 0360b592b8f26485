"""A cumulant as a sum over forests, with the coefficients of section 7.3."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from treespecies.asep import limits
from treespecies.families.family import forests
from treespecies.numerals import whole_number
from treespecies.structures.forest import Forest


@dataclass(frozen=True)
class ForestFormula:
    """(L - 1) E_k / (k! p (1 - x)) = prefactor L^(k - 1) sum(coefficient W(forest))."""

    order: int
    prefactor: Fraction
    coefficients: dict[Forest, int]

    def _sum(self, show: Callable[[Forest], str]) -> str:
        terms = (
            f"{'-' if number < 0 else '+'} {'' if abs(number) == 1 else f'{abs(number)} '}{show(h)}"
            for h, number in reversed(self.coefficients.items())
        )
        text = " ".join(terms)
        return text[2:] if text[0] == "+" else f"-{text[2:]}"

    def __str__(self) -> str:
        k, total = self.order, self._sum(lambda forest: f"W[{forest}]")
        power = "L" if k == 2 else f"L^{k - 1}"
        return f"(L-1) E_{k} / ({k}! p (1-x)) = {self.prefactor} {power} ({total})"

    def latex(self) -> str:
        """Return the formula for math mode."""
        k, total = self.order, self._sum(lambda forest: f"W[\\mbox{{\\texttt{{{forest}}}}}]")
        top = "" if abs(self.prefactor.numerator) == 1 else abs(self.prefactor.numerator)
        power = "L" if k == 2 else f"L^{{{k - 1}}}"
        return (
            f"\\frac{{(L-1)\\,E_{{{k}}}}}{{{k}!\\,p\\,(1-x)}} = {'-' if self.prefactor < 0 else ''}"
            f"\\frac{{{top}{power}}}{{{self.prefactor.denominator}}} \\bigl({total}\\bigr)"
        )

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def forest_formula(order: int) -> ForestFormula:
    """Return E_k as a sum over forests with coprime integer coefficients, as in section 7.3."""
    limits.FOREST_ORDER.check(order := whole_number(order, "the order", 2))
    scale = Fraction(-1, 2) ** (order - 1) / math.factorial(order)
    terms = {forest: scale / forest.symmetry_factor for forest in forests(order - 1)}
    prefactor = (-1) ** order * Fraction(
        math.gcd(*(term.numerator for term in terms.values())),
        math.lcm(*(term.denominator for term in terms.values())),
    )
    return ForestFormula(order, prefactor, {h: int(term / prefactor) for h, term in terms.items()})
