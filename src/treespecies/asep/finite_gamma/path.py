"""Where the Bethe roots are known, and the paths that lead from there to any gamma.

This module assumes x <= 1, a ring that is at most half full, and gamma >= log(x) / 2. The module
`roots` reduces every request to that case.

For positive gamma, all n roots lie on a loop about 0. As gamma falls to 0, the loop shrinks to a
point. Below 0 it opens again, but one of its roots is now negative, and leaves to start the chain.
The same happens whenever the twist L gamma has fallen by another bias: the loop shrinks to a point,
and opens with one root fewer. We call each such event a *collapse*. Collapse number k is at the
twist -k * bias, for k from 0 to n - 1. For three particles:

    twist / bias          > 0     0     0 to -1     -1     -1 to -2     -2     < -2
    roots in the chain     0      0        1         1        2          2       3
    roots on the loop      3    point      2       point      1        point     0

The solution is known at a collapse. There, n - k roots are 0. Put into the Bethe equations, they
leave the equations of k particles at the twist -n * bias, whose roots are a chain without a loop.
Newton's method finds such a chain directly. Just beside the collapse, the n - k small roots are
evenly spaced on a *circle* about 0, and the product of their moduli is proportional to the
*offset*, which is the twist less that of the collapse.

So a path starts at the nearest collapse, and has two legs.

1. The circle grows. Its radius is about the (n - k)-th root of the offset, so a circle of a fair
   size still has an offset that is lost in the rounding of the twist. On this leg we therefore
   prescribe the radius, and let the equations give the twist.
2. At a small offset, the *handover*, we begin to prescribe the twist, and move it to its target.

A target very near a collapse cannot be prescribed, for the reason just given. But E and the product
of the circle's roots are analytic there, so we interpolate them between solutions on both sides.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev, legendre
from scipy import special

from treespecies.asep.finite_gamma.continuation import (
    Solution,
    correct,
    follow,
    lone_chain,
    pin_twist,
    roots_not_found,
)
from treespecies.asep.finite_gamma.equations import Equations, Linearization, Reals
from treespecies.asep.finite_gamma.solver import Point

_INTERPOLATION_NODES = 10


def point_of(solution: Solution, sites: int) -> Point:
    """Return E and its slope by gamma, whichever quantity the solution had pinned."""
    twist_change = solution.tangent[-1]
    return Point(solution.energy, float(sites * solution.energy_change / twist_change))


class _Interpolants(NamedTuple):
    """Polynomials in the offset, which hold next to a collapse."""

    slope: Chebyshev
    """The slope of E."""
    correction: Chebyshev
    """What `log_product_ratio` lacks at an offset other than 0, divided by that offset."""


class Collapse:
    """One collapse of the loop, which gives the solutions around it by their offset."""

    def __init__(self, sites: int, particles: int, bias: float, number: int) -> None:
        self.sites = sites
        self.bias = bias
        self.twist = -number * bias
        self.chain_size = number
        self.circle_size = particles - number
        self.chain_unknowns: Reals = np.empty(0)
        self.chain_logs: Reals = np.empty(0)
        self._energy = 0.0
        if self.chain_size:
            equations = Equations(sites, bias, self.chain_size, loop_size=0)
            chain = lone_chain(equations, twist=-particles * bias)
            self.chain_unknowns = chain.unknowns[:-1]
            self.chain_logs = equations.chain_logs(chain.unknowns)
            self._energy = chain.energy
        # We interpolate over a tenth of the distance to the next collapse or singularity of E.
        self._interpolation_reach = min(bias, particles**-0.5) / 10
        # Beside a chain, the radius soon passes a maximum. The twist must take over well before.
        before_maximum = 0.05 / self.circle_size if self.chain_size else 1
        self.handover = min(self._interpolation_reach / 5, before_maximum)
        self._paths = {side: _Path(self, side) for side in (1, -1)}

    def point(self, offset: float) -> Point:
        """Return E and its slope at an offset."""
        if abs(offset) > self._interpolation_reach:
            solution = self._path_to(offset).at_distance(abs(offset))
            return point_of(solution, self.sites)
        # We integrate the slope, by Gauss's rule, and do not interpolate E itself. As a mean slope
        # times the offset, E keeps its relative error however tiny gamma is.
        slope = self._interpolants.slope
        places, weights = legendre.leggauss(_INTERPOLATION_NODES // 2)
        mean_slope = slope(offset * (places + 1) / 2) @ weights / 2
        energy = self._energy + offset / self.sites * mean_slope
        return Point(float(energy), float(slope(offset)))

    def solution(self, offset: Fraction) -> tuple[Equations, Solution]:
        """Return the roots at an offset other than 0, with the equations that they solve."""
        path = self._path_to(offset)
        rounded = float(offset)
        if abs(offset) > self.handover / 2:
            return path.equations, path.at_distance(abs(rounded))
        # The target is on the first leg, so we work out the radius that belongs to it.
        # The offset may be too small for a float, but its logarithm is not.
        log_offset = math.log(abs(offset.numerator)) - math.log(offset.denominator)
        correction = rounded * self._interpolants.correction(rounded)
        log_product = log_offset + self.log_product_ratio + correction
        return path.equations, path.at_radius(log_product / self.circle_size)

    @cached_property
    def log_product_ratio(self) -> float:
        """The limit at the collapse of log(product of the circle's |y| / |offset|).

        The equation for P and Q in section 3.2 gives it as -log((1 - x^m) A), for m roots on the
        circle. A is the coefficient of t^m in a power series: (1 + t)^L, divided by
        (1 - t / |y|) (1 - t / (x |y|)) for each root y of the chain.
        """
        # The coefficients would overflow, so we hold their logarithms. They start as binomials.
        powers = np.arange(self.circle_size + 1)
        logs = -special.betaln(self.sites - powers + 1, powers + 1) - math.log(self.sites + 1)
        for log_pole in (*self.chain_logs, *(self.chain_logs - self.bias)):
            # In units of the pole, a division by 1 - t / pole takes partial sums.
            logs = np.logaddexp.accumulate(logs + powers * log_pole) - powers * log_pole
        return float(-logs[-1] - math.log(-math.expm1(-self.circle_size * self.bias)))

    def _path_to(self, offset: float | Fraction) -> _Path:
        return self._paths[1 if offset >= 0 else -1]

    @cached_property
    def _interpolants(self) -> _Interpolants:
        nodes = self._interpolation_reach * chebyshev.chebpts1(_INTERPOLATION_NODES)
        # In this order, each of the two paths is walked once, outwards.
        offsets = np.array(sorted(nodes, key=abs))
        slopes, corrections = [], []
        for offset in offsets:
            path = self._path_to(offset)
            solution = path.at_distance(abs(offset))
            slopes.append(point_of(solution, self.sites).slope)
            log_circle = path.equations.log_roots(solution.unknowns)[self.chain_size :]
            log_ratio = log_circle.real.sum() - math.log(abs(offset))
            corrections.append((log_ratio - self.log_product_ratio) / offset)
        degree = _INTERPOLATION_NODES - 1
        return _Interpolants(
            Chebyshev.fit(offsets, slopes, degree), Chebyshev.fit(offsets, corrections, degree)
        )


class _Path:
    """The solutions on one side of a collapse. The side is the sign of their offset.

    Their *distance* is the size of the offset. The path remembers its last solution, so a request
    near the one before takes few steps.
    """

    def __init__(self, collapse: Collapse, side: int) -> None:
        self._collapse = collapse
        self._side = side
        # At a negative offset the circle has a negative root, which counts as part of the chain.
        self._joining_roots = int(side < 0)
        chain_size = collapse.chain_size + self._joining_roots
        loop_size = collapse.circle_size - self._joining_roots
        self.equations = Equations(collapse.sites, collapse.bias, chain_size, loop_size)
        # Far from the collapse, the unknowns move like the twist if there is a chain, and like
        # gamma if there is none.
        self._distance_unit = 1 if chain_size else collapse.sites
        self._last: Solution | None = None

    def at_radius(self, log_radius: float) -> Solution:
        """Walk the first leg: start from a circle so small that it is round, and let it grow."""
        for log_start in (log_radius - 2, log_radius - 4, log_radius - 8):
            guess = self._round_circle(log_start)
            start = correct(self.equations, guess, self._pin_radius, log_start, rough=True)
            if start is not None:
                return follow(self.equations, start, self._pin_radius, log_radius, self._is_near)
        raise roots_not_found()

    def at_distance(self, distance: float) -> Solution:
        """Walk the second leg, from the last solution or else from the handover."""
        start = self._last or self._at_handover()
        self._last = follow(self.equations, start, self._pin_stage, self._stage(distance))
        return self._last

    def _round_circle(self, log_radius: float) -> Reals:
        """Return the unknowns for the collapse's chain and a circle of evenly spaced roots."""
        collapse = self._collapse
        if not self._joining_roots:
            new_link = []
        elif collapse.chain_size:
            gap = collapse.chain_logs[-1] - log_radius - collapse.bias
            new_link = [_log_expm1(gap)]
        else:
            new_link = [log_radius]
        # For small y, the unknown log(y / (1 - y)) is log |y| plus i times the angle of y.
        log_moduli = np.full(self.equations.free_size, log_radius)
        half_steps = 2 * np.arange(self.equations.pair_count) + 1 + self._joining_roots
        angles = math.pi * (1 - half_steps / collapse.circle_size)
        parts = collapse.chain_unknowns, new_link, log_moduli, angles, [collapse.twist]
        return np.concatenate(parts)

    def _pin_radius(self, _: Reals, local: Linearization, target: float) -> tuple[float, Reals]:
        """Pin the mean of log |y| over the roots that came from the circle."""
        log_radius = local.log_moduli[self._collapse.chain_size :].mean()
        gradient = local.loop_gradient + self._joining_roots * local.innermost_gradient
        return target - log_radius, gradient / self._collapse.circle_size

    def _is_near(self, solution: Solution) -> bool:
        """Whether a step stayed near the collapse. Past its maximum, each radius comes again."""
        return abs(self._distance(solution)) < 3 * self._collapse.handover

    def _distance(self, solution: Solution) -> float:
        return float(self._side * (solution.unknowns[-1] - self._collapse.twist))

    def _at_handover(self) -> Solution:
        """Return the end of the first leg, restated with its stage as the pinned quantity."""
        collapse = self._collapse
        log_product = math.log(collapse.handover) + collapse.log_product_ratio
        solution = self.at_radius(log_product / collapse.circle_size)
        distance = self._distance(solution)
        stage_change = solution.tangent[-1] * self._stage_by_twist(distance)
        tangent = solution.tangent / stage_change
        return solution._replace(pinned=self._stage(distance), tangent=tangent)

    def _stage(self, distance: float) -> float:
        """Return the *stage*, the measure of distance in which the second leg takes its steps.

        Near the collapse it is the logarithm of the distance, and far away it is linear. The
        unknowns behave likewise, so they are nearly linear in the stage, and steps can be long.
        """
        return _log_expm1(distance / self._distance_unit)

    def _stage_by_twist(self, distance: float) -> float:
        """Return the derivative of the stage by the twist."""
        unit = self._distance_unit
        return self._side / (unit * -math.expm1(-distance / unit))

    def _pin_stage(
        self, unknowns: Reals, local: Linearization, target: float
    ) -> tuple[float, Reals]:
        """Pin the twist that belongs to a stage, scaled so that tangents are by the stage."""
        distance = self._distance_unit * float(np.logaddexp(0, target))
        twist = self._collapse.twist + self._side * distance
        shortfall, gradient = pin_twist(unknowns, local, twist)
        scale = self._stage_by_twist(distance)
        return scale * shortfall, scale * gradient


def _log_expm1(value: float) -> float:
    """Return log(exp(value) - 1), without overflow."""
    return value + math.log(-math.expm1(-value))
