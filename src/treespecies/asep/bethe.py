"""The objects of the Bethe Ansatz as exact series (sections 3 and 5.3), and the Bethe roots."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

import mpmath

from treespecies.asep import limits
from treespecies.asep.cumulants.recurrence import derivatives, solve
from treespecies.asep.cumulants.series import ExactSpace
from treespecies.asep.filling import Filling, xi_function
from treespecies.errors import PrecisionError
from treespecies.numerals import from_flint

_ROOT_ORDER = 6


@dataclass(frozen=True)
class BetheSeries:
    """Truncated series, as sympy expressions in the plain symbols t, B and gamma."""

    w: Any
    """w(t) in powers of B."""
    gamma: Any
    """gamma in powers of B."""
    E: Any
    """E in powers of B."""
    B: Any
    """B in powers of gamma."""
    Q: Any
    """Q(t) in powers of gamma; so are P and R."""
    P: Any
    R: Any


def _orders_in_b(
    filling: Filling, x: Fraction, order: int, lam: Fraction
) -> tuple[list[dict[int, Fraction]], list[Fraction]]:
    """For each power of B: w by powers of t, and the sum over trees with phi = z^2."""
    sites, particles = filling
    space = ExactSpace(filling, xi_function(1, x, lam), order, spare_room=order * sites)
    w, squared = [], []
    for k, u in enumerate(solve(space, order), 1):
        scale = k * (2 * math.comb(sites, particles)) ** k
        low, numerator, denominator = space.combine([(1, space.eta, u)], scale, 0)
        # h(t) is eta(-t), up to a constant.
        terms = enumerate(numerator.coeffs(), low)
        w.append({z: Fraction(int(-c if z % 2 else c), int(denominator)) for z, c in terms})
        squared.append(from_flint(space.moments(u)[1] / scale))
    return w, squared


def bethe_series(
    filling: Filling, p: Fraction, q: Fraction, order: int, lam: Fraction
) -> BetheSeries:
    import sympy
    from sympy.polys.ring_series import rs_exp, rs_mul, rs_series_inversion

    sites, particles = filling
    limits.BETHE_WORK.check(sites * order)
    limits.EXACT_WORK.check(filling.exact_work(2 * order, p, q))
    x, length = q / p, order + 1
    w, squared = _orders_in_b(filling, x, order, lam)
    gamma_of_b = [-2 * terms.get(0, Fraction(0)) / sites for terms in w]
    energy_of_b = [
        (p - q) * (particles * filling.holes * step + 2 * square / sites) / (sites - 1)
        for step, square in zip(gamma_of_b, squared)
    ]
    ring, gamma, t = sympy.ring("gamma t", sympy.QQ)
    slopes = derivatives(gamma_of_b, [1] + [0] * (order - 1))
    b_of_gamma: Any = sum(ring(s / math.factorial(k)) * gamma**k for k, s in enumerate(slopes, 1))

    # The negative powers of w give log(Q / t^n), here with t for 1/t; the positive ones give log P.
    log_q, log_p, power = ring(0), ring(0), ring(1)
    for terms in w:
        power = rs_mul(power, b_of_gamma, gamma, length)
        log_q += power * ring({(0, -z): 2 * c / (x**-z - 1) for z, c in terms.items() if z < 0})
        log_p += power * ring(
            {(0, z): 2 * c * x**z / (x**z - 1) for z, c in terms.items() if z > 0}
        )
    q_reversed, p_series = (rs_exp(log, gamma, length) for log in (log_q, log_p))
    q_series = ring({(k, particles - z): c for (k, z), c in q_reversed.items()})

    # Q R = exp(L gamma) (1 - t)^L Q(x t) + x^n (1 - x t)^L Q(t / x). R has degree L, so it is
    # enough to divide as series in 1/t, and again t stands for 1/t.
    def scaled(exponent: Any) -> Any:
        return ring({(k, z): c * ring(x ** exponent(z)).LC for (k, z), c in q_reversed.items()})

    twist = rs_exp(sites * gamma, gamma, length)
    right = rs_mul(twist, (t - 1) ** sites * scaled(lambda z: particles - z), gamma, length)
    right += (t - ring(x)) ** sites * scaled(lambda z: z)
    r_reversed = rs_mul(right, rs_series_inversion(q_reversed, gamma, length), gamma, length)
    r_series = ring({(k, sites - z): c for (k, z), c in r_reversed.items()})

    def in_b(coefficients: list[Any]) -> Any:
        return sympy.Add(*(c * sympy.Symbol("B") ** k for k, c in enumerate(coefficients, 1)))

    return BetheSeries(
        in_b([sympy.Add(*(c * t.as_expr() ** z for z, c in terms.items())) for terms in w]),
        in_b(gamma_of_b),
        in_b(energy_of_b),
        *(series.as_expr() for series in (b_of_gamma, q_series, p_series, r_series)),
    )


def bethe_roots(filling: Filling, p: Fraction, q: Fraction, gamma: Fraction) -> list[complex]:
    """Solve the Bethe equations by Newton's method, from the roots of the series of Q."""
    sites, particles = filling
    series = bethe_series(filling, p, q, _ROOT_ORDER, Fraction(1)).Q
    if not gamma:
        return [0j] * particles
    context = mpmath.MPContext()
    context.prec = 200 + 2 * math.ceil(1 / abs(gamma)).bit_length() + 4 * sites

    def real(value: Any) -> Any:
        return context.mpf(int(value.numerator)) / int(value.denominator)

    x, twist = real(q / p), context.exp(sites * real(gamma))

    def equations(*roots: Any) -> list[Any]:
        return [
            twist * ((1 - y) / (1 - x * y)) ** sites
            * context.fprod((x * y - other) / (y - x * other) for other in roots) + 1
            for y in roots
        ]  # fmt: skip

    polynomial = series.subs("gamma", gamma).as_poly()
    too_large = PrecisionError(
        f"gamma = {float(gamma):g} is too large for the series to find the Bethe roots; "
        "use a smaller one, or Ring.generating_function for E(gamma)"
    )
    try:
        guesses = context.polyroots([real(c) for c in polynomial.all_coeffs()], 500, extraprec=200)
        roots = list(context.findroot(equations, [context.mpc(y) for y in guesses], maxsteps=30))
    except (ValueError, ZeroDivisionError, context.NoConvergence) as error:
        raise too_large from error
    # A root that moved far may belong to another eigenvector.
    spacing = min(abs(one - other) for one, other in combinations([*guesses, 0, 1], 2))
    if max(abs(root - guess) for root, guess in zip(roots, guesses)) > spacing / 20:
        raise too_large
    cleaned = (complex(context.chop(root, abs(root) * 1e-30)) for root in roots)
    return sorted(cleaned, key=lambda root: (root.real, root.imag))
