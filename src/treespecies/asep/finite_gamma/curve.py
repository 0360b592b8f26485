"""The curve of E(gamma), its slope j and its Legendre transform G(j), by either method."""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeAlias, TypeVar

import mpmath

from treespecies.asep import limits
from treespecies.asep.filling import Filling
from treespecies.asep.rounding import logarithm
from treespecies.errors import PrecisionError
from treespecies.progress import Progress

if TYPE_CHECKING:
    from treespecies.asep.finite_gamma.matrix import TiltedMatrix
    from treespecies.asep.finite_gamma.roots import RootSolver

GAMMA_METHODS = ("roots", "matrix")
# Relative to the mean current: what the slope cannot resolve, and what still fixes a gamma.
_SLOPE_NOISE, _LEAST_CURRENT = 1e-14, 1e-7

Value = TypeVar("Value", covariant=True)
Result = TypeVar("Result")


class Deviations(NamedTuple, Generic[Value]):
    """Points of E(gamma) and of G(j) that belong together: j = E'(gamma) and G = j gamma - E.

    `Ring.deviations` returns it. The four fields are floats, or arrays of one shape.

    Attributes
    ----------
    gamma : float or numpy.ndarray
        The fugacity of the current. Other authors write s = -gamma.
    E : float or numpy.ndarray
        The generating function of the cumulants.
    j : float or numpy.ndarray
        The current.
    G : float or numpy.ndarray
        The large deviation function.

    Examples
    --------
    >>> asep.Ring(5, 2).deviations(0)
    Deviations(gamma=0.0, E=0.0, j=1.5, G=0.0)
    """

    gamma: Value
    E: Value
    j: Value
    G: Value


Row: TypeAlias = "Deviations[float]"


def _in_order(
    function: Callable[[Fraction], Result],
    values: Sequence[Fraction],
    key: Callable[[Fraction], Fraction | float],
    progress: Progress,
) -> list[Result]:
    """Visit the values along the path, and return the results in the order given."""
    found, distinct = {}, sorted(set(values), key=key)
    for value in distinct:
        found[value] = function(value)
        progress(len(found) / len(distinct))
    return [found[value] for value in values]


class StillCurve:
    """The curve of an empty or a full ring."""

    def energies(self, gammas: Sequence[Fraction], progress: Progress) -> list[float]:
        return [0.0] * len(gammas)

    def at_gammas(self, gammas: Sequence[Fraction], progress: Progress) -> list[Row]:
        return [Deviations(float(gamma), 0.0, 0.0, 0.0) for gamma in gammas]

    def at_currents(
        self, currents: Sequence[Fraction], progress: Progress, needs_gamma: bool = False
    ) -> list[Row]:
        return [
            Deviations(math.copysign(math.inf, j), 0.0, float(j), math.inf)
            if j
            else Deviations(0.0, 0.0, 0.0, 0.0)
            for j in currents
        ]


class Curve:
    """Serves one request, for a ring on which something moves."""

    def __init__(self, filling: Filling, p: Fraction, q: Fraction, method: str) -> None:
        limits.TILTED_SITES.check(filling.sites)
        self._filling, self._p, self._q = filling, p, q
        self._mean = (p - q) * filling.mobility
        self._sense = 1 if p >= q else -1
        # E is symmetric about its minimum, which is at infinity if a rate is 0.
        self._centre = logarithm(q / p) / 2 if p and q else None
        self._solver: RootSolver | TiltedMatrix
        if method == "roots":
            from treespecies.asep.finite_gamma import roots

            self._solver = roots.RootSolver(filling, p, q)
        else:
            from treespecies.asep.finite_gamma import matrix

            self._solver = matrix.TiltedMatrix(filling, float(p), float(q))
        self._point = cache(self._solver.point)
        # Pairs of sense * gamma and sense * j, on the side of the minimum where gamma = 0 lies.
        self._slopes = [(0.0, abs(float(self._mean)))]
        if self._centre:
            self._slopes.insert(0, (-abs(float(self._centre)), 0.0))

    def _along_path(self, gamma: Fraction) -> Fraction:
        return gamma if self._centre is None else abs(gamma - self._centre)

    def energies(self, gammas: Sequence[Fraction], progress: Progress) -> list[float]:
        return _in_order(self._solver.energy, gammas, self._along_path, progress)

    def at_gammas(self, gammas: Sequence[Fraction], progress: Progress) -> list[Row]:
        def row(gamma: Fraction) -> Row:
            energy, current = self._point(gamma) if gamma else (0.0, float(self._mean))
            return Deviations(float(gamma), energy, current, max(0.0, current * gamma - energy))

        return _in_order(row, gammas, self._along_path, progress)

    def at_currents(
        self, currents: Sequence[Fraction], progress: Progress, needs_gamma: bool = False
    ) -> list[Row]:
        # Every refusal that can be foreseen comes before the work.
        for size in map(abs, filter(self._is_possible, currents)):
            if size > abs(self._mean):
                limits.GAMMA.check(math.floor(self._uniform_gamma(size)))
            # In a jam E is flat, so a tiny current fixes G but not gamma.
            elif needs_gamma and size < _LEAST_CURRENT * abs(self._mean):
                raise PrecisionError(
                    f"a current that is not 0 must be at least {_LEAST_CURRENT:g} of the mean to "
                    "fix gamma; give gamma instead, or take G(j) from Ring.large_deviation"
                )
        return _in_order(self._at_current, currents, abs, progress)

    def _is_possible(self, current: Fraction) -> bool:
        """Whether a current other than 0 can flow."""
        return bool(current and (self._p if current > 0 else self._q))

    def _at_current(self, current: Fraction) -> Row:
        if self._centre is None and not self._is_possible(current):
            # One way only: the particles wait as one cluster, for its one hop.
            rate = float(self._p + self._q)
            gamma_at_end, cost = -self._sense * math.inf, math.inf if current else rate
            return Deviations(gamma_at_end, -rate, float(current), cost)
        gamma = self._sense * Fraction(self._invert(abs(current)))
        energy = self._point(gamma).energy
        if self._centre is not None and current * self._sense <= 0:
            gamma = 2 * self._centre - gamma
        rate = max(0.0, float(current * gamma) - energy)
        return Deviations(float(gamma), energy, float(current), rate)

    def _uniform_gamma(self, current: Fraction) -> float:
        """The sense * gamma at which uniformly spread particles carry a positive current."""
        context = mpmath.MPContext()
        context.prec = 4000
        slow, fast, j = (
            context.mpf(value.numerator) / value.denominator
            for value in (*sorted((self._p, self._q)), current / self._filling.mobility)
        )
        return float(context.log((j + context.sqrt(j * j + 4 * slow * fast)) / (2 * fast)))

    def _slope(self, gamma: float) -> float:
        slope = self._sense * self._point(self._sense * Fraction(gamma)).slope
        insort(self._slopes, (gamma, slope))
        return slope

    def _invert(self, exact: Fraction) -> float:
        """Return the sense * gamma at which the current is this large."""
        from scipy import optimize

        current, mean = float(exact), abs(float(self._mean))
        noise = _SLOPE_NOISE * max(mean, current)
        if not current and self._centre is not None:
            return -abs(float(self._centre))
        # A jam lowers the current sooner than the uniform guess says, about as exp(n gamma).
        stride = self._uniform_gamma(exact)
        if current < mean:
            jam = math.log(max(current, noise) / mean) - 1
            stride = max(stride, jam / self._filling.fewer)
        for _ in range(60):
            if close := [gamma for gamma, slope in self._slopes if abs(slope - current) <= noise]:
                return close[0]
            low = max((pair for pair in self._slopes if pair[1] < current), default=None)
            high = min((pair for pair in self._slopes if pair[1] > current), default=None)
            if low and high and low[0] >= 2 * min(stride, 0):
                break
            if not high and low and low[0] >= limits.GAMMA.most:
                limits.GAMMA.check(limits.GAMMA.most + 1)
            self._slope(min(stride, limits.GAMMA.most))
            stride *= 2
        else:
            raise PrecisionError(f"no gamma was found for the current {current:g}")
        known, scale = dict([low, high]), max(current, noise) / 10

        def excess(gamma: float) -> float:
            """Nearly linear in gamma, also where the slope is an exponential."""
            slope = known[gamma] if gamma in known else self._slope(gamma)
            if abs(slope - current) <= max(noise, 1e-12 * current):
                return 0.0
            return math.asinh(min(slope / scale, 1e300)) - math.asinh(current / scale)

        ends = low[0], high[0]
        tolerance = 1e-13 * min(map(abs, filter(None, ends))) + 1e-320
        gamma, report = optimize.brentq(excess, *ends, xtol=tolerance, full_output=True, disp=False)
        if not report.converged:
            raise PrecisionError(f"no gamma was found for the current {current:g}")
        return float(gamma)
