"""The "roots" method: E(gamma) and the Bethe roots of any ring.

Three symmetries reduce every request to the case that the module `path` solves.

- Exchanging particles and holes keeps E, so we solve for whichever are fewer.
- Exchanging the rates turns gamma into -gamma, so we let p be the faster rate, scaled to 1.
- E(gamma) = E(log(x) - gamma), so a gamma below log(x) / 2 is replaced by this *mirror image*.

What is left of gamma after these steps is the *reduced* gamma.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from treespecies.asep import limits
from treespecies.asep.filling import Filling
from treespecies.asep.finite_gamma.continuation import Solution, lone_chain, roots_not_found
from treespecies.asep.finite_gamma.crowded import crowded_log_roots
from treespecies.asep.finite_gamma.equations import Complexes, Equations
from treespecies.asep.finite_gamma.path import Collapse, point_of
from treespecies.asep.finite_gamma.solver import Point
from treespecies.asep.rounding import logarithm
from treespecies.errors import PrecisionError

_KEPT_COLLAPSES = 8
# Doubles cannot tell this bias from the infinite one of x = 0.
_TOTAL_BIAS = Fraction(10**7)
# Nor can they tell this one from the bias 0 of x = 1, unless gamma is as small.
_LEAST_BIAS = Fraction(1, 10**45)
# While gamma and the bias are both below this, E is a parabola to the last bit.
_PARABOLA = 1e-25
_LARGEST_LOG_OF_FLOAT = 708


class RootSolver:
    """Keeps its last few paths, so that neighbouring values of gamma cost a step each."""

    def __init__(self, filling: Filling, p: Fraction, q: Fraction) -> None:
        self._filling = filling
        self._direction = 1 if p >= q else -1
        self._fast_rate = max(p, q)
        self._x = min(p, q) / max(p, q)
        self._true_bias = -logarithm(self._x) if self._x else _TOTAL_BIAS
        # The equations need a positive bias.
        self._bias = max(self._true_bias, _LEAST_BIAS)
        self._collapse = lru_cache(_KEPT_COLLAPSES)(
            partial(Collapse, filling.sites, filling.fewer, float(self._bias))
        )
        # A slope is lost only where gamma, or the slope in units of the rate, underflows.
        self.slope_noise = float(self._fast_rate) * filling.sites * math.ulp(0)

    def energy(self, gamma: Fraction) -> float:
        return self.point(gamma).energy

    def point(self, gamma: Fraction) -> Point:
        reduced, mirror_sign = self._reduce(gamma)
        with np.errstate(all="ignore"):
            energy, slope = self._reduced_point(reduced)
        rate = float(self._fast_rate)
        # Adding 0.0 turns -0.0 into 0.0.
        return Point(rate * energy + 0.0, rate * slope * mirror_sign * self._direction + 0.0)

    def roots(self, gamma: Fraction) -> list[complex]:
        """Return one root for each particle, sorted by real and then by imaginary part."""
        if not gamma:
            return [0j] * self._filling.particles
        if self._true_bias < _LEAST_BIAS:
            raise PrecisionError("the Bethe roots need p and q to differ in their first 45 digits")
        reduced, mirror_sign = self._reduce(gamma)
        with np.errstate(all="ignore"):
            logs = self._reduced_log_roots(reduced)
        # The mirror turns y into 1 / (x y), and exchanging the rates turns it into x y.
        # The roots come in conjugate pairs, so the angles can stay as they are.
        power_of_x = int(self._direction < 0) - int(mirror_sign < 0)
        log_moduli = mirror_sign * logs.real - float(self._bias) * power_of_x
        if abs(log_moduli).max() > _LARGEST_LOG_OF_FLOAT:
            raise PrecisionError(
                "a Bethe root is too large or too small for a float; "
                "Ring.generating_function still gives E(gamma)"
            )
        phases = np.where(logs.imag == math.pi, -1, np.exp(1j * logs.imag))
        roots = map(complex, np.exp(log_moduli) * phases)
        return sorted(roots, key=lambda root: (root.real, root.imag))

    def _reduce(self, gamma: Fraction) -> tuple[Fraction, int]:
        """Return the reduced gamma, and -1 if it is a mirror image or else 1."""
        gamma *= self._direction
        if 2 * gamma >= -self._true_bias:
            return gamma, 1
        return -self._true_bias - gamma, -1

    def _nearest_collapse(self, gamma: Fraction) -> tuple[Collapse | None, Fraction]:
        """Return the nearest collapse and the offset from it. Well past the last, it is None."""
        twist = self._filling.sites * gamma
        number = max(round(-twist / self._bias), 0)
        collapse = self._collapse(number) if number < self._filling.fewer else None
        return collapse, twist + number * self._bias

    def _lone_chain(self, gamma: Fraction) -> tuple[Equations, Solution]:
        """Solve past the last collapse, where all the roots are in the chain."""
        sites = self._filling.sites
        equations = Equations(sites, float(self._bias), self._filling.fewer, loop_size=0)
        return equations, lone_chain(equations, float(sites * gamma))

    def _reduced_point(self, gamma: Fraction) -> Point:
        bias, rounded = float(self._true_bias), float(gamma)
        # This would be E if the particles hopped faster or slower, but stayed uniformly spread.
        mobility = float(self._filling.mobility)
        uniform_energy = mobility * math.expm1(rounded) * -math.expm1(-bias - rounded)
        if not gamma or max(abs(rounded), bias) < _PARABOLA:
            return Point(uniform_energy, mobility * (2 * rounded - math.expm1(-bias)))
        collapse, offset = self._nearest_collapse(gamma)
        if collapse:
            energy, slope = collapse.point(float(offset))
        else:
            _, solution = self._lone_chain(gamma)
            energy, slope = point_of(solution, self._filling.sites)
        # The largest eigenvalue is at least the uniform energy. It is also at least each diagonal
        # entry of the matrix, such as -1 - x for a single jam. A lower value is another eigenvalue.
        least = max(uniform_energy, -1 - float(self._x))
        is_high_enough = energy >= least - 1e-9 * abs(least) - 1e-300
        if not (is_high_enough and math.isfinite(slope)):
            raise roots_not_found()
        # E has its minimum at log(x) / 2 and rises from there, whatever the rounding says.
        is_at_minimum = 2 * gamma == -self._true_bias
        return Point(energy, 0.0 if is_at_minimum else max(slope, 0.0))

    def _reduced_log_roots(self, gamma: Fraction) -> Complexes:
        """Return log y for the particles, also if they are more than the holes."""
        is_crowded = self._filling.particles > self._filling.holes
        if is_crowded:
            limits.CROWDED_SITES.check(self._filling.sites)
        collapse, offset = self._nearest_collapse(gamma)
        equations, solution = collapse.solution(offset) if collapse else self._lone_chain(gamma)
        if is_crowded:
            return crowded_log_roots(equations, solution, self._x, gamma)
        return equations.log_roots(solution.unknowns)
