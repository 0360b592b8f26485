"""The Bethe equations of section 3.1 in logarithms, with unknowns that doubles can hold.

Let p = 1, and call u = (1 - y) / (1 - x y) the *momentum* of a root y. The roots of E(gamma) solve

    twist + L log u_i = sum over j != i of log((y_i - x y_j) / (x y_i - y_j))

with every logarithm on its principal branch. Other eigenvalues need multiples of 2 pi i, so
their roots leave a residual here. We call the terms on the right *pair terms*. Exchanging the two
roots of a pair term changes its sign.

The roots are of two kinds.

- Some lie on a *loop* about 0. They come in conjugate pairs, and at most one is real, between 0
  and 1. The lower half follows from the upper, so only the upper half and the real root are *free*.
  The unknown of a free root is its *logit*, log(y / (1 - y)), which keeps its digits near 0 and 1.
- The others are negative, and form a *chain* from the outside in. Each is smaller than the one
  before by the factor x exp(-gap), for some positive *gap*. The first unknown is log |y| of the
  outermost root. A gap can be far below the smallest double, so its unknown is log(expm1(gap)).

All unknowns are real, and stand in one vector in this order: those of the chain; the real parts of
the logits, with the real root last; the imaginary parts for the upper half; the twist.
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
    """Values at some unknowns, and their derivatives by those unknowns."""

    residual: Reals
    """The left side less the right side of each equation."""
    jacobian: Reals
    energy: float
    energy_gradient: Reals
    log_moduli: Reals
    """log |y| of the chain from the outside in, then of the loop."""
    loop_gradient: Reals
    """The gradient of the sum of log |y| over the loop."""
    innermost_gradient: Reals
    """The gradient of log |y| for the last root of the chain."""


class _Chain(NamedTuple):
    """What several formulas need of the chain."""

    logs: Reals
    """log |y|."""
    gaps: Reals
    """The unknowns of the gaps."""
    rising: Reals
    """|y| / (1 + |y|)."""
    falling: Reals
    """1 / (1 + x |y|)."""


class _Loop(NamedTuple):
    """What several formulas need of the free roots of the loop."""

    logs: Complexes
    """log y."""
    log_by_logit: Complexes
    """The derivative of log y by the logit, which is 1 - y."""
    excess: Complexes
    """1 / u - 1, for the momentum u."""


class _Mixed(NamedTuple):
    """The pair terms between the chain, by rows, and the free roots of the loop, by columns."""

    terms: Complexes
    slopes: Complexes
    """The derivatives by log(y_loop / |y_chain|)."""


def _softplus(value: Reals) -> Reals:
    """Return log(1 + exp(value)). It turns the unknown of a gap into the gap."""
    return np.logaddexp(0, value)


def _log1p(z: Complexes) -> Complexes:
    """Return log(1 + z): exact for small z, unlike numpy, and several times as fast as scipy."""
    real, imag = z.real, z.imag
    return np.log1p(real * (2 + real) + imag * imag) / 2 + 1j * np.arctan2(imag, 1 + real)


class Equations:
    """The Bethe equations for given numbers of roots in the chain and on the loop."""

    def __init__(self, sites: int, bias: float, chain_size: int, loop_size: int) -> None:
        self.sites = sites
        self.bias = bias
        self.chain_size = chain_size
        self.loop_size = loop_size
        self.pair_count = loop_size // 2
        self.free_size = loop_size - self.pair_count
        # In a real sum over the loop, a root of the upper half also stands for its conjugate.
        self._copies = np.where(np.arange(self.free_size) < self.pair_count, 2.0, 1.0)
        self._x = math.exp(-bias)
        self._one_minus_x = -math.expm1(-bias)
        self._one_minus_x_squared = -math.expm1(-2 * bias)

    def admits(self, unknowns: Reals) -> bool:
        """Whether the unknowns are finite, and the loop's upper half is above the real axis."""
        angles = unknowns[self.chain_size + self.free_size : -1]
        return bool(np.isfinite(unknowns).all() and ((angles > 0) & (angles < math.pi)).all())

    def log_roots(self, unknowns: Reals) -> Complexes:
        """Return log y for the chain, the free roots of the loop, and the loop's lower half."""
        chain = self.chain_logs(unknowns) + 1j * math.pi
        free = self._loop(unknowns).logs
        return np.concatenate([chain, free, free[: self.pair_count].conj()])

    def chain_logs(self, unknowns: Reals) -> Reals:
        """Return log |y| for the chain."""
        size = self.chain_size
        gaps_before = np.concatenate([[0], _softplus(unknowns[1:size])])[:size]
        logs: Reals = unknowns[0] - np.cumsum(gaps_before) - self.bias * np.arange(size)
        return logs

    def chain_log_momenta(self, logs: Reals) -> Reals:
        """Return log u for negative roots, from u = 1 + (1 - x) / (1 / |y| + x)."""
        return _softplus(math.log(self._one_minus_x) - np.logaddexp(-logs, -self.bias))

    def linearize(self, unknowns: Reals) -> Linearization:
        """Evaluate the equations, the energy and what a pin may need, with their derivatives."""
        twist = unknowns[-1]
        chain = self._chain(unknowns)
        loop = self._loop(unknowns)
        mixed = self._mixed_pairs(chain.logs, loop.logs)
        size = self.chain_size
        residual = np.empty(size + self.loop_size)
        jacobian = np.empty((len(residual), len(unknowns)))
        if self.chain_size:
            residual[:size], jacobian[:size] = self._chain_equations(twist, chain, loop, mixed)
        if self.loop_size:
            residual[size:], jacobian[size:] = self._loop_equations(twist, chain, loop, mixed)
        energy, energy_gradient = self._energy(chain, loop)
        innermost = np.zeros(size)
        innermost[-1:] = 1
        return Linearization(
            residual,
            jacobian,
            energy,
            energy_gradient,
            np.concatenate([chain.logs, loop.logs.real, loop.logs.real[: self.pair_count]]),
            loop_gradient=self._gradient(chain, np.zeros(size), loop.log_by_logit),
            innermost_gradient=self._gradient(chain, innermost, np.zeros_like(loop.logs)),
        )

    def _chain(self, unknowns: Reals) -> _Chain:
        logs = self.chain_logs(unknowns)
        gaps = unknowns[1 : max(self.chain_size, 1)]
        return _Chain(logs, gaps, special.expit(logs), special.expit(self.bias - logs))

    def _loop(self, unknowns: Reals) -> _Loop:
        first_angle = self.chain_size + self.free_size
        logits = unknowns[self.chain_size : first_angle].astype(np.complex128)
        logits.imag[: self.pair_count] = unknowns[first_angle:-1]
        # log y is -log(1 + exp(-logit)), and also logit - log(1 + exp(logit)).
        # We take the form in which the exponential is small.
        near_one = logits.real > 0
        small_part = special.log1p(np.exp(np.where(near_one, -logits, logits)))
        logs = np.where(near_one, 0, logits) - small_part
        odds = np.exp(logits)
        return _Loop(logs, 1 / (1 + odds), odds * complex(self._one_minus_x))

    def _energy(self, chain: _Chain, loop: _Loop) -> tuple[float, Reals]:
        """Return E and its gradient. Each root adds (1 - x)^2 y / ((1 - y) (1 - x y))."""
        of_chain = -(self._one_minus_x**2) * chain.rising * chain.falling
        by_chain = of_chain * (chain.falling - chain.rising)
        excess = loop.excess
        of_loop = excess * ((self._one_minus_x + excess) / (1 + excess))
        by_logits = (
            excess / (1 + excess) * (self._one_minus_x + excess * (2 + excess)) / (1 + excess)
        )
        energy = float(of_chain.sum() + of_loop.real @ self._copies)
        return energy, self._gradient(chain, by_chain, by_logits)

    def _chain_equations(
        self, twist: float, chain: _Chain, loop: _Loop, mixed: _Mixed
    ) -> tuple[Reals, Reals]:
        """Return the residuals of the chain's equations, and their rows of the Jacobian."""
        # First come the terms without a second root of the chain, and their derivatives by log |y|.
        left_sides = twist + self.sites * self.chain_log_momenta(chain.logs)
        left_slopes = self.sites * self._one_minus_x * chain.rising * chain.falling
        own_terms = left_sides - mixed.terms.real @ self._copies
        own_slopes = left_slopes + mixed.slopes.real @ self._copies

        pair_sums, by_chain, by_gap = self._chain_pairs(chain)
        residual = own_terms - pair_sums
        np.fill_diagonal(by_chain, own_slopes - by_chain.sum(axis=1))
        rows = self._gradient(chain, by_chain, -mixed.slopes * loop.log_by_logit, by_twist=1)
        # The pair term of two neighbours enters both their equations, with opposite signs.
        inner = np.arange(1, self.chain_size)
        rows[inner - 1, inner] -= by_gap
        rows[inner, inner] += by_gap

        # The pair terms within the chain are huge, and their rounding would hide where the chain
        # lies as a whole. They cancel in the sum of its equations, so that replaces the first.
        residual[0] = own_terms.sum()
        by_logits = -mixed.slopes.sum(axis=0) * loop.log_by_logit
        rows[0] = self._gradient(chain, own_slopes, by_logits, by_twist=self.chain_size)
        return residual, rows

    def _loop_equations(
        self, twist: float, chain: _Chain, loop: _Loop, mixed: _Mixed
    ) -> tuple[Reals, Reals]:
        """Return the residuals of the free roots' equations, and their rows of the Jacobian.

        All the real parts come first, and then the imaginary parts for the upper half.
        """
        free, pairs = self.free_size, self.pair_count
        pair_sums, slopes = self._loop_pairs(loop.logs)
        left_sides = twist - self.sites * special.log1p(loop.excess)
        values = left_sides - pair_sums + mixed.terms.sum(axis=0)

        # A logit moves its own root, and the conjugate of that root in the lower half.
        by_root = slopes[:, :free] * loop.log_by_logit
        by_conjugate = slopes[:, free:] * loop.log_by_logit[:pairs].conj()
        own_pairs = (mixed.slopes.sum(axis=0) - slopes.sum(axis=1)) * loop.log_by_logit
        np.fill_diagonal(by_root, own_pairs - self.sites * loop.excess / (1 + loop.excess))
        # Its imaginary part moves the two in opposite directions, and its real part alike.
        by_imaginary = 1j * (by_root[:, :pairs] - by_conjugate)
        by_real = by_root
        by_real[:, :pairs] += by_conjugate
        by_chain = self._by_chain_unknowns(chain, -mixed.slopes.T)
        by_twist = np.ones((free, 1))
        rows = np.hstack([by_chain, by_real, by_imaginary, by_twist])
        residual = np.concatenate([values.real, values.imag[:pairs]])
        return residual, np.concatenate([rows.real, rows.imag[:pairs]])

    def _chain_pairs(self, chain: _Chain) -> tuple[Reals, Reals, Reals]:
        """Return each root's sum of pair terms within the chain, and two kinds of derivative.

        For an outer root y_i and an inner root y_j, the pair term is

            bias + log(1 + (1 - x^2) / (x y_i / y_j - 1)).

        The first derivatives are by log(y_i / y_j), for roots that are not neighbours. For
        neighbours the denominator is expm1(gap), so theirs are by the unknown of the gap.
        """
        places = np.arange(self.chain_size)
        is_distant = places[:, None] + 1 < places
        log_ratios = chain.logs[:, None] - chain.logs - self.bias
        inverse = 1 / np.expm1(np.where(is_distant, log_ratios, np.inf))
        fraction = self._one_minus_x_squared * inverse
        terms = np.log1p(fraction)
        slopes = -fraction * (1 + inverse) / (1 + fraction)
        log_neighbor_fraction = math.log(self._one_minus_x_squared) - chain.gaps
        terms[places[:-1], places[1:]] = _softplus(log_neighbor_fraction)
        # A root gains the term of each pair in which it is the outer one, and loses the others.
        sums = terms.sum(axis=1) - terms.sum(axis=0) + self.bias * (places[::-1] - places)
        return sums, slopes + slopes.T, -special.expit(log_neighbor_fraction)

    def _loop_pairs(self, free_logs: Complexes) -> tuple[Complexes, Complexes]:
        """Return each free root's sum of pair terms within the loop, and their derivatives.

        The pair term is log(1 + (1 - x) (y_i + y_j) / (x y_i - y_j)). The derivatives are by
        log(y_i / y_j), with a row for each free root and a column for every root of the loop.
        """
        logs = np.concatenate([free_logs, free_logs[: self.pair_count].conj()])
        # Only ratios matter, so we scale the largest modulus to 1, and nothing underflows.
        logs -= free_logs.real.max()
        roots = np.exp(logs)
        own = roots[: self.free_size, None]
        # At large gamma all roots are near 1, and only expm1 keeps their differences.
        from_one = np.expm1(logs)
        differences = from_one[: self.free_size, None] - from_one
        inverse = 1 / (differences - self._one_minus_x * own)
        numerators = differences + self._one_minus_x * roots
        terms = _log1p(self._one_minus_x * (own + roots) * inverse)
        slopes = -self._one_minus_x_squared * own * roots * inverse / numerators
        np.fill_diagonal(terms, 0)
        np.fill_diagonal(slopes, 0)
        return terms.sum(axis=1), slopes

    def _mixed_pairs(self, chain_logs: Reals, free_logs: Complexes) -> _Mixed:
        """Evaluate the pair terms log((1 + x r) / (x + r)), where r = y_loop / |y_chain|."""
        log_moduli = free_logs.real - chain_logs[:, None]
        phases = np.exp(1j * free_logs.imag)
        ratios = np.exp(log_moduli) * phases
        # Both x and r may underflow, so x + r is divided by the larger of the two.
        log_scale = np.maximum(log_moduli, -self.bias)
        scaled_ratios = np.exp(log_moduli - log_scale) * phases
        numerators = 1 + self._x * ratios
        denominators = np.exp(-self.bias - log_scale) + scaled_ratios
        if self.bias < 1:
            # For x near 1 the quotient is near 1, and only its difference from 1 keeps the digits.
            terms = _log1p(self._one_minus_x * (1 - ratios) / (self._x + ratios))
        else:
            quotients = numerators / denominators
            terms = np.log(abs(quotients)) - log_scale + 1j * np.angle(quotients)
        slopes = -self._one_minus_x_squared * scaled_ratios / (numerators * denominators)
        return _Mixed(terms, slopes)

    def _by_chain_unknowns(self, chain: _Chain, by_logs: Reals | Complexes) -> Reals | Complexes:
        """Turn derivatives by the chain's log |y| into derivatives by its unknowns.

        Each unknown moves one root and all those inside it, so their derivatives add up.
        """
        shifts = np.concatenate([[1], -special.expit(chain.gaps)])[: self.chain_size]
        from_here_inwards = np.cumsum(by_logs[..., ::-1], axis=-1)[..., ::-1]
        by_unknowns: Reals | Complexes = from_here_inwards * shifts
        return by_unknowns

    def _gradient(
        self, chain: _Chain, by_chain: Reals, by_logits: Complexes, by_twist: float = 0
    ) -> Reals:
        """Return the gradient of a real sum over all roots, or a row for each of several sums.

        The derivatives given are by the chain's log |y|, the free roots' logits and the twist.
        """
        with_conjugates = by_logits * self._copies
        parts = (
            self._by_chain_unknowns(chain, by_chain),
            with_conjugates.real,
            -with_conjugates.imag[..., : self.pair_count],
            np.full((*by_chain.shape[:-1], 1), by_twist),
        )
        return np.concatenate(parts, axis=-1)
