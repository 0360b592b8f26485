"""The "roots" method: E(gamma) and the Bethe roots of any ring, brought by symmetry onto a path."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from treespecies.asep import limits
from treespecies.asep.filling import Filling
from treespecies.asep.finite_gamma.continuation import Solution, lone_chain, lost
from treespecies.asep.finite_gamma.crowded import crowded_log_roots
from treespecies.asep.finite_gamma.equations import Equations
from treespecies.asep.finite_gamma.path import Point, WholeTau, point_of
from treespecies.asep.rounding import logarithm
from treespecies.errors import PrecisionError

_KEPT_PATHS = 8
# Doubles cannot tell these values of -log(x) from x = 0, and from x = 1 unless gamma is as small.
_TOTAL_BIAS, _LEAST_BIAS = Fraction(10**7), Fraction(1, 10**45)
# While gamma and log(x) are both below this, E is a parabola to the last bit.
_PARABOLA = 1e-25


class RootSolver:
    """Keeps its last few paths, so that neighbouring values of gamma cost a step each."""

    def __init__(self, filling: Filling, p: Fraction, q: Fraction) -> None:
        self._filling, self._sense = filling, 1 if p >= q else -1
        self._rate, self._x = max(p, q), min(p, q) / max(p, q)
        self._true_bias = -logarithm(self._x) if self._x else _TOTAL_BIAS
        self._bias = max(self._true_bias, _LEAST_BIAS)
        self._around = lru_cache(_KEPT_PATHS)(
            partial(WholeTau, filling.sites, filling.fewer, float(self._bias))
        )

    def _reduced(self, gamma: Fraction) -> tuple[Fraction, int]:
        """The gamma >= log(x) / 2 with the same E at p >= q, and -1 if it is a mirror image."""
        gamma *= self._sense
        return (gamma, 1) if 2 * gamma >= -self._true_bias else (-self._true_bias - gamma, -1)

    def _place(self, gamma: Fraction) -> tuple[WholeTau | None, Fraction]:
        """The nearest whole tau and the offset from it, or None where the chain is alone."""
        twist = self._filling.sites * gamma
        whole = max(round(-twist / self._bias), 0)
        offset = twist + whole * self._bias
        return self._around(whole) if whole < self._filling.fewer else None, offset

    def _chain(self, gamma: Fraction) -> tuple[Equations, Solution]:
        equations = Equations(self._filling.sites, float(self._bias), self._filling.fewer, 0)
        return equations, lone_chain(equations, float(self._filling.sites * gamma))

    def _reduced_point(self, gamma: Fraction) -> Point:
        bias, g = float(self._true_bias), float(gamma)
        # What particles give that hop faster or slower, but stay uniformly spread.
        mobility = float(self._filling.mobility)
        uniform = mobility * math.expm1(g) * -math.expm1(-bias - g)
        if not gamma or max(abs(g), bias) < _PARABOLA:
            return Point(uniform, mobility * (2 * g - math.expm1(-bias)))
        near, offset = self._place(gamma)
        if near:
            point = near.point(float(offset))
        else:
            point = point_of(self._chain(gamma)[1], self._filling.sites)
        # The largest eigenvalue is at least that, and at least the diagonal entry of a jam.
        least = max(uniform, -1 - float(self._x))
        if not (least - 1e-9 * abs(least) - 1e-300 <= point.energy and math.isfinite(point.slope)):
            raise lost()
        return Point(point.energy, max(point.slope, 0.0) if 2 * gamma > -self._true_bias else 0.0)

    def point(self, gamma: Fraction) -> Point:
        gamma, mirror = self._reduced(gamma)
        with np.errstate(all="ignore"):
            energy, slope = self._reduced_point(gamma)
        rate = float(self._rate)
        return Point(rate * energy + 0.0, rate * slope * mirror * self._sense + 0.0)

    def energy(self, gamma: Fraction) -> float:
        return self.point(gamma).energy

    def roots(self, gamma: Fraction) -> list[complex]:
        if not gamma:
            return [0j] * self._filling.particles
        if self._true_bias < _LEAST_BIAS:
            raise PrecisionError("the Bethe roots need p and q to differ in their first 45 digits")
        if is_crowded := self._filling.particles > self._filling.holes:
            limits.CROWDED_SITES.check(self._filling.sites)
        gamma, mirror = self._reduced(gamma)
        with np.errstate(all="ignore"):
            near, offset = self._place(gamma)
            equations, solution = near.solution(offset) if near else self._chain(gamma)
            if is_crowded:
                logs = crowded_log_roots(equations, solution, self._x, gamma)
            else:
                logs = equations.log_roots(solution.unknowns)
        # The mirror turns y into 1 / (x y), and swapping the rates turns it into x y.
        moduli = mirror * logs.real + float(self._bias) * ((mirror < 0) - (self._sense < 0))
        if abs(moduli).max() > 708:
            raise PrecisionError(
                "a Bethe root is too large or too small for a float; "
                "Ring.generating_function still gives E(gamma)"
            )
        roots = np.exp(moduli) * np.where(logs.imag == math.pi, -1, np.exp(1j * logs.imag))
        return sorted(map(complex, roots), key=lambda root: (root.real, root.imag))
