import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import treespecies as ts
from treespecies.verification.published import W_COEFFICIENTS

C, h, t, z = sympy.symbols("C h t z")
X = sympy.Function("X")


def test_chi():
    assert ts.chi(ts.RootedTree("(1,3)1")) == h * X(h) * X(h**3)
    assert ts.chi(ts.RootedTree("((1)1)3"), 2, lambda value: value + 1) == 8 * (2 * 3 + 1)
    with pytest.raises(TypeError, match="rootings"):
        ts.chi(ts.Tree("1;"))


@pytest.mark.parametrize("method", ["rooted", "unrooted"])
def test_order_5_of_section_3_4(method):
    printed = sum(sympy.sympify(text) * C**k for k, text in enumerate(W_COEFFICIENTS, 1))
    assert ts.w_expansion(5, method=method) == printed


@given(st.integers(1, 8), st.fractions(max_denominator=5), st.integers(-3, 3))
def test_rooted_sums_equal_unrooted_sums(order, value, shift):
    arguments = order, value, lambda u: u * u + shift
    assert ts.w_coefficient(*arguments) == ts.w_coefficient(*arguments, method="unrooted")


def test_against_iterating_the_functional_equation():
    order = 6
    ring, scale, y = sympy.ring("C y", sympy.QQ)

    def cut(series):
        return ring({powers: c for powers, c in series.items() if powers[0] <= order})

    def operator(series):
        return ring({powers: c / (1 + powers[1] ** 2) for powers, c in series.items()})

    def compose(function, series):
        total = ring(0)
        for c in sympy.Poly(function.series(t, 0, order + 1).removeO(), t).all_coeffs():
            total = cut(total * series) + c
        return total

    w = ring(0)
    for _ in range(order):
        w = compose(sympy.asinh(t), cut(scale * (1 - 2 * y) * compose(sympy.exp(t), operator(w))))
    assert w == sum(
        ts.w_coefficient(k, 1 - 2 * y, operator) * scale**k for k in range(1, order + 1)
    )


@pytest.mark.parametrize("size", range(1, 14))
def test_generating_function(size):
    closed = ts.generating_function(size)
    product = z * sympy.prod(size * (z + 1) - 2 * j for j in range(1, size))
    assert closed.as_expr() == sympy.expand(product / size / sympy.factorial(size))
    assert closed == ts.generating_function(size, "trees") == ts.generating_function(size, "rooted")
    assert closed.eval(1) == sympy.Rational(2 ** (size - 1), size**2)
    if size < 11:
        assert closed.as_expr() == sum(z ** len(g) / g.symmetry_factor for g in ts.trees(size))


def test_generating_function_past_the_paper():
    assert ts.generating_function(18, "trees") == ts.generating_function(18)
