"""The "matrix" method: E(gamma) from the sparse tilted matrix on rotation classes."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from treespecies.asep import limits
from treespecies.asep.cumulants.markov import check_states, moves
from treespecies.asep.filling import Filling
from treespecies.asep.finite_gamma.equations import Reals
from treespecies.asep.finite_gamma.path import Point
from treespecies.errors import PrecisionError

# The width allowed to the enclosure of E, relative to the largest total rate, tilted or not.
TOLERANCE = 1e-11
_DENSE_STATES = 60
_ROUNDS = 8


class TiltedMatrix:
    def __init__(self, filling: Filling, p: float, q: float) -> None:
        sites, particles = filling
        check_states(sites, particles, limits.TILTED_STATES)
        forward, backward = moves(sites, particles)
        counts = np.array([len(targets) for targets in forward])
        self._exit = (p + q) * counts
        sides = [side for side in ((forward, p, 1), (backward, q, -1)) if side[1]]
        self._rows = np.tile(np.repeat(np.arange(len(counts)), counts), len(sides))
        self._columns = np.array([t for table, _, _ in sides for row in table for t in row])
        self._log_rates = np.repeat([math.log(rate) for _, rate, _ in sides], counts.sum())
        self._steps = np.repeat([step for _, _, step in sides], counts.sum())
        self._diameter = min(particles * (sites - particles), 1000)

    def _hops(self, gamma: float, log_scale: Reals) -> Reals:
        """The rates of all the hops, after a diagonal similarity."""
        logs = self._log_rates + gamma * self._steps
        return np.exp(logs + log_scale[self._columns] - log_scale[self._rows])

    def _generator(self, hops: Reals) -> Any:
        inflow = sparse.csr_array((hops, (self._rows, self._columns)))
        return inflow - sparse.diags_array(self._exit)

    def _enclose(self, gamma: float) -> tuple[float, Reals]:
        """Return E and log v. For any positive v, E lies between the least and greatest Mv / v."""
        size = len(self._exit)
        log_vector = np.zeros(size)
        scale = max(self._exit.max(), np.bincount(self._rows, self._hops(gamma, log_vector)).max())
        for _ in range(_ROUNDS):
            value, vector = _leading_pair(self._generator(self._hops(gamma, log_vector)) / scale)
            log_vector += np.log(np.maximum(vector, 1e-14))
            # The solver cannot resolve tiny entries, but each follows from its neighbours.
            denominators = value * scale + self._exit
            for _ in range(self._diameter + 1):
                inflow = np.bincount(self._rows, self._hops(gamma, log_vector), size)
                ratios = inflow - self._exit
                if np.ptp(ratios) <= TOLERANCE * scale:
                    return float(np.clip(value * scale, ratios.min(), ratios.max())), log_vector
                stable = (denominators > 1e-3 * scale) & (vector < 1e-3)
                log_vector[stable] += np.log(
                    np.maximum(inflow[stable] / denominators[stable], 1e-99)
                )
        raise PrecisionError(f"E({gamma}) could not be enclosed in double precision")

    def energy(self, gamma: Fraction) -> float:
        return self._enclose(float(gamma))[0] if gamma else 0.0

    def point(self, gamma: Fraction) -> Point:
        """The slope is the mean current of the process whose rates the eigenvector has scaled."""
        energy, log_vector = self._enclose(float(gamma))
        hops = self._hops(float(gamma), log_vector)
        generator = self._generator(hops)
        _, weights = _leading_pair(generator.T / max(abs(generator).max(), self._exit.max()))
        slope = weights[self._rows] @ (hops * self._steps) / weights.sum()
        return Point(energy if gamma else 0.0, float(slope))


def _leading_pair(matrix: Any) -> tuple[float, Reals]:
    size = matrix.shape[0]
    if size <= _DENSE_STATES:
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
