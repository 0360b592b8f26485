"""E(gamma) and G(j) at finite gamma, from the sparse tilted matrix on rotation classes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import linalg

from treespecies.asep import limits
from treespecies.asep.cumulants.markov import check_states, moves
from treespecies.errors import PrecisionError

# The width allowed to the enclosure of E, relative to the largest total rate, tilted or not.
TOLERANCE = 1e-11
_DENSE_STATES = 60
_ROUNDS = 8


class TiltedMatrix:
    def __init__(self, sites: int, particles: int, p: float, q: float) -> None:
        limits.TILTED_SITES.check(sites)
        check_states(sites, particles, limits.TILTED_STATES)
        forward, backward = moves(sites, particles)
        counts = np.array([len(targets) for targets in forward])
        self._p, self._q, self._exit = p, q, (p + q) * counts
        sides = [side for side in ((forward, p, 1), (backward, q, -1)) if side[1]]
        self._rows = np.tile(np.repeat(np.arange(len(counts)), counts), len(sides))
        self._columns = np.array([t for table, _, _ in sides for row in table for t in row])
        self._log_rates = np.repeat([math.log(rate) for _, rate, _ in sides], counts.sum())
        self._steps = np.repeat([step for _, _, step in sides], counts.sum())
        self._diameter = min(particles * (sites - particles), 1000)

    def _hops(self, gamma: float, log_scale: Any) -> Any:
        """The rates of all the hops, after a diagonal similarity."""
        logs = self._log_rates + gamma * self._steps
        return np.exp(logs + log_scale[self._columns] - log_scale[self._rows])

    def eigenvalue(self, gamma: float) -> float:
        """Return E(gamma). For any positive v, it lies between the least and greatest (Mv / v)."""
        limits.GAMMA.check(math.ceil(abs(gamma)))
        if not gamma:
            return 0.0
        size = len(self._exit)
        log_vector = np.zeros(size)
        scale = max(self._exit.max(), np.bincount(self._rows, self._hops(gamma, log_vector)).max())
        for _ in range(_ROUNDS):
            hops = sparse.csr_array((self._hops(gamma, log_vector), (self._rows, self._columns)))
            value, vector = _leading_pair((hops - sparse.diags_array(self._exit)) / scale)
            log_vector += np.log(np.maximum(vector, 1e-14))
            # The solver cannot resolve tiny entries, but each follows from its neighbours.
            denominators = value * scale + self._exit
            for _ in range(self._diameter + 1):
                inflow = np.bincount(self._rows, self._hops(gamma, log_vector), size)
                ratios = inflow - self._exit
                if np.ptp(ratios) <= TOLERANCE * scale:
                    return float(np.clip(value * scale, ratios.min(), ratios.max()))
                stable = (denominators > 1e-3 * scale) & (vector < 1e-3)
                log_vector[stable] += np.log(
                    np.maximum(inflow[stable] / denominators[stable], 1e-99)
                )
        raise PrecisionError(f"E({gamma}) could not be enclosed in double precision")

    def large_deviation(self, current: float) -> float:
        """Return G(j), the maximum over gamma of j gamma - E(gamma)."""
        if (current > 0 and not self._p) or (current < 0 and not self._q):
            return math.inf
        if not current and not (self._p and self._q):
            # No current, one way only: the particles wait as one cluster, for its one hop.
            return self._p + self._q
        found = optimize.minimize_scalar(
            lambda gamma: self.eigenvalue(gamma) - current * gamma, bracket=(-0.1, 0.1), tol=1e-7
        )
        if not found.success:
            raise PrecisionError(f"the Legendre transform at j = {current} did not converge")
        return max(0.0, -float(found.fun))


def _leading_pair(matrix: Any) -> tuple[float, Any]:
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
