"""Checks of the cumulants: the four routes, the closed forms of section 2, and E(gamma)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import comb, isclose

from treespecies.asep import METHODS, Ring
from treespecies.verification.check import Check, Comparison

_ASYMMETRIC = (Ring(6, 3, 1, "1/3"), Ring(7, 5, "1/2", "5/4"), Ring(5, 2, 1, 0))


def _routes() -> Iterator[Comparison]:
    for ring in (*_ASYMMETRIC, Ring(5, 2, 0, 1), Ring(6, 3, 1, 1)):
        expected = ring.cumulants(6, "markov")
        for method in METHODS:
            if method != "markov":
                yield f"{method} on {ring}", ring.cumulants(6, method), expected


def _closed_forms(ring: Ring, lam: Fraction) -> dict[int, Fraction]:
    sites, n, x = ring.sites, ring.particles, ring.q / ring.p

    def eta(*arguments: int) -> Fraction:
        result = Fraction(1)
        for z in arguments:
            result *= Fraction(comb(sites, n + z) if n + z >= 0 else 0, comb(sites, n))
        return result

    reach = range(-sites, sites + 1)
    xi = {z: (1 + x ** abs(z)) / (1 - x ** abs(z)) if z else lam for z in reach}
    second = 2 * sum(k * k * xi[k] * eta(k, -k) for k in range(1, sites + 1))
    third = sum(
        (i * i + i * j + j * j) * eta(i, j, -i - j) * (1 - 9 * xi[i] * xi[j]) / 6
        + (i * i + j * j) * eta(i, -i, j, -j) * xi[i] * xi[j] * 3 / 2
        for i, j in product(reach, repeat=2)
    )
    fourth = Fraction(0)
    for i, j, k in product(reach, repeat=3):
        three, squares = xi[i] * xi[j] * xi[k], i * i + j * j + k * k
        fourth += (3 * three - xi[i]) * (squares + i * j + j * k) * eta(i, -i - j, j + k, -k)
        fourth += three * (squares + i * j + i * k + j * k) * eta(i, j, k, -i - j - k)
        fourth += (xi[k] - 9 * three) * (squares + i * j) * eta(i, j, -i - j, k, -k)
        fourth += 5 * three * squares * eta(i, -i, j, -j, k, -k)
    sums = n * (sites - n), second, third, fourth
    return {k + 1: ring.p * (1 - x) * sites**k * s / (sites - 1) for k, s in enumerate(sums)}


def _formulas() -> Iterator[Comparison]:
    for ring in _ASYMMETRIC:
        computed, expected = ring.cumulants(4), _closed_forms(ring, Fraction(2, 7))
        for order in expected:
            yield f"E_{order} on {ring}", computed[order], expected[order]


def _roots_and_matrix() -> Iterator[Comparison]:
    gammas = [-3, -0.7, -0.4, -0.1, 0.01, 2]
    for ring in (*_ASYMMETRIC, Ring(12, 6, 1, "1/2"), Ring(8, 3, 1, 1)):
        by_roots, by_matrix = (
            ring.generating_function(gammas, method=method) for method in ("roots", "matrix")
        )
        for gamma, found, expected in zip(gammas, by_roots, by_matrix):
            agrees = isclose(found, expected, rel_tol=1e-10)
            yield f"E({gamma}) on {ring}", expected if agrees else found, expected


def checks() -> Iterator[Check]:
    yield Check("Cumulants: the four routes agree", "order <= 6, 5 rings", _routes)
    yield Check("Closed forms of J, D, E_3 and E_4", "3 rings", _formulas)
    yield Check("E(gamma): Bethe roots and matrix", "6 values, 5 rings", _roots_and_matrix)
