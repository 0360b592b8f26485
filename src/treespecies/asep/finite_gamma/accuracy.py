"""The errors that the manual states for gamma, E, j and G. They decide which digits are printed."""

from __future__ import annotations

import math

from treespecies.asep.finite_gamma.curve import Deviations
from treespecies.asep.finite_gamma.matrix import TOLERANCE
from treespecies.asep.ring import Ring

_OF_ENERGY, _OF_SLOPE = 1e-10, 1e-9


def errors(ring: Ring, row: Deviations[float], by_gamma: bool, method: str) -> Deviations[float]:
    """Return the absolute errors of one row of `Ring.deviations`."""
    gamma, energy, current, rate = row
    if ring._is_still or math.isinf(gamma):
        return Deviations(0, 0, 0, 0)
    p, q = float(ring.p), float(ring.q)
    of_energy = _OF_ENERGY * abs(energy)
    of_slope = _OF_SLOPE * max(abs(current), abs(float(ring.cumulants(1)[1])))
    if method == "matrix" and gamma:
        total_rate = ring._filling.fewer * max(p + q, p * math.exp(gamma) + q * math.exp(-gamma))
        of_energy, of_slope = TOLERANCE * total_rate, _OF_SLOPE * total_rate
    if by_gamma:
        return Deviations(0, of_energy, of_slope, of_energy + abs(gamma) * of_slope)
    # The curvature of E is at least about |j| over the distance from its minimum, or over 1.
    reach = min(abs(gamma - math.log(q / p) / 2), 1) if p and q else 1
    of_gamma = of_slope / abs(current) * reach if current else 1e-15 * abs(gamma)
    of_rate = of_energy + _OF_ENERGY * rate
    return Deviations(of_gamma, of_energy + abs(current) * of_gamma, 0, of_rate)
