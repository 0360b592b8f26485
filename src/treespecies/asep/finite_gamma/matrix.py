"""The "matrix" method: E(gamma) from the sparse tilted matrix M.

A *state* is a configuration up to rotation of the ring. M has a row for each state. The row holds
the rate of each hop out of that state, times exp(gamma) for a hop forward and exp(-gamma) for one
backward. Its diagonal entry is minus the *exit rate*, the sum of the rates without those factors.

For any positive vector v, E lies between the least and the greatest entry of Mv / v. These are the
bounds of Collatz and Wielandt, and they meet if v is the eigenvector. So we improve v until they
are close. Its entries span many orders of magnitude, so we hold log v, and *rescale* the matrix by
it: the entry at (i, j) is multiplied by v_j / v_i. That keeps the eigenvalues, and brings the
eigenvector near to all ones, where a solver can resolve it.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from treespecies.asep import limits
from treespecies.asep.cumulants.markov import check_states, moves
from treespecies.asep.filling import Filling
from treespecies.asep.finite_gamma.equations import Reals
from treespecies.asep.finite_gamma.solver import Point
from treespecies.errors import PrecisionError

# The width allowed to the enclosure of E, relative to the largest total rate, tilted or not.
TOLERANCE = 1e-11
_MOST_DENSE_STATES = 60
_MOST_RESCALINGS = 8


class TiltedMatrix:
    """Holds the hops in four parallel arrays: sources, targets, logs of rates and directions."""

    def __init__(self, filling: Filling, p: float, q: float) -> None:
        sites, particles = filling
        check_states(sites, particles, limits.TILTED_STATES)
        forward, backward = moves(sites, particles)
        # Each cluster of particles allows one hop forward and one backward.
        clusters = np.array([len(targets) for targets in forward])
        self._exit_rates = (p + q) * clusters
        ways = [(forward, p, 1), (backward, q, -1)]
        tables, rates, directions = zip(*(way for way in ways if way[1] > 0))
        self._sources = np.tile(np.repeat(np.arange(len(clusters)), clusters), len(tables))
        self._targets = np.array([target for table in tables for row in table for target in row])
        self._log_rates = np.repeat([math.log(rate) for rate in rates], clusters.sum())
        self._directions = np.repeat(directions, clusters.sum())
        # A sweep carries a correction one hop further, and no two states are more hops apart.
        self._most_sweeps = min(particles * (sites - particles), 1000) + 1
        # A slope is a sum of rates with both signs, and weights that are each a little off.
        self.slope_noise = TOLERANCE / 4 * float(self._exit_rates.max())

    def energy(self, gamma: Fraction) -> float:
        if not gamma:
            return 0.0
        energy, _ = self._enclose(float(gamma))
        return energy

    def point(self, gamma: Fraction) -> Point:
        """Return E and its slope, which is the mean current of the process with rescaled rates."""
        energy, log_vector = self._enclose(float(gamma))
        hop_rates = self._hop_rates(float(gamma), log_vector)
        matrix = self._matrix(hop_rates)
        scale = max(abs(matrix).max(), self._exit_rates.max())
        # The left eigenvector is the stationary distribution of that process.
        _, weights = _leading_eigenpair(matrix.T / scale)
        slope = weights[self._sources] @ (hop_rates * self._directions) / weights.sum()
        return Point(energy if gamma else 0.0, float(slope))

    def _hop_rates(self, gamma: float, log_vector: Reals) -> Reals:
        """Return the rate of every hop, tilted by gamma and rescaled by a vector."""
        logs = self._log_rates + gamma * self._directions
        rates: Reals = np.exp(logs + log_vector[self._targets] - log_vector[self._sources])
        return rates

    def _total_rates(self, gamma: float, log_vector: Reals) -> Reals:
        """Return the sum of `_hop_rates` over the hops out of each state."""
        totals = np.bincount(self._sources, self._hop_rates(gamma, log_vector), len(log_vector))
        return np.asarray(totals, np.float64)

    def _matrix(self, hop_rates: Reals) -> sparse.csr_array:
        hops = sparse.csr_array((hop_rates, (self._sources, self._targets)))
        return hops - sparse.diags_array(self._exit_rates)

    def _enclose(self, gamma: float) -> tuple[float, Reals]:
        """Return E, and log v for a vector v whose bounds on E are within the tolerance."""
        log_vector = np.zeros(len(self._exit_rates))
        scale = max(self._exit_rates.max(), self._total_rates(gamma, log_vector).max())
        for _ in range(_MOST_RESCALINGS):
            matrix = self._matrix(self._hop_rates(gamma, log_vector))
            eigenvalue, vector = _leading_eigenpair(matrix / scale)
            energy = eigenvalue * scale
            log_vector += np.log(np.maximum(vector, 1e-14))
            # The solver cannot resolve tiny entries. But in the eigenvector, each state's total
            # rate is E plus its exit rate. Sweeps enforce that, where this sum does not cancel.
            wanted_totals = energy + self._exit_rates
            is_swept = (vector < 1e-3) & (wanted_totals > 1e-3 * scale)
            for _ in range(self._most_sweeps):
                totals = self._total_rates(gamma, log_vector)
                bounds = totals - self._exit_rates
                if np.ptp(bounds) <= TOLERANCE * scale:
                    return float(np.clip(energy, bounds.min(), bounds.max())), log_vector
                factors = totals[is_swept] / wanted_totals[is_swept]
                log_vector[is_swept] += np.log(np.maximum(factors, 1e-99))
        raise PrecisionError(f"E({gamma}) could not be enclosed in double precision")


def _leading_eigenpair(matrix: sparse.sparray) -> tuple[float, Reals]:
    """Return the eigenvalue with the largest real part, and its vector, scaled to at most 1."""
    size = matrix.shape[0]
    if size <= _MOST_DENSE_STATES:
        values, vectors = np.linalg.eig(matrix.toarray())
    else:
        try:
            # The shift keeps the eigenvalue away from 0, where ARPACK's relative test fails.
            shifted = matrix + 2 * sparse.eye_array(size)
            values, vectors = linalg.eigs(shifted, 1, which="LR", v0=np.ones(size), ncv=30)
        except linalg.ArpackError as error:
            raise PrecisionError("the leading eigenvalue did not converge") from error
        values -= 2
    best = np.argmax(values.real)
    vector = np.abs(vectors[:, best])
    return float(values[best].real), vector / vector.max()
