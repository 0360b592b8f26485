"""Checks of the theta maps, of W and of the expansion of w."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import sympy
from sympy.polys.ring_series import rs_exp, rs_mul, rs_sinh

from treespecies.families.family import composite_nodes, forests, trees
from treespecies.structures.tree import Tree
from treespecies.verification import published
from treespecies.verification.check import Check, Comparison
from treespecies.weights.expansion import w_coefficient
from treespecies.weights.theta import elementary_trees, theta, theta_choices
from treespecies.weights.weight import weight

# Functions without any symmetry, so that nothing cancels by accident.
_ETA = {-1: Fraction(2, 3), 0: Fraction(5, 7), 1: Fraction(-3, 11), 2: Fraction(1, 13)}


def _phi(z: int) -> int:
    return z**3 + 2 * z**2 + 5


def _even_xi(z: int) -> Fraction:
    return Fraction(3, 2 + abs(z))


def _odd_xi(z: int) -> int:
    return z


def _elementary_counts() -> Iterator[Comparison]:
    for size, count in published.INTERNAL_COUNTS.items():
        yield f"nodes of size {size}", len(composite_nodes(size, internal=True)), count
    for size, count in enumerate(published.ELEMENTARY_COUNTS, 1):
        yield f"trees of size {size}", len(set(elementary_trees(size))), count


def _small(most: int) -> list[Any]:
    return [item for size in range(1, most + 1) for item in (*trees(size), *forests(size - 1))]


def _definitions(most: int) -> Iterator[Comparison]:
    for seed, item in enumerate(_small(most)):
        for xi in (_even_xi, _odd_xi):
            evaluate = partial(weight, item, _phi, _ETA, xi, theta=theta(item, seed))
            yield item, (evaluate(definition=1), evaluate(definition=2)), (evaluate(),) * 2


def _independence(most: int) -> Iterator[Comparison]:
    for item in _small(most):
        expected = weight(item, _phi, _ETA, _even_xi)
        for choice in theta_choices(item):
            yield choice, weight(choice, _phi, _ETA, _even_xi, definition=1), expected


def _dependence() -> Iterator[Comparison]:
    choices = theta_choices(Tree("(1,1)1"))
    values = {weight(choice, _phi, _ETA, _odd_xi, definition=1) for choice in choices}
    yield "values of W on the path", len(values), 2


def _expansion(most: int) -> Iterator[Comparison]:
    for order, text in enumerate(published.W_COEFFICIENTS, 1):
        yield f"order {order}", w_coefficient(order), sympy.sympify(text)
    for order in range(1, most + 1):
        yield f"order {order}", w_coefficient(order, method="unrooted"), w_coefficient(order)


def _functional_equation(order: int) -> Iterator[Comparison]:
    ring, scale, t = sympy.ring("C t", sympy.QQ)
    h = 2 - t + 3 * t**2

    def apply_x(value: Any) -> Any:
        return ring({(k, z): term * sympy.QQ(z + 3, z + 2) for (k, z), term in value.items()})

    w = sum(w_coefficient(k, h, apply_x) * scale**k for k in range(1, order + 1))
    right = rs_mul(scale * h, rs_exp(apply_x(w), scale, order + 1), scale, order + 1)
    yield "sinh(w) - C h exp(X[w])", rs_sinh(w, scale, order + 1) - right, 0


def checks(size: int) -> Iterator[Check]:
    yield Check(
        "Elementary trees, internal structures", "r <= 3; sizes 1, 3, 5", _elementary_counts
    )
    for name, check, most in (
        ("W: both definitions, convolution", _definitions, 5),
        ("W is independent of theta", _independence, 3),
        ("w: the paper, rooted and unrooted sums", _expansion, 7),
        ("w solves the functional equation", _functional_equation, 7),
    ):
        yield Check(name, f"r <= {min(size, most)}", partial(check, min(size, most)))
    yield Check("An odd xi makes W depend on theta", "r = 3", _dependence)
