"""The sum over all trees, resummed: the solution of sinh(w) = c eta exp(X[w]) order by order.

Let w = eta u and F = exp(-X[w]) cosh(w), and let capitals U, W and V stand for c d/dc of u, w and
X[w]. Differentiating exp(+-w - X[w]) = F +- c eta gives

    F U = c (1 + V),        c dF/dc = c eta W - V F,

so each order costs two convolutions and no division by eta. The arithmetic is that of a `Space`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial
from typing import Any, Protocol, TypeVar

from treespecies.progress import Progress, silent

Element = TypeVar("Element")


class Space(Protocol[Element]):
    """Functions of t. A term of order k is multiplied by at most `room` more factors of eta."""

    one: Element
    eta: Element

    def combine(
        self, products: Sequence[tuple[int, Element, Element]], divisor: int, room: int
    ) -> Element:
        """Return the sum of sign * left * right, over the divisor."""

    def apply_x(self, element: Element) -> Element: ...

    def moments(self, element: Element) -> tuple[Any, Any]:
        """Return the sums of phi(z) eta(z) [t^-z] element, for phi = 1 and for phi = z^2."""


def solve(space: Space[Element], order: int) -> Iterator[Element]:
    """Yield U_1, U_2, ..., where U_k is k times the coefficient of c^k in u."""
    one, eta = space.one, space.eta
    # Position k - 1 holds the order k.
    u: list[Element] = [one]
    w: list[Element] = []
    v: list[Element] = []
    f: list[Element] = []
    yield one
    for k in range(1, order):
        room = order - k
        w.append(space.combine([(1, eta, u[-1])], 1, room))
        v.append(space.apply_x(w[-1]))
        terms = [(-1, v[j], earlier) for j, earlier in enumerate([*reversed(f), one])]
        f.append(space.combine(terms + [(1, eta, last) for last in w[-2:-1]], k, room))
        terms = [(-1, left, right) for left, right in zip(u, reversed(f))]
        u.append(space.combine([(1, v[-1], one), *terms], 1, room))
        yield u[-1]


def tree_sums(
    space: Space[Element], order: int, progress: Progress = silent
) -> tuple[list[Any], list[Any]]:
    """Return the sums over G_k of W / S for k = 1, 2, ..., with phi = 1 and with phi = z^2."""
    plain, squared = [], []
    for k, term in enumerate(solve(space, order), 1):
        zeroth, second = space.moments(term)
        plain.append(zeroth / k)
        squared.append(second / k)
        progress((k / order) ** 3)
    return plain, squared


def derivatives(argument: Sequence[Any], function: Sequence[Any]) -> list[Any]:
    """Eliminate the parameter of two series without constant term, by Lagrange inversion.

    Return the derivatives of orders 1, 2, ... of the function with respect to the argument, at 0.
    """
    ratios = [term / argument[0] for term in argument]
    result = []
    for k in range(1, len(argument) + 1):
        power: list[Any] = [1]  # of the series `ratios`, to the exponent -k
        for m in range(1, k):
            power.append(
                sum((j - k * j - m) * ratios[j] * power[m - j] for j in range(1, m + 1)) / m
            )
        total = sum(j * function[j - 1] * power[k - j] for j in range(1, k + 1))
        result.append(total * factorial(k - 1) / argument[0] ** k)
    return result


def reduced_cumulants(sites: int, plain: Sequence[Any], squared: Sequence[Any]) -> list[Any]:
    """Return E_k / (p - q) for k = 2, 3, ..., from the parametric form of section 6.1."""
    gamma = [term * -2 / sites for term in plain]
    return derivatives(gamma, [term * 2 / (sites * (sites - 1)) for term in squared])[1:]
