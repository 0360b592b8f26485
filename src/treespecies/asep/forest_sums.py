"""The "trees" and "forests" routes: the paper's sums, term by term (sections 6.1 and 7.3)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from treespecies.asep import limits
from treespecies.asep.filling import Filling, Xi
from treespecies.asep.recurrence import Progress, reduced_cumulants
from treespecies.families.family import forests, trees
from treespecies.numerals import whole_number
from treespecies.structures.forest import Forest
from treespecies.weights.weight import weight


def _square(z: int) -> int:
    return z * z


def trees_route(filling: Filling, xi: Xi, order: int, progress: Progress) -> list[Fraction]:
    """Return E_k / (p - q) for k from 2, from the parametric form."""
    eta = filling.eta(order)
    plain, squared = [], []
    for size in range(1, order + 1):
        plain.append(sum(weight(g, 1, eta, xi) / g.symmetry_factor for g in trees(size)))
        squared.append(sum(weight(g, _square, eta, xi) / g.symmetry_factor for g in trees(size)))
        progress(3.0 ** (size - order))
    return reduced_cumulants(filling.sites, plain, squared)


def forest_terms(filling: Filling, xi: Xi, order: int) -> Iterator[tuple[Forest, Any]]:
    """Yield each forest of H_(k-1) with its share of E_k / (p - q)."""
    eta = filling.eta(order)
    prefactor = Fraction(-filling.sites, 2) ** (order - 1) / (filling.sites - 1)
    for forest in forests(order - 1):
        yield forest, weight(forest, _square, eta, xi) * (prefactor / forest.symmetry_factor)


def forests_route(filling: Filling, xi: Xi, order: int, progress: Progress) -> list[Fraction]:
    """Return E_k / (p - q) for k from 2, from the explicit formula."""
    result: list[Any] = []
    for k in range(2, order + 1):
        result.append(sum(term for _, term in forest_terms(filling, xi, k)))
        progress(3.0 ** (k - order))
    return result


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
