"""The way from a whole tau to any gamma, for x = exp(-bias) <= 1, n <= L / 2 and 2 gamma >= -bias.

Let tau = -L gamma / bias. The chain has ceil(tau) roots, but at least 0 and at most n, and the
others are on the loop. At a whole tau = k < n, all but k roots shrink to 0 on a circle. The k that
remain are a lone chain for exp(L gamma) = x^n, which is found directly. So each path starts at the
nearest whole tau, lets the circle grow, and then follows gamma.

Next to a whole tau, doubles cannot tell the circle's radius from gamma. But E and Q are analytic
there, so they are interpolated between solutions on both sides.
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
    lost,
    pin_twist,
)
from treespecies.asep.finite_gamma.equations import Equations, Linearization, Reals

_NODES = 10


class Point(NamedTuple):
    energy: float
    slope: float
    """The derivative of E by gamma."""


def point_of(solution: Solution, sites: int) -> Point:
    return Point(solution.energy, float(sites * solution.energy_change / solution.tangent[-1]))


class WholeTau:
    """The solutions around a whole tau, by their offset from it in L gamma."""

    def __init__(self, sites: int, particles: int, bias: float, whole: int) -> None:
        self.sites, self.bias, self.whole, self.circle = sites, bias, whole, particles - whole
        self.chain_unknowns = self.chain_logs = np.empty(0)
        self._energy = 0.0
        if whole:
            alone = Equations(sites, bias, whole, 0)
            base = lone_chain(alone, -particles * bias)
            self.chain_unknowns, self._energy = base.unknowns[:-1], base.energy
            self.chain_logs = alone.chain_logs(base.unknowns)
        # A tenth of the distance to the next whole tau, or to a singularity of E.
        self._interpolated = min(bias, particles**-0.5) / 10
        # The radius soon passes a maximum, so gamma must take over well before.
        self.handover = min(self._interpolated / 5, 0.05 / self.circle if whole else 1)
        self._paths = {side: _Path(self, side) for side in (1, -1)}

    @cached_property
    def first_order(self) -> float:
        """The limit of log(product of the circle's |y| / |offset|) at the offset 0.

        By the Wronskian of section 3.2, it is -log((1 - x^m) A) for m roots on the circle. A is the
        coefficient of t^m in (1 + t)^L over the chain's factors (1 - t / |y|) (1 - t / (x |y|)).
        """
        powers = np.arange(self.circle + 1)
        logs = -special.betaln(self.sites - powers + 1, powers + 1) - math.log(self.sites + 1)
        for pole in (*self.chain_logs, *(self.chain_logs - self.bias)):
            logs = np.logaddexp.accumulate(logs + powers * pole) - powers * pole
        return float(-logs[-1] - math.log(-math.expm1(-self.circle * self.bias)))

    def _path(self, offset: float | Fraction) -> _Path:
        return self._paths[1 if offset >= 0 else -1]

    @cached_property
    def _interpolants(self) -> tuple[Chebyshev, Chebyshev]:
        """The slope of E, and what `first_order` lacks over the offset."""
        offsets = np.array(sorted(self._interpolated * chebyshev.chebpts1(_NODES), key=abs))
        slopes, rates = [], []
        for offset in offsets:
            node = (path := self._path(offset)).at(abs(offset))
            product = path.equations.log_roots(node.unknowns)[self.whole :].real.sum()
            slopes.append(point_of(node, self.sites).slope)
            rates.append((product - math.log(abs(offset)) - self.first_order) / offset)
        return Chebyshev.fit(offsets, slopes, _NODES - 1), Chebyshev.fit(offsets, rates, _NODES - 1)

    def point(self, offset: float) -> Point:
        if abs(offset) > self._interpolated:
            return point_of(self._path(offset).at(abs(offset)), self.sites)
        slope = self._interpolants[0]
        # As a mean slope times the offset, E keeps its relative error however tiny gamma is.
        places, weights = legendre.leggauss(_NODES // 2)
        mean = slope(offset * (places + 1) / 2) @ weights / 2
        return Point(float(self._energy + offset / self.sites * mean), float(slope(offset)))

    def solution(self, offset: Fraction) -> tuple[Equations, Solution]:
        path, rounded = self._path(offset), float(offset)
        if abs(offset) > self.handover / 2:
            return path.equations, path.at(abs(rounded))
        logarithm = math.log(abs(offset.numerator)) - math.log(offset.denominator)
        product = logarithm + self.first_order + rounded * self._interpolants[1](rounded)
        return path.equations, path.grown(product / self.circle)


class _Path:
    """The solutions on one side of a whole tau, by their distance from it."""

    def __init__(self, start: WholeTau, side: int) -> None:
        self._start, self._side = start, side
        self._twist = -start.whole * start.bias
        # Towards negative gamma, the circle's negative root is the next link of the chain.
        self._joins = int(side < 0)
        links, loop = start.whole + self._joins, start.circle - self._joins
        self.equations = Equations(start.sites, start.bias, links, loop)
        # Far away, the unknowns are linear in gamma or in L gamma.
        self._unit = 1 if links else start.sites
        self._last: Solution | None = None

    def _distance(self, solution: Solution) -> float:
        return float(self._side * (solution.unknowns[-1] - self._twist))

    def _pin_radius(self, _: Reals, local: Linearization, target: float) -> tuple[float, Reals]:
        """Pin the mean of log |y| on the circle."""
        gradient = local.loop_gradient + self._joins * local.innermost_gradient
        return target - local.log_moduli[self._start.whole :].mean(), gradient / self._start.circle

    def _stage(self, distance: float) -> tuple[float, float]:
        """log(expm1(distance / unit)), which the unknowns follow, and its derivative by L gamma."""
        share = -math.expm1(-distance / self._unit)
        return distance / self._unit + math.log(share), self._side / (self._unit * share)

    def _pin_stage(
        self, unknowns: Reals, local: Linearization, target: float
    ) -> tuple[float, Reals]:
        distance = self._unit * float(np.logaddexp(0, target))
        lack, gradient = pin_twist(unknowns, local, self._twist + self._side * distance)
        rate = self._stage(distance)[1]
        return rate * lack, rate * gradient

    def _is_near(self, solution: Solution) -> bool:
        """Past its maximum, the radius takes the same values again."""
        return abs(self._distance(solution)) < 3 * self._start.handover

    def _round_circle(self, log_radius: float) -> Reals:
        start, loop = self._start, self.equations.loop
        link = [log_radius] * self._joins
        if link and start.whole:
            gap = start.chain_logs[-1] - log_radius - start.bias
            link = [gap + math.log(-math.expm1(-gap))]
        moduli = np.full((loop + 1) // 2, log_radius)
        angles = math.pi * (1 - (2 * np.arange(loop // 2) + 1 + self._joins) / start.circle)
        return np.concatenate([start.chain_unknowns, link, moduli, angles, [self._twist]])

    def grown(self, log_radius: float) -> Solution:
        """Start from a circle so small that it is round, and let it grow to a radius."""
        for small in (log_radius - 2, log_radius - 4, log_radius - 8):
            guess = self._round_circle(small)
            if found := correct(self.equations, guess, self._pin_radius, small, rough=True):
                return follow(self.equations, found, self._pin_radius, log_radius, self._is_near)
        raise lost()

    def at(self, distance: float) -> Solution:
        if self._last is None:
            start = self._start
            found = self.grown((math.log(start.handover) + start.first_order) / start.circle)
            stage, rate = self._stage(self._distance(found))
            tangent = found.tangent / (found.tangent[-1] * rate)
            self._last = found._replace(pinned=stage, tangent=tangent)
        self._last = follow(self.equations, self._last, self._pin_stage, self._stage(distance)[0])
        return self._last
