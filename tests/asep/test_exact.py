from fractions import Fraction
from math import comb

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts
from treespecies import asep

RATES = st.fractions(0, 3, max_denominator=5)


@st.composite
def rings(draw):
    sites = draw(st.integers(1, 8))
    p, q = draw(st.tuples(RATES, RATES).filter(any))
    return asep.Ring(sites, draw(st.integers(0, sites)), p, q)


@pytest.mark.parametrize("method", asep.METHODS)
def test_reference_values(reference, method):
    for row in reference["exact"]:
        values = asep.Ring(row["sites"], row["particles"], row["p"], row["q"]).cumulants(6, method)
        assert values == dict(enumerate(map(Fraction, row["cumulants_from_1"]), 1))
        assert {type(value) for value in values.values()} == {Fraction}


@settings(max_examples=40)
@given(rings(), st.integers(1, 5), st.fractions(-2, 2, max_denominator=3))
def test_the_four_routes_agree_for_any_lambda(ring, order, lam):
    expected = ring.cumulants(order, "markov")
    for method in ("series", "trees", "forests"):
        assert ring.cumulants(order, method, lam=lam) == expected


@pytest.mark.parametrize(
    "arguments", [(12, 5, 2, "3/7"), (11, 4, 1, 1), (4, 2, 3, 3), (40, 2, 1, 5)]
)
def test_order_10_against_the_markov_matrix(arguments):
    ring = asep.Ring(*arguments)
    assert ring.cumulants(10) == ring.cumulants(10, "markov")


@pytest.mark.parametrize(
    ("sites", "method"), [(100, "series"), (100, "trees"), (100, "forests"), (10**9, "series")]
)
def test_the_symmetric_limit(sites, method):
    pairs = Fraction(30 * (sites - 30), sites - 1)
    values = asep.Ring(sites, 30, 1, 1).cumulants(4, method)
    assert values == {1: 0, 2: 2 * pairs, 3: 0, 4: 2 * pairs**2}


def test_symmetries_of_a_large_ring():
    values = asep.Ring(60, 23, 1, "2/5").cumulants(5)
    assert asep.Ring(60, 37, 1, "2/5").cumulants(5) == values
    assert asep.Ring(60, 23, "2/5", 1).cumulants(5) == {k: (-1) ** k * v for k, v in values.items()}
    assert asep.Ring(10**6, 1, 3, 2).cumulants(4) == {1: 1, 2: 5, 3: 1, 4: 5}


def test_total_asymmetry():
    sites, n = 50, 20
    values = asep.Ring(sites, n).cumulants(8)
    assert values == asep.derrida_lebowitz(sites, n, 8)
    one, two, three, four = (Fraction(comb(k * sites, k * n)) for k in range(1, 5))
    bracket = (
        18 * four / one**4 / (4 * sites - 1)
        - (Fraction(24, 3 * sites - 1) + Fraction(8, 2 * sites - 1)) * two * three / one**5
        + 15 * two**3 / one**6 / (2 * sites - 1)
    )
    assert values[4] == Fraction(n * (sites - n) * sites**3, sites - 1) * bracket


def test_lambda_cancels_between_forests():
    ring, lam = asep.Ring(6, 2, 1, "1/3"), sympy.Symbol("lambda")
    terms = ring.forest_contributions(4, lam=lam)
    assert list(terms) == list(ts.forests(3))
    assert all(term.has(lam) for term in terms.values())
    assert sympy.expand(sum(terms.values())) == ring.cumulants(4)[4]
    with pytest.raises(ValueError, match="diverge"):
        asep.Ring(6, 2, 1, 1).forest_contributions(2)


@pytest.mark.parametrize("method", asep.METHODS)
def test_symbolic_rates(method):
    p, q = sympy.symbols("p q")
    values = asep.Ring(8, 3, p, q).cumulants(4, method)
    for rates in ((1, Fraction(2, 7)), (0, 1), (2, 2), (3, 0)):
        at = dict(zip((p, q), rates))
        expected = asep.Ring(8, 3, *rates).cumulants(4, "markov")
        assert {k: value.subs(at) for k, value in values.items()} == expected


def test_symbolic_contributions_sum_to_the_rational_function():
    ring = asep.Ring(5, 2, 1, sympy.Symbol("x"))
    assert sympy.cancel(sum(ring.forest_contributions(3).values()) - ring.cumulants(3)[3]) == 0


def test_the_coefficients_of_section_7_3(paper):
    for row in paper["expansion"]:
        formula = asep.forest_formula(row["order"])
        assert formula.prefactor == Fraction(row["prefactor"])
        assert formula.coefficients == {ts.Forest(h): c for h, c in row["forests"].items()}
    third = asep.forest_formula(3)
    assert str(third).endswith("= -1/72 L^2 (-W[3;] + 9 W[(1,1)1;] - 9 W[(1)1; (1)1;])")
    assert r"= -\frac{L^{2}}{72} \bigl(-W[" in third.latex()


@pytest.mark.parametrize("half", ["1/2", "0.5", "5e-1", " 1 / 2", ".5", 0.5, sympy.Rational(1, 2)])
def test_rates_are_exact(half):
    assert asep.Ring(4, 2, half, 0.1) == asep.Ring(4, 2, Fraction(1, 2), Fraction(1, 10))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((4, 2, 1, "0,5"), "decimal point"),
        ((4, 2, 1, -1), "negative"),
        ((4, 2, 1, "nan"), "not a finite number"),
        ((4, 2, 1, float("inf")), "not a finite number"),
        ((4, 2, 1, "1/0"), "not a finite number"),
        ((4, 2, 1, "1e999999999"), "limited"),
        ((4, 2, 0, 0), "both rates"),
        ((4, 5), "more particles than sites"),
        ((0, 0), "at least 1"),
    ],
)
def test_bad_rings(arguments, message):
    with pytest.raises(ValueError, match=message):
        asep.Ring(*arguments)


@pytest.mark.parametrize("particles", [0, 7])
def test_nothing_moves(particles):
    assert asep.Ring(7, particles, 1, "1/2").cumulants(3) == {1: 0, 2: 0, 3: 0}
