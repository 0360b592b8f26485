"""The Bethe roots of a ring with more particles than holes, from those of the holes.

The roots of the holes are the zeros of the paper's polynomial Q. Section 3.2 gives a partner P by

    (1 - x^n / exp(twist)) Q(0) (1 - t)^L = Q(t) P(t / x) - x^n / exp(twist) Q(t / x) P(t)

where n counts the holes. The roots of the particles are 1 / (x z) for the zeros z of P. The step
from Q to P loses many digits. So we first refine the roots of Q to a high precision, and raise that
precision until two results agree.

flint's balls serve here as plain floats of many digits: `mid` drops their error bounds.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from flint import acb, acb_poly, arb, fmpz_poly

from treespecies.asep import limits
from treespecies.asep.finite_gamma.continuation import Solution, roots_not_found, solve_linear
from treespecies.asep.finite_gamma.equations import Complexes, Equations
from treespecies.numerals import to_flint
from treespecies.precision import flint_precision

# Bits that rounding takes from a residual, beyond those of a large gamma or an x near 1.
_GUARD_BITS = 256


def crowded_log_roots(
    equations: Equations, solution: Solution, x: Fraction, gamma: Fraction
) -> Complexes:
    """Return log y for the particles, given the solution for the holes."""
    sites = equations.sites
    holes = equations.chain_size + equations.loop_size
    unknowns = [arb(float(value)) for value in solution.unknowns]
    guard = _GUARD_BITS + 2 * max(math.ceil(gamma), 0) + 2 * math.ceil(1 / (1 - x)).bit_length()
    bits = 64 + 2 * sites
    earlier = None
    # The limit ends this loop.
    while True:
        limits.CROWDED_WORK.check(holes * bits**2)
        with flint_precision(bits + guard):
            precise_x = arb(to_flint(x)).mid()
            twist = arb(to_flint(sites * gamma)).mid()
            unknowns = _refine(equations, solution, unknowns, precise_x, twist, bits)
            roots = _roots(equations, unknowns, precise_x)
            partner = _partner(sites, roots, precise_x, twist=unknowns[-1])
        if partner is None:
            bits = bits * 3 // 2
            continue
        # Reversing the coefficients of P(t / x) turns its zeros x z into 1 / (x z).
        logs = _log_zeros(partner[::-1], near_one=gamma > 1 - x)
        if earlier is not None and _agree(logs, earlier):
            return logs
        bits += 64 if earlier is None else bits // 4
        earlier = logs


def _agree(logs: Complexes, earlier: Complexes) -> bool:
    """Whether each root of either list has one of the other list next to it."""
    distances = abs(logs[:, None] - earlier) / np.minimum(abs(earlier), 1)
    return bool(max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-11)


def _roots(equations: Equations, unknowns: list[arb], x: arb) -> list[acb]:
    """Return the roots that the unknowns stand for, in the order of `Equations.log_roots`."""
    chain_size, pairs = equations.chain_size, equations.pair_count
    chain = [acb(-unknowns[0].exp())] if chain_size else []
    for gap in unknowns[1:chain_size]:
        chain.append(chain[-1] * x / (1 + gap.exp()))
    real_parts = unknowns[chain_size : -1 - pairs]
    # The 0 is for the loop's real root, if it has one.
    imaginary_parts = [*unknowns[-1 - pairs : -1], 0]
    logits = map(acb, real_parts, imaginary_parts)
    free = [1 / (1 + (-logit).exp()) for logit in logits]
    lower_half = [root.conjugate() for root in free[:pairs]]
    return [root.mid() for root in chain + free + lower_half]


def _residual(equations: Equations, unknowns: list[arb], x: arb) -> list[arb]:
    """Return the residual of `Equations.linearize` at high precision, next to a solution.

    There, the quotient of an equation's two sides is near 1, so one logarithm of it is enough.
    """
    chain_size, pairs = equations.chain_size, equations.pair_count
    roots = _roots(equations, unknowns, x)
    roots_times_x = [x * root for root in roots]
    values = []
    for place, root in enumerate(roots[: len(roots) - pairs]):
        numerators = [roots_times_x[place] - other for other in roots]
        denominators = [root - other for other in roots_times_x]
        # For neighbours in the chain these differences cancel entirely, but the gaps give them.
        if place + 1 < chain_size:
            numerators[place + 1] = roots[place + 1] * unknowns[place + 1].exp()
        if 0 < place < chain_size:
            denominators[place - 1] = -root * unknowns[place].exp()
        left_side = unknowns[-1].exp() * ((1 - root) / (1 - x * root)) ** equations.sites
        product = acb(1)
        for numerator, denominator in zip(numerators, denominators):
            product = (product * numerator / denominator).mid()
        values.append((-left_side * product).mid().log())
    if chain_size:
        values[0] = sum(values[:chain_size])
    upper_half = values[chain_size : chain_size + pairs]
    return [value.real.mid() for value in values] + [value.imag.mid() for value in upper_half]


def _refine(
    equations: Equations, solution: Solution, unknowns: list[arb], x: arb, twist: arb, bits: int
) -> list[arb]:
    """Return the unknowns of a solution to so many bits, starting from those given.

    Only the residuals need high precision. Every Newton step uses the same Jacobian, in doubles,
    and gains about as many digits as a double has.
    """
    local = equations.linearize(solution.unknowns)
    _, pin_gradient = solution.pin(solution.unknowns, local, solution.pinned)
    unit_residuals = np.eye(len(unknowns))[:, :-1]
    inverse = solve_linear(local.jacobian, pin_gradient, unit_residuals)
    if pin_gradient[-1]:
        # The twist is pinned, and not the radius of a tiny circle. It takes its exact value.
        unknowns = [*unknowns[:-1], twist]
        inverse[-1] = 0
    for _ in range(bits // 8):
        residual = _residual(equations, unknowns, x)
        size = max(abs(value) for value in residual)
        if size < (1 - x) / 2**bits:
            return unknowns
        # The residual is scaled, since it is soon too small for doubles.
        step = inverse @ [float(value / size) for value in residual]
        unknowns = [(old - size * float(change)).mid() for old, change in zip(unknowns, step)]
    raise roots_not_found()


def _partner(sites: int, roots: list[acb], x: arb, twist: arb) -> list[arb] | None:
    """Return the coefficients of P(t / x) from the lowest, or None if the precision is too low.

    We compare the powers of t in the equation at the top of this module. Each power up to the
    degree of P gives one new coefficient. The higher powers must then hold too, which is the check.
    """
    holes = len(roots)
    of_q = [coefficient.real.mid() for coefficient in acb_poly.from_roots(roots).coeffs()]
    # The term t^a of Q times the term t^b of P(t / x) has the factor at the place holes + b - a.
    inverse_twist = (-twist).exp()
    factors = [1 - inverse_twist * x**power for power in range(sites + 1)]
    of_p = [arb(1)]
    for power in range(1, sites + 1):
        left_side = factors[holes] * of_q[0] * (-1) ** power * math.comb(sites, power)
        rest = left_side
        for q_power in range(max(power - len(of_p) + 1, 1), min(power, holes) + 1):
            p_power = power - q_power
            rest -= of_q[q_power] * of_p[p_power] * factors[holes + p_power - q_power]
        if power <= sites - holes:
            of_p.append((rest / (of_q[0] * factors[holes + power])).mid())
        elif not abs(rest) < 1e-20 * abs(left_side):
            return None
    return of_p


def _log_zeros(coefficients: list[arb], near_one: bool) -> Complexes:
    """Return the logarithms of a polynomial's zeros, given its coefficients from the lowest."""
    # A power of 2 makes all the coefficients whole, as flint's search for zeros needs.
    terms = [[int(part) for part in coefficient.man_exp()] for coefficient in coefficients]
    lowest = min(exponent for _, exponent in terms)
    polynomial = fmpz_poly([mantissa << (exponent - lowest) for mantissa, exponent in terms])
    # A cluster of zeros is slow to part unless it is at 0, so one at 1 is moved there.
    if near_one:
        polynomial = polynomial(fmpz_poly([1, 1]))
    with flint_precision(64):
        zeros = [zero.mid() for zero, times in polynomial.complex_roots() for _ in range(times)]
        return np.array([complex(zero.log1p() if near_one else zero.log()) for zero in zeros])
