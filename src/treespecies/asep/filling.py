"""A ring without its rates: the functions eta and xi, and how far their arguments reach."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import sympy

Xi = Callable[[int], Any]


class Filling(NamedTuple):
    sites: int
    particles: int

    @property
    def holes(self) -> int:
        return self.sites - self.particles

    @property
    def is_still(self) -> bool:
        """Whether the ring is empty or full, so that nothing moves."""
        return self.fewer == 0

    @property
    def fewer(self) -> int:
        """The particles or the holes: both give the same cumulants."""
        return min(self.particles, self.holes)

    @property
    def variance(self) -> Fraction:
        """L rho (1 - rho), the variance of the Gaussian that eta approaches."""
        return Fraction(self.particles * self.holes, self.sites)

    @property
    def mobility(self) -> Fraction:
        """The mean number of particles with an empty site ahead, for L > 1."""
        return Fraction(self.particles * self.holes, self.sites - 1)

    def window(self, nodes: int, others: int) -> range:
        """The sums over some elementary nodes that so many others can cancel."""
        low = max(-nodes * self.particles, -others * self.holes)
        return range(low, min(nodes * self.holes, others * self.particles) + 1)

    def reach(self, order: int) -> list[int]:
        """Bound the argument of xi on each edge of a path; no tree or forest exceeds these."""
        windows = (self.window(nodes, order - nodes) for nodes in range(1, order))
        return [max(-window.start, window.stop - 1) for window in windows]

    def binomials(self, window: range) -> list[int]:
        """binomial(L, n + z) for z in a window inside the support of eta."""
        values = [math.comb(self.sites, self.particles + window.start)]
        for z in window[:-1]:
            values.append(values[-1] * (self.holes - z) // (self.particles + z + 1))
        return values

    def eta(self, order: int) -> dict[int, Fraction]:
        """The paper's eta, as far as trees of a size can see it."""
        window, centre = self.window(1, order - 1), math.comb(self.sites, self.particles)
        return {z: Fraction(value, centre) for z, value in zip(window, self.binomials(window))}

    def exact_work(self, order: int, p: Fraction, q: Fraction, resummed: bool = True) -> int:
        """Estimate the bits that an exact route holds: orders times terms times their length.

        Single trees have poles that cancel in the resummed series.
        """
        fewer = self.fewer
        bits = order * (min(self.sites, fewer * self.sites.bit_length()) + 64.0)
        if p and q and p != q:
            # The least common multiple of p^j - q^j up to j = m has 3 m^2 / pi^2 factors of p.
            height = math.log2(max((p / q).numerator, (p / q).denominator))
            most = max(self.particles, self.holes) if resummed else math.inf
            bits += height * 3 / math.pi**2 * sum(min(m, most) ** 2 for m in self.reach(order))
        return int(order * order * fewer * bits)


def xi_function(p: Any, q: Any, lam: Any) -> Xi:
    """(1 + x^|z|) / (1 - x^|z|) with x = q / p, in a form that also holds at p = 0."""
    return cache(lambda z: (p ** abs(z) + q ** abs(z)) / (p ** abs(z) - q ** abs(z)) if z else lam)


def symbolic_xi(
    p: Fraction | sympy.Expr, q: Fraction | sympy.Expr, lam: Fraction | sympy.Expr, z: sympy.Expr
) -> sympy.Expr:
    """Return xi at an expression, which may or may not be 0."""
    import sympy

    xi = xi_function(sympy.sympify(p), sympy.sympify(q), lam)
    return sympy.Piecewise((lam, sympy.Eq(z, 0)), (xi(z), True))
