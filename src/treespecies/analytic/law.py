"""The growth law of a species, with every digit proved."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import arb

from treespecies.analytic import limits
from treespecies.analytic.balls import UnsettledError, rounded
from treespecies.analytic.branching import Branching
from treespecies.analytic.singularity import Tangent, at_singularity, constants
from treespecies.errors import InputError, PrecisionError
from treespecies.meter import metered
from treespecies.numerals import whole_number
from treespecies.precision import flint_precision
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.request import Request

if TYPE_CHECKING:
    import sympy

# An estimate multiplies the error of the growth by the size, and must still round safely.
_SPARE_DIGITS = 32


@dataclass(frozen=True, repr=False)
class Asymptotics:
    """The law count(n) ~ constant * growth**n * n**exponent. `Species.asymptotics` gives one.

    Each number is a sympy Float, rounded correctly to the digits that were asked for.

    Attributes
    ----------
    exponent : Fraction
        -5/2 for trees, and -3/2 for rooted trees.
    period : int
        The law holds where n modulo the period is a key of `constants`. Other sizes have no
        trees, except perhaps a lone node.
    digits : int
        The number of significant digits.

    Examples
    --------
    >>> law = ts.Species().asymptotics(digits=8)
    >>> law
    <Asymptotics: 0.53494961 * 2.9557653**n * n**(-5/2)>
    >>> ts.Species(degrees={1, 3}).asymptotics(digits=4)
    <Asymptotics: 2.859 * 1.576**n * n**(-5/2) for n % 2 == 0>
    """

    exponent: Fraction
    period: int
    digits: int
    # Balls as text, so that a pickle holds nothing of flint's.
    _log_growth: str = field(compare=False)
    _balls: tuple[tuple[int, str], ...] = field(compare=False)
    _growth: str
    _constants: tuple[tuple[int, str], ...]

    @property
    def growth(self) -> sympy.Float:
        """The factor by which the counts grow with each unit of size.

        Examples
        --------
        >>> ts.Species(degrees=":4").asymptotics().growth
        2.81546003317615
        """
        return _to_float(self._growth, self.digits)

    @property
    def constants(self) -> dict[int, sympy.Float]:
        """The constant for each value of n modulo the period that has trees.

        Examples
        --------
        >>> ts.Species(degrees={1, 4}).asymptotics("rooted", 3, leaves=True).constants
        {0: 0.581, 1: 0.873}
        """
        return {residue: _to_float(text, self.digits) for residue, text in self._constants}

    @property
    def constant(self) -> sympy.Float:
        """The constant of the law.

        Raises
        ------
        InputError
            If it depends on the size modulo the period, as only that of rooted trees can.

        Examples
        --------
        >>> ts.Species().asymptotics("rooted").constant
        0.439924012571025
        """
        first, *others = self.constants.values()
        if others:
            raise InputError(
                f"the constant depends on the size modulo {self.period}: use .constants"
            )
        return first

    def estimate(self, size: int) -> sympy.Float:
        """Return the value of the law at a size. The count differs by a share of order 1 / size.

        Parameters
        ----------
        size : int
            The total size, or the number of leaves if the law is by leaves.

        Returns
        -------
        sympy.Float
            It may be far too large for Python's float. It is 0 off the period.

        Examples
        --------
        >>> ts.Species().asymptotics(digits=6).estimate(10**6)
        4.70454e+470654
        """
        size = whole_number(size, "the size", 1)
        limits.ESTIMATE_SIZE.check(size)
        constant = dict(self._balls).get(size % self.period)
        if constant is None:
            return _to_float("0", self.digits)
        with flint_precision(_bits(self.digits)):
            power = arb(size) ** (arb(self.exponent.numerator) / self.exponent.denominator)
            value = arb(constant) * (arb(self._log_growth) * size).exp() * power
            try:
                text = rounded(value, self.digits)
            except UnsettledError:
                raise PrecisionError(
                    "the estimate lies too near a tie to be rounded; ask for one more digit"
                ) from None
        return _to_float(text, self.digits)

    def _cases(self, formula: str, condition: str, show: Callable[[sympy.Float], str]) -> list[str]:
        """A formula for each residue, from templates."""
        template = formula + (condition if self.period > 1 else "")
        return [
            template.format(
                constant=show(constant),
                growth=show(self.growth),
                exponent=self.exponent,
                period=self.period,
                residue=residue,
            )
            for residue, constant in self.constants.items()
        ]

    def __str__(self) -> str:
        formula = "{constant} * {growth}**n * n**({exponent})"
        return "; ".join(self._cases(formula, " for n % {period} == {residue}", str))

    def __repr__(self) -> str:
        return f"<Asymptotics: {self}>"

    def _repr_latex_(self) -> str:
        import sympy

        formula = r"{constant} \cdot {growth}^{{n}} \, n^{{{exponent}}}"
        cases = self._cases(formula, r" \quad (n \equiv {residue} \bmod {period})", sympy.latex)
        return "$" + r"; \qquad ".join(cases) + "$"


def _bits(digits: int) -> int:
    return math.ceil((digits + _SPARE_DIGITS) * math.log2(10))


def _to_float(text: str, digits: int) -> sympy.Float:
    """sympy would turn the text into a fraction, which a huge exponent forbids."""
    import mpmath
    import sympy

    context = mpmath.MPContext()
    context.dps = digits + _SPARE_DIGITS
    value = context.mpf(text)
    return sympy.Float(value, digits) if value else sympy.S.Zero


@metered()
def growth_law(rule: LocalRule, kind: Kind, by_leaves: bool, digits: int) -> Asymptotics:
    """Find the singularity of the species, and round what follows from it."""
    digits = whole_number(digits, "digits", 1)
    limits.LAW_DIGITS.check(digits)
    branching = Branching(rule, by_leaves)
    _check_has_law(branching, kind)

    def law(singular: Tangent) -> Asymptotics:
        found = constants(branching, singular, kind.is_rooted).items()
        if any(ball.rel_accuracy_bits() < _bits(digits) - 32 for _, ball in found):
            raise UnsettledError
        kept = digits + _SPARE_DIGITS
        return Asymptotics(
            Fraction(-3 if kind.is_rooted else -5, 2),
            branching.period,
            digits,
            singular.rate.str(kept),
            tuple((residue, ball.str(kept)) for residue, ball in found),
            rounded(singular.rate.exp(), digits),
            tuple((residue, rounded(ball, digits)) for residue, ball in found),
        )

    return at_singularity(branching, _bits(digits), law)


def _check_has_law(branching: Branching, kind: Kind) -> None:
    """Raise unless there are endless trees that fork, and finitely many of each size."""
    if branching.rule.grammar:
        raise InputError(
            "growth laws are not found for a grammar; count it exactly at two large sizes, and "
            "take the ratio"
        )
    if kind.is_forest:
        raise InputError("growth laws are for trees and rooted trees; count forests exactly")
    # A family refuses a kind that does not suit the rule.
    Request.of(kind, 0, branching.rule)
    if not branching.has_deep_branches or not branching.roots_by_residue:
        reason = "its trees are of bounded height"
        if not branching.rule.sizes.step:
            reason = "it has finitely many trees"
    elif not branching.forks:
        is_path = branching.at_root.numbers.most <= 2
        reason = "its trees are paths" if is_path else "its trees fork only at the root"
    else:
        branching.check_finite_counts(kind)
        return
    raise InputError(
        f"{branching.rule} has no growth law, because {reason}; count them exactly instead"
    )
