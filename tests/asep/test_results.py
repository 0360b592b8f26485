"""Results print whatever their length, and the ring's functions rebuild its cumulants."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import treespecies as ts
from treespecies import asep

LONG = asep.Ring(12, 6, 1, Fraction(1, 10**900))


def test_long_fractions_print_and_stay_fractions():
    values = LONG.cumulants(3)
    value, plain = values[3], Fraction(values[3])
    assert [int(Decimal(part)) for part in str(value).split("/")] == [*plain.as_integer_ratio()]
    assert len(str(value)) > 2 * 4300
    assert repr(value) == f"Fraction({str(value).replace('/', ', ')})"
    assert repr(value) in str(values)
    assert f"{value}" == str(value)
    assert (value, hash(value), float(value)) == (plain, hash(plain), float(plain))
    assert isinstance(value, Fraction)
    assert sympy.sympify(value) == sympy.Rational(*plain.as_integer_ratio())
    assert str(pickle.loads(pickle.dumps(value))) == str(value)
    for operation in (
        lambda v: v / 12**3,
        lambda v: Fraction(1, 3) - v,
        lambda v: -(v**2),
        lambda v: sum([v, v]),
    ):
        assert operation(value) == operation(plain)
        assert len(str(operation(value))) > 4300


@pytest.mark.parametrize(
    "result",
    [
        lambda: asep.Ring(4, 2, 1, LONG.q).cumulants(6, "markov")[6],
        lambda: LONG.forest_contributions(2),
        lambda: LONG.xi(6),
        lambda: ts.weight(ts.forests(1)[0], LONG.phi, LONG.eta, LONG.xi),
        lambda: asep.Ring(6, 3, 1, LONG.q).bethe_series(2),
        lambda: asep.derrida_lebowitz(20_000, 10_000, 2),
    ],
)
def test_other_long_results_print(result):
    assert len(repr(result())) > 4300


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize("ring", [asep.Ring(6, 2, 1, "1/3"), asep.Ring(5, 3, 0, 2)])
def test_eta_xi_and_phi_rebuild_the_cumulants(ring, order):
    formula = asep.forest_formula(order)
    total = sum(
        number * ts.weight(forest, ring.phi, ring.eta, ring.xi)
        for forest, number in formula.coefficients.items()
    )
    scale = math.factorial(order) * (ring.p - ring.q) * ring.sites ** (order - 1) / (ring.sites - 1)
    assert scale * formula.prefactor * total == ring.cumulants(order, "markov")[order]


def test_xi_with_symbols():
    x, z = sympy.symbols("x z")
    ring = asep.Ring(4, 2, 1, x)
    assert ring.xi(-2) == ring.xi(z).subs(z, 2) == (1 + x**2) / (1 - x**2)
    assert ring.xi(0, lam=7) == ring.xi(z, lam=7).subs(z, 0) == 7
    with pytest.raises(ts.InputError, match="xi is infinite"):
        asep.Ring(4, 2, 1, 1).xi(1)


def test_arrays_where_one_value_is_usual():
    found = asep.crossover(2, np.array([[1, math.inf]]), digits=6)
    assert found.tolist() == [[asep.crossover(2, phi, 6) for phi in (1, sympy.oo)]]
    with pytest.raises(TypeError, match="the order must be one integer"):
        asep.crossover(np.array([2, 3]), 1)
    with pytest.raises(ts.InputError, match="regime must be one of"):
        asep.asymptote(LONG, 2, np.array(["ew", "kpz"]))
