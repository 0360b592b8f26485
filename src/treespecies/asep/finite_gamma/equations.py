"""The Bethe equations of section 3.1 in logarithms, with unknowns that doubles can hold.

Let p = 1, x = exp(-bias) and u = (1 - y) / (1 - x y). The roots of E(gamma) solve

    L gamma + L log u_i = sum over j != i of log((y_i - x y_j) / (x y_i - y_j))

with every logarithm on its principal branch. Other eigenvalues need multiples of 2 pi i, so
their roots leave a residual here.

Some roots lie on a *loop* about 0, in conjugate pairs and at most one in (0, 1). Their unknowns are
log(y / (1 - y)). The others are negative, and form a *chain* in which neighbours differ by the
factor exp(gap) / x. A gap can be far below the smallest double, so its unknown is log(expm1(gap)).
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]


class Linearization(NamedTuple):
    """Values at some unknowns, and their derivatives. The twist L gamma is the last unknown."""

    residual: Reals
    jacobian: Reals
    energy: float
    energy_gradient: Reals
    log_moduli: Reals
    """log |y| of the chain from the outside in, then of the loop."""
    loop_gradient: Reals
    """Of the sum of log |y| over the loop."""
    innermost_gradient: Reals
    """Of log |y| for the last root of the chain."""


def softplus(value: Reals) -> Reals:
    return np.logaddexp(0, value)


def _log1p(z: Complexes) -> Complexes:
    """Exact for small z, unlike numpy's, and several times as fast as scipy's."""
    real, imag = z.real, z.imag
    return np.log1p(real * (2 + real) + imag * imag) / 2 + 1j * np.arctan2(imag, 1 + real)


class Equations:
    """The unknowns are, in order: the chain's outermost log |y| and its gaps; the real parts for
    the loop's upper half and its real root; the imaginary parts for the upper half; the twist.
    """

    def __init__(self, sites: int, bias: float, chain: int, loop: int) -> None:
        self.sites, self.bias, self.chain, self.loop = sites, bias, chain, loop
        self._pairs, self._kept = loop // 2, (loop + 1) // 2
        self._copies = np.where(np.arange(self._kept) < self._pairs, 2.0, 1.0)
        self._x = math.exp(-bias)
        self._drift, self._drift_of_square = -math.expm1(-bias), -math.expm1(-2 * bias)

    def chain_logs(self, unknowns: Reals) -> Reals:
        steps = np.concatenate([[0], softplus(unknowns[1 : self.chain])])[: self.chain]
        return unknowns[0] - np.cumsum(steps) - self.bias * np.arange(self.chain)

    def chain_log_u(self, logs: Reals) -> Reals:
        return softplus(math.log(self._drift) - np.logaddexp(-logs, -self.bias))

    def _logits(self, unknowns: Reals) -> Complexes:
        logits = unknowns[self.chain : self.chain + self._kept].astype(complex)
        logits.imag[: self._pairs] = unknowns[self.chain + self._kept : -1]
        return logits

    def _loop_logs(self, logits: Complexes) -> Complexes:
        near_one = logits.real > 0
        small = special.log1p(np.exp(np.where(near_one, -logits, logits)))
        return np.where(near_one, 0, logits) - small

    def log_roots(self, unknowns: Reals) -> Complexes:
        """log y: the chain from the outside in, the loop's upper half and real root, the rest."""
        upper = self._loop_logs(self._logits(unknowns))
        chain = self.chain_logs(unknowns) + 1j * math.pi
        return np.concatenate([chain, upper, upper[: self._pairs].conj()])

    def admits(self, unknowns: Reals) -> bool:
        """Whether the loop's upper half is still above the real axis."""
        angles = unknowns[self.chain + self._kept : -1]
        return bool(np.isfinite(unknowns).all() and ((angles > 0) & (angles < math.pi)).all())

    def _within_loop(self, logs: Complexes) -> tuple[Complexes, Complexes]:
        """Each root's sum of pair terms, and their derivatives by log(y_i / y_j)."""
        logs = np.concatenate([logs, logs[: self._pairs].conj()]) - logs.real.max(initial=-np.inf)
        # At large gamma all roots are near 1, and only expm1 keeps their differences.
        y, offsets = np.exp(logs), np.expm1(logs)
        own = y[: self._kept, None]
        differences = offsets[: self._kept, None] - offsets
        inverse = 1 / (differences - self._drift * own)
        terms = _log1p(self._drift * (own + y) * inverse)
        slopes = -self._drift_of_square * own * y * inverse / (differences + self._drift * y)
        np.fill_diagonal(terms, 0)
        np.fill_diagonal(slopes, 0)
        return terms.sum(axis=1), slopes

    def _between(self, chain: Reals, loop: Complexes) -> tuple[Complexes, Complexes]:
        """log((1 + x r) / (x + r)) for r = y_loop / |y_chain|, and its derivative by log r."""
        x, logs, phases = self._x, loop.real - chain[:, None], np.exp(1j * loop.imag)
        ratios = np.exp(logs) * phases
        # Both x and r may underflow, so x + r is scaled by the larger.
        larger = np.maximum(logs, -self.bias)
        scaled = np.exp(logs - larger) * phases
        above, below = 1 + x * ratios, np.exp(-self.bias - larger) + scaled
        if self.bias < 1:
            terms = _log1p(self._drift * (1 - ratios) / (x + ratios))
        else:
            quotient = above / below
            terms = np.log(abs(quotient)) - larger + 1j * np.angle(quotient)
        return terms, -self._drift_of_square * scaled / (above * below)

    def _within_chain(self, logs: Reals, gaps: Reals) -> tuple[Reals, Reals, Reals]:
        """Each root's sum of pair terms; their derivatives for distant pairs and for neighbours."""
        places = np.arange(self.chain)
        distant = places[:, None] + 1 < places
        inverse = 1 / np.expm1(np.where(distant, logs[:, None] - logs - self.bias, np.inf))
        excess = self._drift_of_square * inverse
        terms, slopes = np.log1p(excess), -excess * (1 + inverse) / (1 + excess)
        tightness = math.log(self._drift_of_square) - gaps
        terms[places[:-1], places[1:]] = softplus(tightness)
        sums = terms.sum(axis=1) - terms.sum(axis=0) + self.bias * (places[::-1] - places)
        return sums, slopes + slopes.T, -special.expit(tightness)

    def linearize(self, unknowns: Reals) -> Linearization:
        sites, links, kept, pairs = self.sites, self.chain, self._kept, self._pairs
        twist, gaps, logits = unknowns[-1], unknowns[1 : max(links, 1)], self._logits(unknowns)
        chain, loop = self.chain_logs(unknowns), self._loop_logs(logits)
        odds = np.exp(logits)
        t, stretch = self._drift * odds, 1 / (1 + odds)  # 1 / u - 1, and d log y / d logit
        occupied, vacant = special.expit(chain), special.expit(self.bias - chain)

        def by_gaps(by_logs: Reals) -> Reals:
            """Turn derivatives by the chain's log |y| into derivatives by its unknowns."""
            factors = np.concatenate([[1], -special.expit(gaps)])[:links]
            return np.cumsum(by_logs[..., ::-1], axis=-1)[..., ::-1] * factors

        def gradient(by_chain: Reals, by_logits: Complexes, by_twist: float = 0) -> Reals:
            """Of a real sum over all roots, given the derivatives for the kept ones."""
            weighted = by_logits * self._copies
            last = np.full((*by_chain.shape[:-1], 1), by_twist)
            parts = by_gaps(by_chain), weighted.real, -weighted.imag[..., :pairs], last
            return np.concatenate(parts, axis=-1)

        mixed, mixed_slopes = self._between(chain, loop)
        residual = np.empty(links + self.loop)
        jacobian = np.empty((len(residual), len(unknowns)))
        if links:
            outer = twist + sites * self.chain_log_u(chain) - mixed.real @ self._copies
            own = sites * self._drift * occupied * vacant + mixed_slopes.real @ self._copies
            sums, slopes, tight = self._within_chain(chain, gaps)
            residual[:links] = outer - sums
            np.fill_diagonal(slopes, own - slopes.sum(axis=1))
            jacobian[:links] = gradient(slopes, -mixed_slopes * stretch, 1)
            places = np.arange(1, links)
            jacobian[places - 1, places] -= tight
            jacobian[places, places] += tight
            # The terms within the chain are huge, and cancel in the sum that places it.
            residual[0] = outer.sum()
            jacobian[0] = gradient(own, -mixed_slopes.sum(axis=0) * stretch, links)
        if kept:
            sums, slopes = self._within_loop(loop)
            values = twist - sites * special.log1p(t) - sums + mixed.sum(axis=0)
            own = (mixed_slopes.sum(axis=0) - slopes.sum(axis=1)) * stretch - sites * t / (1 + t)
            direct, mirrored = slopes[:, :kept] * stretch, slopes[:, kept:] * stretch[:pairs].conj()
            np.fill_diagonal(direct, own)
            by_imaginary = 1j * (direct[:, :pairs] - mirrored)
            direct[:, :pairs] += mirrored
            rows = np.hstack([by_gaps(-mixed_slopes.T), direct, by_imaginary, np.ones((kept, 1))])
            residual[links:] = np.concatenate([values.real, values.imag[:pairs]])
            jacobian[links : links + kept], jacobian[links + kept :] = rows.real, rows.imag[:pairs]

        chain_energies = -(self._drift**2) * occupied * vacant
        loop_energies = t * ((self._drift + t) / (1 + t))
        return Linearization(
            residual,
            jacobian,
            float(chain_energies.sum() + loop_energies.real @ self._copies),
            gradient(
                chain_energies * (vacant - occupied),
                t / (1 + t) * (self._drift + t * (2 + t)) / (1 + t),
            ),
            np.concatenate([chain, loop.real, loop.real[:pairs]]),
            gradient(np.zeros(links), stretch),
            gradient(np.arange(links) == links - 1, np.zeros(kept)),
        )
