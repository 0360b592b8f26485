"""The exclusion process on a ring: checks a request, and hands it to the right route."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from treespecies.asep import arguments, bethe, limits
from treespecies.asep.cumulants import forest_sums, interpolation, markov
from treespecies.asep.cumulants.enclosed import enclosed_route
from treespecies.asep.cumulants.recurrence import Progress
from treespecies.asep.cumulants.series import series_route
from treespecies.asep.cumulants.symmetric import symmetric_cumulants
from treespecies.asep.filling import Filling, xi_function
from treespecies.asep.rounding import to_float
from treespecies.errors import InputError, PrecisionError
from treespecies.families.family import forests
from treespecies.numerals import whole_number
from treespecies.structures.forest import Forest

if TYPE_CHECKING:
    from treespecies.asep.finite_gamma.matrix import TiltedMatrix

METHODS = ("series", "trees", "forests", "markov")

_ROUTES = {
    "series": series_route,
    "trees": forest_sums.trees_route,
    "forests": forest_sums.forests_route,
}
# Below this much work, exact fractions are as quick as digits.
_LIGHT_WORK = 10**7


def _silent(_share: float) -> None:
    """Report no progress."""


@dataclass(frozen=True)
class Ring:
    """n particles on a ring of L sites, hopping forward at the rate p and backward at the rate q.

    A rate is an integer, a Fraction, a text such as "1/2", a float, which means the decimal that it
    prints as, or a sympy expression. The current counts the hops of all the particles.
    """

    sites: int
    particles: int
    p: Any = 1
    q: Any = 0

    def __post_init__(self) -> None:
        checked = {
            "sites": whole_number(self.sites, "the number of sites", 1),
            "particles": whole_number(self.particles, "the number of particles"),
            "p": arguments.rate(self.p, "p"),
            "q": arguments.rate(self.q, "q"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        limits.SITES.check(self.sites)
        if self.particles > self.sites:
            raise InputError(f"more particles than sites: {self.sites} sites hold at most as many")
        if self.p == 0 and self.q == 0:
            raise InputError("both rates are 0, so nothing moves: make p or q positive")

    def __reduce__(self) -> tuple[Any, ...]:
        return Ring, (self.sites, self.particles, self.p, self.q)

    @property
    def _filling(self) -> Filling:
        return Filling(self.sites, self.particles)

    @property
    def _is_still(self) -> bool:
        return self.particles in (0, self.sites)

    @property
    def _is_symbolic(self) -> bool:
        return arguments.is_symbolic(self.p) or arguments.is_symbolic(self.q)

    def _require_numbers(self, subject: str) -> None:
        if self._is_symbolic:
            raise InputError(f"{subject} needs rates that are rational numbers, not expressions")

    def cumulants(
        self,
        order: int,
        method: str = "series",
        *,
        digits: int | None = None,
        lam: Any = 1,
        progress: Progress | None = None,
    ) -> dict[int, Any]:
        """Return {1: J, 2: D, 3: E_3, ...}: Fractions, or expressions if a rate is one.

        The four METHODS give one answer. With `digits`, the values are correctly rounded sympy
        Floats, and far larger rings are in reach. `lam` is the paper's arbitrary lambda, a number,
        which cancels. `progress` is called with the share of the work that is done.
        """
        order, lam = arguments.checked_order(order), arguments.exact_number(lam, "lam")
        progress = progress or _silent
        if method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}; not {method!r}")
        if digits is not None:
            digits = arguments.checked_digits(digits)
            self._require_numbers("digits")
        if self._is_still:
            result: list[Any] = [Fraction(0)] * order
        elif self._is_symbolic:
            result = interpolation.rational_functions(
                lambda x: Ring(*self._filling, 1, x)._exact(order, method, lam, _silent),
                self._filling,
                order,
                (self.p, self.q),
                progress,
            )
        elif digits and method == "series" and self.p != self.q and order > 1:
            result = self._enclosed(order, digits, lam, progress)
        else:
            result = self._exact(order, method, lam, progress)
        return {k: to_float(v, digits) if digits else v for k, v in enumerate(result, 1)}

    def _mean(self) -> Fraction:
        return Fraction((self.p - self.q) * self.particles * self._filling.holes, self.sites - 1)

    def _check_work(self, order: int, method: str) -> None:
        term_by_term = method in ("trees", "forests")
        work = self._filling.exact_work(order, self.p, self.q, resummed=not term_by_term)
        if term_by_term:
            limits.FOREST_ORDER.check(order)
            work *= max(forests(order - 1).cardinality // 20, 1)
        limits.EXACT_WORK.check(work)

    def _exact(self, order: int, method: str, lam: Fraction, progress: Progress) -> list[Fraction]:
        filling, p, q = self._filling, self.p, self.q
        if method == "markov":
            markov.check_states(*filling, limits.MARKOV_STATES)
            self._check_work(order, method)
            return markov.markov_route(*filling, p, q, order, progress)
        if order == 1:
            return [self._mean()]
        if p == q and method == "series" and order <= self.sites:
            return [self._mean(), *(p * value for value in symmetric_cumulants(filling, order))]
        self._check_work(order, method)
        route = _ROUTES[method]
        if p == q:
            at_rate_one = interpolation.symmetric_limit(
                lambda xi: route(filling, xi, order, _silent), order, lam, progress
            )
            return [self._mean(), *(p * value for value in at_rate_one)]
        reduced = route(filling, xi_function(p, q, lam), order, progress)
        return [self._mean(), *((p - q) * value for value in reduced)]

    def _enclosed(
        self, order: int, digits: int, lam: Fraction, progress: Progress
    ) -> list[Fraction]:
        work = self._filling.exact_work(order, self.p, self.q)
        if work > _LIGHT_WORK:
            if found := enclosed_route(self._filling, self.p, self.q, order, digits, progress):
                return [self._mean(), *found]
            if work > limits.EXACT_WORK.most:
                raise PrecisionError("a cumulant cannot be told from 0, and the ring is too large")
        return self._exact(order, "series", lam, progress)

    def forest_contributions(self, order: int, *, lam: Any = 1) -> dict[Forest, Any]:
        """Map each forest of H_(k-1) to its term in E_k, for k >= 2.

        The terms depend on `lam`, which may be a sympy symbol. Their sum does not.
        """
        order, lam = arguments.checked_order(order, 2), arguments.number_or_symbol(lam, "lam")
        limits.FOREST_ORDER.check(order)
        if self._is_still:
            return dict.fromkeys(forests(order - 1), Fraction(0))
        if self.p == self.q:
            raise InputError(
                "at p = q single forests diverge; only their sum, cumulants(), is finite"
            )
        (Ring(*self._filling, 1, "1/2") if self._is_symbolic else self)._check_work(
            order, "forests"
        )
        terms = forest_sums.forest_terms(self._filling, xi_function(self.p, self.q, lam), order)
        # Adding 0 * lam makes every term an expression if any is one.
        return {forest: (self.p - self.q) * term + 0 * lam for forest, term in terms}

    def _require_bethe(self) -> None:
        self._require_numbers("the Bethe Ansatz")
        if self._is_still or self.p in (0, self.q):
            raise InputError(
                "the paper's Bethe equations need p > 0, p != q, and both particles and holes"
            )

    def bethe_series(self, order: int, *, lam: Any = 1) -> bethe.BetheSeries:
        """Return w(t), gamma(B), E(B), B(gamma) and the polynomials Q, P and R to an order."""
        self._require_bethe()
        order, lam = arguments.checked_order(order), arguments.exact_number(lam, "lam")
        return bethe.bethe_series(self._filling, self.p, self.q, order, lam)

    def bethe_roots(self, gamma: Any) -> list[complex]:
        """Return the Bethe roots of the stationary state at a small gamma, to double precision."""
        self._require_bethe()
        return bethe.bethe_roots(
            self._filling, self.p, self.q, arguments.exact_number(gamma, "gamma")
        )

    @cached_property
    def _tilted(self) -> TiltedMatrix:
        from treespecies.asep.finite_gamma.matrix import TiltedMatrix

        self._require_numbers("finite gamma")
        if any(rate and not 1e-100 < rate < 1e100 for rate in (self.p, self.q)):
            raise InputError("finite gamma needs rates that are 0 or from 1e-100 to 1e100")
        return TiltedMatrix(self.sites, self.particles, float(self.p), float(self.q))

    def generating_function(self, gamma: Any) -> float:
        """Return E(gamma), within 1e-11 times the largest total rate, tilted or not, of a state."""
        gamma = arguments.exact_number(gamma, "gamma")
        limits.GAMMA.check(math.ceil(abs(gamma)))
        return 0.0 if self._is_still else self._tilted.eigenvalue(float(gamma))

    def large_deviation(self, current: Any) -> float:
        """Return G(j), the Legendre transform of E(gamma). It is inf for an impossible current."""
        current = float(arguments.exact_number(current, "the current"))
        if self._is_still:
            return math.inf if current else 0.0
        return self._tilted.large_deviation(current)
