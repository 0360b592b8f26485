"""Exact limits and rational functions from exact values, for any route.

Both unknowns are polynomials of known degree, so interpolation gives them without error.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any

import flint

from treespecies.asep import limits
from treespecies.asep.filling import Filling, Xi
from treespecies.numerals import from_flint, to_flint
from treespecies.progress import Progress


def _interpolate(points: Sequence[int], rows: Sequence[Sequence[Any]]) -> list[Any]:
    """Return, for each column of values at the points, the polynomial through them."""
    master = math.prod(flint.fmpq_poly([-point, 1]) for point in points)
    polynomials = [flint.fmpq_poly() for _ in rows[0]]
    for point, row in zip(points, rows):
        basis = master // flint.fmpq_poly([-point, 1])
        basis /= basis(point)
        polynomials = [total + basis * value for total, value in zip(polynomials, row)]
    return polynomials


def _truncated_xi(terms: int, epsilon: int, lam: Fraction, z: int) -> Fraction:
    """The first terms of the Laurent series of xi(z) = coth(|z| epsilon / 2)."""
    if not z:
        return lam * epsilon
    argument = flint.fmpq(abs(z) * epsilon)
    powers = range(0, 2 * terms, 2)
    return from_flint(
        sum(2 * flint.fmpq.bernoulli(n) * argument ** (n - 1) / math.factorial(n) for n in powers)
    )


def symmetric_limit(
    route: Callable[[Xi], list[Fraction]], order: int, lam: Fraction, progress: Progress
) -> list[Fraction]:
    """Return E_2, E_3, ... at p = q = 1.

    With x = exp(-epsilon), E_k is the residue of E_k / (1 - x) at epsilon = 0. That needs k / 2
    terms of xi, with which epsilon^(k - 1) E_k / (1 - x) is a polynomial in epsilon^2.
    """
    limits.SYMMETRIC_ORDER.check(order)
    terms = max(order // 2, 2)
    epsilons = range(1, (order - 1) * (terms - 1) + 2)
    rows = []
    for epsilon in epsilons:
        values = route(cache(partial(_truncated_xi, terms, epsilon, lam)))
        rows.append([to_flint(value * epsilon**power) for power, value in enumerate(values, 1)])
        progress(epsilon / len(epsilons))
    polynomials = _interpolate([epsilon**2 for epsilon in epsilons], rows)
    return [
        Fraction(0) if k % 2 else from_flint(polynomial[k // 2 - 1])
        for k, polynomial in enumerate(polynomials, 2)
    ]


def rational_functions(
    at: Callable[[Fraction], list[Fraction]],
    filling: Filling,
    order: int,
    rates: tuple[Any, Any],
    progress: Progress,
) -> list[Any]:
    """Return the cumulants as functions of the rates, from `at`, their values at p = 1, q = x.

    Each of the k - 1 edges of a forest brings one 1 - x^j to the denominator. Only those with j up
    to the degree of Q survive the sum, and the holes give the same cumulants as the particles.
    """
    fewer = filling.fewer if order > 1 else 0
    limits.SYMBOLIC_DEGREE.check((order - 1) * (3 * fewer**2 // 10 + 1))
    factors = (flint.fmpz_poly.cyclotomic(j) for j in range(1, fewer + 1))
    denominator = math.prod(factors, start=flint.fmpq_poly([1])) ** (order - 1)
    points = range(2, denominator.degree() + 4)
    rows = []
    for x in points:
        rows.append([to_flint(value) * denominator(x) for value in at(Fraction(x))])
        progress(len(rows) / len(points))
    return [_expression(top, denominator, *rates) for top in _interpolate(points, rows)]


def _expression(numerator: Any, denominator: Any, p: Any, q: Any) -> Any:
    """Return p numerator(q / p) / denominator(q / p) in lowest terms, with no fraction inside."""
    import sympy

    p, q = sympy.sympify(p), sympy.sympify(q)
    shared = numerator.gcd(denominator)
    result, power = sympy.S.One, 1
    for polynomial, sign in ((numerator // shared, 1), (denominator // shared, -1)):
        content, factors = polynomial.factor()
        result *= sympy.sympify(from_flint(content)) ** sign
        for factor, times in factors:
            degree = factor.degree()
            terms = (
                sympy.sympify(from_flint(term)) * q**i * p ** (degree - i)
                for i, term in enumerate(factor.coeffs())
            )
            result *= sympy.Add(*terms) ** (sign * times)
            power -= sign * times * degree
    return sympy.factor_terms(result * p**power)
