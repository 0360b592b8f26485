"""The curve of E(gamma), its slope j and its Legendre transform G(j), by either method."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from treespecies.asep import limits
from treespecies.asep.filling import Filling
from treespecies.asep.finite_gamma.inversion import SlopeInverter
from treespecies.asep.finite_gamma.solver import Solver
from treespecies.asep.rounding import logarithm
from treespecies.errors import PrecisionError
from treespecies.progress import Progress

GAMMA_METHODS = ("roots", "matrix")
# The least share of the mean current that still fixes a gamma.
_LEAST_CURRENT = 1e-7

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


def _map_in_order(
    function: Callable[[Fraction], Result],
    values: Sequence[Fraction],
    key: Callable[[Fraction], Fraction],
    progress: Progress,
) -> list[Result]:
    """Return the function's result for each value, in the order given.

    The work is done in the order of the key, so that each solution starts from one near to it.
    """
    distinct = sorted(set(values), key=key)
    found = {}
    for value in distinct:
        found[value] = function(value)
        progress(len(found) / len(distinct))
    return [found[value] for value in values]


def _new_solver(filling: Filling, p: Fraction, q: Fraction, method: str) -> Solver:
    # The solvers need scipy, which is slow to import.
    if method == "roots":
        from treespecies.asep.finite_gamma.roots import RootSolver

        return RootSolver(filling, p, q)
    from treespecies.asep.finite_gamma.matrix import TiltedMatrix

    return TiltedMatrix(filling, float(p), float(q))


class StillCurve:
    """The `Curve` of an empty or a full ring, where E is 0 and no current can flow."""

    def energies(self, gammas: Sequence[Fraction], progress: Progress) -> list[float]:
        return [0.0] * len(gammas)

    def at_gammas(self, gammas: Sequence[Fraction], progress: Progress) -> list[Row]:
        return [Deviations(float(gamma), 0.0, 0.0, 0.0) for gamma in gammas]

    def at_currents(
        self, currents: Sequence[Fraction], progress: Progress, needs_gamma: bool = False
    ) -> list[Row]:
        return [
            Deviations(math.copysign(math.inf, current), 0.0, float(current), math.inf)
            if current
            else Deviations(0.0, 0.0, 0.0, 0.0)
            for current in currents
        ]


class Curve:
    """Serves one request, for a ring on which something moves.

    E is symmetric about its minimum, at gamma = log(q / p) / 2. If a rate is 0, E has no minimum,
    and a current can flow only one way.
    """

    def __init__(self, filling: Filling, p: Fraction, q: Fraction, method: str) -> None:
        limits.TILTED_SITES.check(filling.sites)
        self._p, self._q = p, q
        self._mean = (p - q) * filling.mobility
        self._direction = 1 if p >= q else -1
        self._minimum = logarithm(q / p) / 2 if p and q else None
        self._solver = _new_solver(filling, p, q, method)
        self._point = cache(self._solver.point)
        directed_minimum = -math.inf if self._minimum is None else -abs(float(self._minimum))
        self._inverter = SlopeInverter(
            filling, (p, q), directed_minimum, self._directed_slope, self._solver.slope_noise
        )

    def energies(self, gammas: Sequence[Fraction], progress: Progress) -> list[float]:
        return _map_in_order(self._solver.energy, gammas, self._place_on_path, progress)

    def at_gammas(self, gammas: Sequence[Fraction], progress: Progress) -> list[Row]:
        return _map_in_order(self._at_gamma, gammas, self._place_on_path, progress)

    def at_currents(
        self, currents: Sequence[Fraction], progress: Progress, needs_gamma: bool = False
    ) -> list[Row]:
        """Return a row for each current. Unless `needs_gamma`, only its G is sure to be right."""
        # Every refusal that can be foreseen comes before the work.
        for size in map(abs, filter(self._can_flow, currents)):
            if size > abs(self._mean):
                limits.GAMMA.check(math.floor(self._inverter.uniform_gamma(size)))
            # In a jam E is flat, so a tiny current fixes G but not gamma.
            elif needs_gamma and size < _LEAST_CURRENT * abs(self._mean):
                raise PrecisionError(
                    f"a current that is not 0 must be at least {_LEAST_CURRENT:g} of the mean to "
                    "fix gamma; give gamma instead, or take G(j) from Ring.large_deviation"
                )
        return _map_in_order(self._at_current, currents, abs, progress)

    def _place_on_path(self, gamma: Fraction) -> Fraction:
        """Return a key that is the same for a gamma and its mirror image in the minimum."""
        return gamma if self._minimum is None else abs(gamma - self._minimum)

    def _can_flow(self, current: Fraction) -> bool:
        """Whether the current is not 0, and particles can hop in its direction."""
        rate = self._p if current > 0 else self._q
        return current != 0 and rate > 0

    def _directed_slope(self, gamma: float) -> float:
        """Return the slope, with both it and gamma counted in the direction of the faster rate."""
        return self._direction * self._point(self._direction * Fraction(gamma)).slope

    def _at_gamma(self, gamma: Fraction) -> Row:
        energy, current = self._point(gamma) if gamma else (0.0, float(self._mean))
        return _row(gamma, energy, current)

    def _at_current(self, current: Fraction) -> Row:
        if self._minimum is None and not self._can_flow(current):
            # The cheapest way to carry no current is one cluster, which puts off its one hop.
            # A current against the only direction is impossible.
            hop_rate = float(self._p + self._q)
            cost = math.inf if current else hop_rate
            return Deviations(-self._direction * math.inf, -hop_rate, float(current), cost)
        gamma = self._direction * Fraction(self._inverter.gamma_of(abs(current)))
        energy = self._point(gamma).energy
        if self._minimum is not None and current * self._direction <= 0:
            # The opposite current belongs to the mirror image, which has the same E.
            gamma = 2 * self._minimum - gamma
        return _row(gamma, energy, current)


def _row(gamma: Fraction, energy: float, current: Fraction | float) -> Row:
    """Complete a row with G = j gamma - E, which only rounding could make negative."""
    cost = max(0.0, float(current * gamma) - energy)
    return Deviations(float(gamma), energy, float(current), cost)
