"""The objects of the Bethe Ansatz as exact series (sections 3 and 5.3)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from treespecies.asep import limits
from treespecies.asep.cumulants.recurrence import derivatives, solve
from treespecies.asep.cumulants.series import ExactSpace
from treespecies.asep.filling import Filling, xi_function
from treespecies.numerals import from_flint, full_text

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class BetheSeries:
    """The objects of the Bethe Ansatz, as truncated series in the plain symbols t, B and gamma.

    `Ring.bethe_series` returns it.

    Attributes
    ----------
    w, gamma, E : sympy.Expr
        w(t), gamma and E, in powers of B.
    B, Q, P, R : sympy.Expr
        B and the polynomials Q(t), P(t) and R(t), in powers of gamma.

    Examples
    --------
    >>> asep.Ring(5, 2, 1, "1/3").bethe_series(1).Q
    -15*gamma*t/4 + 9*gamma/16 + t**2
    """

    w: sympy.Expr
    gamma: sympy.Expr
    E: sympy.Expr
    B: sympy.Expr
    Q: sympy.Expr
    P: sympy.Expr
    R: sympy.Expr

    @property
    def alpha(self) -> sympy.Expr:
        """alpha(t) = log(x^n Q(t / x) / Q(t)) of section 3.3, in powers of gamma.

        Returns
        -------
        sympy.Expr
            The negative powers of t in 2 w.

        Examples
        --------
        >>> asep.Ring(2, 1).bethe_series(1).alpha
        gamma/t
        """
        return self._half_of_w(-1)

    @property
    def beta(self) -> sympy.Expr:
        """beta(t) = log(P(t / x) / P(t)) of section 3.3, in powers of gamma.

        Returns
        -------
        sympy.Expr
            The positive powers of t in -2 w.

        Examples
        --------
        >>> asep.Ring(2, 1).bethe_series(1).beta
        -gamma*t
        """
        return self._half_of_w(1)

    def _half_of_w(self, sign: int) -> sympy.Expr:
        import sympy
        from sympy.polys.ring_series import rs_mul

        ring, gamma, _ = sympy.ring("gamma t", sympy.QQ)
        t, b = sympy.symbols("t B")
        orders = sympy.collect(self.w, b, evaluate=False)
        total, power, b_of_gamma = ring(0), ring(1), ring(self.B)
        for k in range(1, len(orders) + 1):
            power = rs_mul(power, b_of_gamma, gamma, len(orders) + 1)
            terms = (term.as_coeff_exponent(t) for term in sympy.Add.make_args(orders[b**k]))
            total += power * ring({(0, abs(int(z))): c for c, z in terms if sign * z > 0})
        return (-2 * sign * total).as_expr(gamma.as_expr(), t**sign)

    def __repr__(self) -> str:
        from sympy.printing.str import StrPrinter

        # sympy's own printing stops at Python's limit on digits.
        printer = StrPrinter()
        printer._print_Integer = printer._print_Rational = lambda n: full_text(Fraction(n.p, n.q))
        shown = (f"{name}={printer.doprint(value)}" for name, value in vars(self).items())
        return f"BetheSeries({', '.join(shown)})"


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
