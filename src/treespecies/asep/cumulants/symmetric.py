"""Exact cumulants at p = q, in a time that does not depend on the size of the ring.

With 1 - t = (1 - x) y and x -> 1, the functional Bethe equation of section 3.1 becomes

    R(y) / y^L = exp(L gamma - alpha(y + 1)) + (1 + 1/y)^L exp(alpha(y)),

where alpha(y) = log(Q(y - 1) / Q(y)), alpha(0) = n gamma and E = alpha'(0). The coefficient of
gamma^k in alpha is a polynomial of degree k - 1. Since R has degree L, the right side has no
positive power of y, and its constant term is 1 + exp(L gamma). That fixes alpha order by order,
with divisions by L - 1, ..., L - k + 1.
"""

from __future__ import annotations

from fractions import Fraction
from math import comb, factorial
from typing import Any

import flint

from treespecies.asep.filling import Filling
from treespecies.numerals import from_flint


def symmetric_cumulants(filling: Filling, order: int) -> list[Fraction]:
    """Return E_2, E_3, ... at p = q = 1, for an order of at most L."""
    sites, particles = filling
    y = flint.fmpq_poly([0, 1])
    binomials = flint.fmpq_poly([comb(sites, order - place) for place in range(order + 1)])

    def without_negative_powers(shifted: Any, plain: Any) -> Any:
        return shifted + (binomials * plain).right_shift(order)

    # The two exponents and their exponentials, by powers of gamma.
    exponents = [[0, y * 0 + sites - particles], [0, y * 0 + particles]]
    exponentials = [[1, exponent[1]] for exponent in exponents]
    cumulants = []
    for k in range(2, order + 1):
        known = [
            sum(j * exponent[j] * exponential[k - j] for j in range(1, k)) / k
            for exponent, exponential in zip(exponents, exponentials)
        ]
        excess = without_negative_powers(*known) - flint.fmpq(sites**k, factorial(k))
        alpha = y * 0
        for degree in range(k - 1, 0, -1):
            term = y**degree * (excess[degree - 1] / (degree - sites))
            excess += without_negative_powers(-term(y + 1), term)
            alpha += term
        for side, new in enumerate((-alpha(y + 1), alpha)):
            exponents[side].append(new)
            exponentials[side].append(known[side] + new)
        cumulants.append(from_flint(alpha[1] * factorial(k)))
    return cumulants
