"""Known limits of the cumulants: total asymmetry, and the five regimes of large rings."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import flint

from treespecies.asep import limits
from treespecies.asep.arguments import check_choice, checked_order
from treespecies.asep.cumulants.recurrence import derivatives
from treespecies.asep.regimes.crossover import crossover
from treespecies.asep.ring import Ring
from treespecies.numerals import from_flint

if TYPE_CHECKING:
    import sympy

REGIMES = ("ew", "weak", "intermediate", "strong", "kpz")


class Asymptote(NamedTuple):
    """The leading behaviour of a cumulant in one regime, evaluated at a finite ring.

    `asymptote` returns it, and `float` takes its value.

    Attributes
    ----------
    regime : str
        One of `REGIMES`.
    value : sympy.Float
        To 15 digits.
    conjecture : bool
        True in the intermediate regime from order 4 on, where the paper has no proof.

    Examples
    --------
    >>> float(asep.asymptote(asep.Ring(100, 50, 1, 1), 2, "ew"))
    50.0
    """

    regime: str
    value: sympy.Float
    conjecture: bool

    def __float__(self) -> float:
        return float(self.value)


def derrida_lebowitz(sites: int, particles: int, order: int) -> dict[int, Fraction]:
    """Return the exact cumulants at p = 1 and q = 0, from the parametric series of section 6.2.

    Parameters
    ----------
    sites, particles : int
        The paper's L and n.
    order : int
        The highest cumulant.

    Returns
    -------
    dict
        ``{1: J, 2: D, 3: E_3, ...}``, as Fractions.

    Raises
    ------
    LimitError
        If the work is past a limit.

    Examples
    --------
    >>> asep.derrida_lebowitz(4, 2, 2)
    {1: Fraction(4, 3), 2: Fraction(40, 27)}
    """
    ring, order = Ring(sites, particles), checked_order(order)
    if ring._is_still:
        return ring.cumulants(order)
    sites, particles = ring._filling
    sizes, fewer = range(1, order + 1), ring._filling.fewer
    limits.EXACT_WORK.check(20 * order**3 * min(sites, fewer * sites.bit_length()))
    binomials = [flint.fmpq(flint.fmpz.bin_uiui(k * sites, k * fewer)) for k in sizes]
    gamma = [term / k for k, term in zip(sizes, binomials)]
    energy = [term * fewer * (sites - fewer) / (k * sites - 1) for k, term in zip(sizes, binomials)]
    slopes = derivatives(gamma, energy)
    return {k: from_flint(slope * (-sites) ** (k - 1)) for k, slope in enumerate(slopes, 1)}


def lee_kim(ring: Ring, order: int) -> dict[int, sympy.Float]:
    """Return the cumulants to leading order in L, at fixed asymmetry (section 6.3).

    Parameters
    ----------
    ring : Ring
        With numbers as rates.
    order : int
        The highest cumulant.

    Returns
    -------
    dict
        ``{1: J, 2: D, 3: E_3, ...}``, as sympy Floats of 15 digits.

    Examples
    --------
    >>> asep.lee_kim(asep.Ring(100, 50), 2)
    {1: 25.0000000000000, 2: 110.778365681595}
    """
    return {k: asymptote(ring, k, "kpz").value for k in range(1, checked_order(order) + 1)}


def asymptote(ring: Ring, order: int, regime: str) -> Asymptote:
    """Return the formula of section 2.3 for a cumulant in one regime.

    Parameters
    ----------
    ring : Ring
        With numbers as rates.
    order : int
        The k of E_k.
    regime : {"ew", "weak", "intermediate", "strong", "kpz"}
        For an asymmetry 1 - x far below 1/L, of order 1/L, between that and 1/sqrt(L), of order
        1/sqrt(L), and beyond.

    Returns
    -------
    Asymptote
        The value, and whether it is a conjecture.

    Raises
    ------
    InputError
        If the regime is unknown, or a rate is an expression.

    Examples
    --------
    >>> asep.asymptote(asep.Ring(100, 50), 2, "kpz")
    Asymptote(regime='kpz', value=110.778365681595, conjecture=False)
    """
    import sympy

    order = checked_order(order)
    ring._require_numbers("an asymptote")
    check_choice(regime, "regime", REGIMES)
    faster, slower = (sympy.sympify(rate) for rate in sorted((ring.p, ring.q), reverse=True))
    value = faster * _leading_term(ring, slower / faster, order, regime)
    # Swapping the rates reverses the current.
    value *= (1 if ring.p >= ring.q else -1) ** order
    return Asymptote(regime, value.evalf(15), regime == "intermediate" and order > 3)


def _leading_term(ring: Ring, x: Any, k: int, regime: str) -> Any:
    import sympy

    sites, mixing = sympy.Integer(ring.sites), sympy.sympify(ring._filling.variance) / ring.sites
    if k == 1 or not mixing:
        return (1 - x) * mixing * sites
    if regime == "strong" and x == 1:
        return 2 * mixing * sites if k == 2 else sympy.S.Zero
    if regime in ("strong", "kpz"):
        phi = math.inf
        if regime == "strong" and x:
            phi = (-sympy.log(x) * sympy.sqrt(mixing * sites) / 2).evalf(25)
        scale = sympy.sqrt(mixing) ** (k + 1) * sympy.sqrt(sites) ** (3 * k - 3)
        return (1 - x) * crossover(k, phi, 18) * scale
    if k == 2:
        return 2 * mixing * sites
    # The weakly asymmetric sum holds the other two regimes, as its first and its last term.
    powers = range((k + 1) // 2, k + 1)
    powers = {"ew": powers[:1], "weak": powers, "intermediate": powers[-1:]}[regime]
    return sites ** (k - 2) * sum(
        sympy.Rational(math.comb(j, k - j) * math.factorial(k), math.factorial(j))
        * sympy.bernoulli(2 * j - 2) / math.factorial(j - 1)
        * ((1 - x) * sites) ** (2 * j - k) * mixing**j
        for j in powers
    )  # fmt: skip
