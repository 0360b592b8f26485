"""The gamma at which E has a given slope, which is the current.

E is convex, so its slope rises with gamma. We guess a gamma, double it until the current lies
between two known slopes, and close in by Brent's method. Every slope found is kept for the next
current of the request.

In this module, gamma and the current are positive in the direction of the faster rate, and the
current is not negative. The module `curve` reduces each request to that case.
"""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import mpmath

from treespecies.asep import limits
from treespecies.asep.filling import Filling
from treespecies.errors import PrecisionError

# Slopes cannot be told apart if they differ by less than this share of themselves or of the mean.
_RELATIVE_NOISE = 1e-14
_MOST_DOUBLINGS = 60


class _Sample(NamedTuple):
    gamma: float
    slope: float


class SlopeInverter:
    """Inverts the function `slope`, whose values may be off by `slope_noise` even next to 0.

    E has its minimum at the gamma `minimum`, which is minus infinity if one rate is 0.
    """

    def __init__(
        self,
        filling: Filling,
        rates: tuple[Fraction, Fraction],
        minimum: float,
        slope: Callable[[float], float],
        slope_noise: float,
    ) -> None:
        self._filling = filling
        self._slow_rate, self._fast_rate = sorted(rates)
        self._minimum = minimum
        self._slope = slope
        self._mean = float((self._fast_rate - self._slow_rate) * filling.mobility)
        self._least_resolved = max(slope_noise, _RELATIVE_NOISE * self._mean)
        # Two slopes are known without any work.
        self._samples = [_Sample(0.0, self._mean)]
        if -math.inf < minimum < 0:
            self._samples.insert(0, _Sample(minimum, 0.0))

    def gamma_of(self, current: Fraction) -> float:
        """Return the gamma at which the slope is a current. The current 0 gives the minimum."""
        if not current:
            return self._minimum
        rounded = float(current)
        guess = self._guess(current)
        if rounded <= self._least_resolved:
            return self._gamma_of_faint(rounded, guess)
        noise = _RELATIVE_NOISE * max(self._mean, rounded)
        for _ in range(_MOST_DOUBLINGS):
            for sample in self._samples:
                if abs(sample.slope - rounded) <= noise:
                    return sample.gamma
            below = max((each for each in self._samples if each.slope < rounded), default=None)
            above = min((each for each in self._samples if each.slope > rounded), default=None)
            # The minimum of E may be far below the guess, and is then a poor end to start from.
            if below and above and below.gamma >= 2 * min(guess, 0):
                return self._close_in(rounded, below, above, noise)
            if below and not above and below.gamma >= limits.GAMMA.most:
                limits.GAMMA.check(limits.GAMMA.most + 1)
            self._sample(min(guess, limits.GAMMA.most))
            guess *= 2
        raise _not_found(rounded)

    def uniform_gamma(self, current: Fraction) -> float:
        """Return the gamma at which uniformly spread particles would carry a positive current.

        It solves a quadratic equation: current = mobility (fast exp(gamma) - slow exp(-gamma)).
        """
        context = mpmath.MPContext()
        context.prec = 4000
        slow, fast, speed = (
            context.mpf(value.numerator) / value.denominator
            for value in (self._slow_rate, self._fast_rate, current / self._filling.mobility)
        )
        root = (speed + context.sqrt(speed * speed + 4 * slow * fast)) / (2 * fast)
        return float(context.log(root))

    def _guess(self, current: Fraction) -> float:
        """Return the uniform gamma, or that of a jam if it is nearer to 0."""
        uniform = self.uniform_gamma(current)
        resolved = max(float(current), self._least_resolved)
        if resolved >= self._mean:
            return uniform
        # In a jam of n particles, the current falls about as exp(n gamma).
        jammed = (math.log(resolved / self._mean) - 1) / self._filling.fewer
        return max(uniform, jammed)

    def _gamma_of_faint(self, current: float, guess: float) -> float:
        """Return a gamma for a current that is lost in the noise of the slope.

        A search would only chase that noise, so the first guess whose slope is as faint will do.
        Where the rates are nearly equal, that is the uniform gamma, which is right there. In a
        jam it may be far off, but E is flat there, so that G is still right.
        """
        for _ in range(_MOST_DOUBLINGS):
            if guess <= self._minimum:
                return self._minimum
            if self._slope(guess) <= current + self._least_resolved:
                return guess
            guess *= 2
        raise _not_found(current)

    def _sample(self, gamma: float) -> float:
        """Return the slope at a gamma, and keep it."""
        slope = self._slope(gamma)
        insort(self._samples, _Sample(gamma, slope))
        return slope

    def _close_in(self, current: float, below: _Sample, above: _Sample, noise: float) -> float:
        """Return the gamma of a current that lies between the slopes of two samples."""
        from scipy import optimize

        known = {below.gamma: below.slope, above.gamma: above.slope}
        unit = max(current / 10, math.ulp(0))

        def mismatch(gamma: float) -> float:
            """Through asinh, this is nearly linear in gamma even if the slope is an exponential."""
            slope = known[gamma] if gamma in known else self._sample(gamma)
            if abs(slope - current) <= max(noise, 1e-12 * current):
                return 0.0
            return math.asinh(min(slope / unit, 1e300)) - math.asinh(current / unit)

        tolerance = 1e-13 * min(abs(gamma) for gamma in known if gamma) + 1e-320
        gamma, report = optimize.brentq(
            mismatch, below.gamma, above.gamma, xtol=tolerance, full_output=True, disp=False
        )
        if not report.converged:
            raise _not_found(current)
        return float(gamma)


def _not_found(current: float) -> PrecisionError:
    return PrecisionError(f"no gamma was found for the current {current:g}")
