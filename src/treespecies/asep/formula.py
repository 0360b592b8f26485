"""A cumulant as a sum over forests, with the coefficients of section 7.3."""

from __future__ import annotations

import base64
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from treespecies.asep import limits
from treespecies.drawing.formulas.equation import Equation
from treespecies.families.family import forests
from treespecies.numerals import whole_number
from treespecies.structures.forest import Forest


@dataclass(frozen=True)
class ForestFormula:
    """A cumulant as a sum over forests, which `forest_formula` makes.

    It says that (L - 1) E_k / (k! p (1 - x)) = prefactor L^(k - 1) sum(coefficient W(forest)), on
    a ring of L sites with x = q / p. `treespecies.draw` sets it with diagrams, and so does Jupyter.

    Parameters
    ----------
    order : int
        The order k of the cumulant.
    prefactor : Fraction
        The factor that the terms share.
    coefficients : dict of Forest to int
        The coefficient of each forest of H_(k-1), in the order of that family.

    Examples
    --------
    >>> formula = asep.forest_formula(3)
    >>> formula.prefactor, formula.coefficients[ts.Forest.parse("3;")]
    (Fraction(-1, 72), -1)
    >>> ts.draw(formula, "e3.svg")
    """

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

    def _numerator(self) -> str:
        number = abs(self.prefactor.numerator)
        power = "L" if self.order == 2 else f"L^{{{self.order - 1}}}"
        return f"{'' if number == 1 else number}{power}"

    def __equation__(self) -> Equation:
        k, sign, space = self.order, "-" if self.prefactor < 0 else "", "\N{THIN SPACE}"
        return Equation(
            left=(f"(L - 1){space}E_{{{k}}}", f"{k}!{space}p{space}(1 - x)"),
            factor=(sign + self._numerator(), str(self.prefactor.denominator)),
            function="W",
            terms=dict(reversed(self.coefficients.items())),
        )

    def __str__(self) -> str:
        k, total = self.order, self._sum(lambda forest: f"W[{forest}]")
        power = "L" if k == 2 else f"L^{k - 1}"
        return f"(L-1) E_{k} / ({k}! p (1-x)) = {self.prefactor} {power} ({total})"

    def latex(self) -> str:
        r"""Return the formula as TeX, with its forests in Newick.

        Returns
        -------
        str
            Text for math mode. For diagrams, pass the formula to `treespecies.to_tikz`.

        Examples
        --------
        >>> print(asep.forest_formula(2).latex())
        \frac{(L-1)\,E_{2}}{2!\,p\,(1-x)} = \frac{L}{4} \bigl(W[\mbox{\texttt{(1)1;}}]\bigr)
        """
        k, total = self.order, self._sum(lambda forest: f"W[\\mbox{{\\texttt{{{forest}}}}}]")
        return (
            f"\\frac{{(L-1)\\,E_{{{k}}}}}{{{k}!\\,p\\,(1-x)}} = {'-' if self.prefactor < 0 else ''}"
            f"\\frac{{{self._numerator()}}}{{{self.prefactor.denominator}}} \\bigl({total}\\bigr)"
        )

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _repr_svg_(self) -> str | None:
        from treespecies.drawing.output import notebook_picture

        return notebook_picture(self)

    def _repr_html_(self) -> str | None:
        """Jupyter prefers TeX to SVG, but HTML to both."""
        if (picture := self._repr_svg_()) is None:
            return None
        data = base64.b64encode(picture.encode()).decode()
        return (
            f'<img alt="E_{self.order} as a sum of forests" src="data:image/svg+xml;base64,{data}">'
        )


def forest_formula(order: int) -> ForestFormula:
    """Return a cumulant as a sum over forests, as in section 7.3 of the paper.

    Parameters
    ----------
    order : int
        The order k of the cumulant E_k, from 2.

    Returns
    -------
    ForestFormula
        Its coefficients are coprime integers.

    Raises
    ------
    InputError
        If the order is below 2.
    LimitError
        If the order is past the limit for sums over forests.

    Examples
    --------
    >>> print(asep.forest_formula(3))
    (L-1) E_3 / (3! p (1-x)) = -1/72 L^2 (-W[3;] + 9 W[(1,1)1;] - 9 W[(1)1; (1)1;])
    """
    limits.FOREST_ORDER.check(order := whole_number(order, "the order", 2))
    scale = Fraction(-1, 2) ** (order - 1) / math.factorial(order)
    terms = {forest: scale / forest.symmetry_factor for forest in forests(order - 1)}
    prefactor = (-1) ** order * Fraction(
        math.gcd(*(term.numerator for term in terms.values())),
        math.lcm(*(term.denominator for term in terms.values())),
    )
    return ForestFormula(order, prefactor, {h: int(term / prefactor) for h, term in terms.items()})
