"""The Bethe roots of a ring with more particles than holes, from those of the holes.

They are 1 / (x z) for the zeros z of the polynomial P of section 3.2, which the Wronskian gives
from Q. That step loses many digits. So the roots of Q are refined first, with residuals at high
precision and corrections in doubles, and the precision rises until two results agree.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, acb_poly, arb, fmpz_poly

from treespecies.asep import limits
from treespecies.asep.finite_gamma.continuation import Solution, lost, solve_linear
from treespecies.asep.finite_gamma.equations import Complexes, Equations
from treespecies.asep.rounding import flint_precision
from treespecies.numerals import to_flint

# Bits that rounding takes from a residual, beyond those of a large gamma or an x near 1.
_GUARD = 256


def _roots(equations: Equations, unknowns: list[Any], x: Any) -> list[Any]:
    """The chain, the loop's upper half and real root, and the lower half."""
    links, pairs = equations.chain, equations.loop // 2
    chain = [acb(-unknowns[0].exp())][:links]
    for gap in unknowns[1:links]:
        chain.append(chain[-1] * x / (1 + gap.exp()))
    reals, imaginary = unknowns[links : -1 - pairs], unknowns[-1 - pairs : -1]
    upper = [1 / (1 + (-acb(*parts)).exp()) for parts in zip(reals, [*imaginary, 0])]
    return [root.mid() for root in (*chain, *upper, *(y.conjugate() for y in upper[:pairs]))]


def _residual(equations: Equations, unknowns: list[Any], x: Any) -> list[Any]:
    """That of `Equations.linearize`, next to a solution."""
    links, pairs = equations.chain, equations.loop // 2
    roots = _roots(equations, unknowns, x)
    shrunk, values = [x * y for y in roots], []
    for i, y in enumerate(roots[: len(roots) - pairs]):
        above, below = [shrunk[i] - z for z in roots], [y - z for z in shrunk]
        # Neighbours in the chain differ by less than any precision can hold.
        if i + 1 < links:
            above[i + 1] = roots[i + 1] * unknowns[i + 1].exp()
        if 0 < i < links:
            below[i - 1] = -y * unknowns[i].exp()
        left = unknowns[-1].exp() * ((1 - y) / (1 - x * y)) ** equations.sites
        ratio = acb(1)
        for top, bottom in zip(above, below):
            ratio = (ratio * top / bottom).mid()
        values.append((-left * ratio).mid().log())
    if links:
        values[0] = sum(values[:links])
    return [v.real.mid() for v in values] + [v.imag.mid() for v in values[links : links + pairs]]


def _refine(
    equations: Equations, solution: Solution, unknowns: list[Any], x: Any, twist: Any, bits: int
) -> list[Any]:
    local = equations.linearize(solution.unknowns)
    row = solution.pin(solution.unknowns, local, solution.pinned)[1]
    inverse = solve_linear(local.jacobian, row, np.eye(len(row))[:, :-1])
    if row[-1]:
        # The twist is pinned, and not the radius of a tiny circle.
        unknowns, inverse[-1] = [*unknowns[:-1], twist], 0
    for _ in range(bits // 8):
        residual = _residual(equations, unknowns, x)
        size = max(map(abs, residual))
        if size < (1 - x) / 2**bits:
            return unknowns
        step = inverse @ [float(value / size) for value in residual]
        unknowns = [(old - size * float(change)).mid() for old, change in zip(unknowns, step)]
    raise lost()


def _partner(sites: int, roots: list[Any], x: Any, twist: Any) -> list[Any] | None:
    """The coefficients of P(t / x), or None if the precision is too low.

    The Wronskian's lower powers of t give them, and its higher powers check them.
    """
    holes, factor = len(roots), (-twist).exp()
    q = [coefficient.real.mid() for coefficient in acb_poly.from_roots(roots).coeffs()]
    factors = [1 - factor * x**power for power in range(sites + 1)]
    found = [arb(1)]
    for c in range(1, sites + 1):
        rest = left = factors[holes] * q[0] * (-1) ** c * math.comb(sites, c)
        for a in range(max(c - len(found) + 1, 1), min(c, holes) + 1):
            rest -= q[a] * found[c - a] * factors[holes + c - 2 * a]
        if c <= sites - holes:
            found.append((rest / (q[0] * factors[holes + c])).mid())
        elif not abs(rest) < 1e-20 * abs(left):
            return None
    return found


def _log_zeros(descending: list[Any], near_one: bool) -> Complexes:
    terms = [[int(part) for part in coefficient.man_exp()] for coefficient in descending[::-1]]
    lowest = min(exponent for _, exponent in terms)
    polynomial = fmpz_poly([mantissa << exponent - lowest for mantissa, exponent in terms])
    # A cluster of zeros is slow to part, unless it is at 0.
    if near_one:
        polynomial = polynomial(fmpz_poly([1, 1]))
    with flint_precision(64):
        zeros = [zero.mid() for zero, times in polynomial.complex_roots() for _ in range(times)]
        return np.array([complex(zero.log1p() if near_one else zero.log()) for zero in zeros])


def crowded_log_roots(
    equations: Equations, solution: Solution, x: Fraction, gamma: Fraction
) -> Complexes:
    """Return log y for L - n particles, given the solution for n."""
    sites = equations.sites
    unknowns = [arb(float(value)) for value in solution.unknowns]
    guard = _GUARD + 2 * max(math.ceil(gamma), 0) + 2 * math.ceil(1 / (1 - x)).bit_length()
    bits, earlier = 64 + 2 * sites, None
    # The limit ends this loop.
    while True:
        limits.CROWDED_WORK.check((equations.chain + equations.loop) * bits**2)
        with flint_precision(bits + guard):
            ratio, twist = (arb(to_flint(value)).mid() for value in (x, sites * gamma))
            unknowns = _refine(equations, solution, unknowns, ratio, twist, bits)
            partner = _partner(sites, _roots(equations, unknowns, ratio), ratio, unknowns[-1])
        if partner is None:
            bits = bits * 3 // 2
            continue
        logs = _log_zeros(partner, near_one=gamma > 1 - x)
        if earlier is not None:
            distances = abs(logs[:, None] - earlier) / np.minimum(abs(earlier), 1)
            if max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-11:
                return logs
        bits, earlier = bits + (64 if earlier is None else bits // 4), logs
