import itertools
import math
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import treespecies as ts
from treespecies import strategies

SMALL = strategies.trees(max_size=6) | strategies.forests_of_size(max_size=6)
VALUES = st.fractions(-5, 5, max_denominator=7)
ETAS = st.dictionaries(st.integers(-3, 3), VALUES, max_size=4)
ETA = {-1: 2, 0: 3, 1: 5, 2: 7}
PATH = ts.Tree("(1,1)1")


def phi(z):
    return z**3 + z * z + 2


def even(z):
    return Fraction(1, 1 + z * z)


def uneven(z):
    return z + 2 * z * z + 1


@given(strategies.theta_choices(SMALL), ETAS)
def test_both_definitions_and_the_convolution_agree_for_any_xi(theta, eta):
    values = {ts.weight(theta, phi, eta, uneven, definition=d) for d in (None, 1, 2)}
    assert len(values) == 1


@given(strategies.theta_choices(SMALL), ETAS)
def test_an_even_xi_makes_theta_irrelevant(theta, eta):
    structure = theta.project()
    expected = ts.weight(structure, phi, eta, even)
    assert ts.weight(structure, phi, eta, even, theta=theta, definition=1) == expected


@given(strategies.theta_choices(strategies.trees(max_size=4) | strategies.forests(max_size=3)))
def test_against_a_plain_nested_loop(theta):
    total = sum(
        theta.node_factor(phi, ETA, indices) * theta.star().edge_factor(uneven, indices)
        for indices in itertools.product(range(-4, 5), repeat=theta.number_of_edges())
    )
    assert ts.weight(theta, phi, ETA, uneven) == total


def test_an_odd_xi_is_refused_only_where_theta_matters():
    assert len({ts.weight(theta, phi, ETA, lambda z: z) for theta in ts.theta_choices(PATH)}) == 2
    for structure in (PATH, ts.Forest([PATH, "(1)1"])):
        with pytest.raises(ValueError, match="not even.*theta"):
            ts.weight(structure, phi, ETA, lambda z: z)
    for tree in (ts.Tree("3;"), ts.Tree("(1)1")):
        values = {ts.weight(theta, phi, ETA, uneven) for theta in ts.theta_choices(tree)}
        assert values == {ts.weight(tree, phi, ETA, uneven)}


@pytest.mark.parametrize("x", [0.3, sympy.Symbol("x")])
def test_an_even_xi_in_disguise(x):
    def disguised(z):
        return z * (1 + x**z) / (1 - x**z) if z else 1

    difference = ts.weight(PATH, 1, ETA, disguised) - ts.weight(
        PATH, 1, ETA, lambda z: disguised(abs(z))
    )
    assert abs(sympy.simplify(difference)) < 1e-9


def test_the_result_has_the_type_of_the_values():
    exact = ts.weight(PATH, phi, ETA, 2)
    for convert in (int, Fraction, float, complex, sympy.Integer):
        value = ts.weight(PATH, phi, {z: convert(v) for z, v in ETA.items()}, 2)
        assert value == exact
        assert type(value) is convert


def test_a_lone_symbol_is_a_constant():
    x = sympy.Symbol("x")
    assert ts.weight(PATH, phi, ETA, x) == x**2 * ts.weight(PATH, phi, ETA, 1)


def test_floats_are_rounded_once():
    eta = {-1: 0.1, 0: -1e8, 1: 0.3}
    exact = ts.weight(ts.Tree("(1,1)3"), phi, {z: Fraction(v) for z, v in eta.items()}, even)
    assert ts.weight(ts.Tree("(1,1)3"), phi, eta, even) == float(exact)


@pytest.mark.parametrize("definition", [1, 2])
def test_symbols_and_the_nested_sum(definition):
    a, b, c, x = sympy.symbols("a b c x")
    arguments = sympy.Function("f"), {-1: a, 0: b, 1: c}, lambda z: x ** (z * z) / (1 - x)
    written = ts.nested_sum(PATH, *arguments, definition=definition)
    assert sympy.cancel(written.doit() - ts.weight(PATH, *arguments)) == 0


def test_the_nested_sum_in_latex():
    assert sympy.latex(ts.nested_sum(ts.Tree("(1)1"))) == (
        r"\sum_{i_{1}=-\infty}^{\infty} \left(\phi{\left(- i_{1} \right)} + \phi{\left(i_{1} "
        r"\right)}\right) \eta{\left(- i_{1} \right)} \eta{\left(i_{1} \right)} "
        r"\xi{\left(i_{1} \right)}"
    )
    assert str(ts.nested_sum(ts.Tree("1;"))) == "eta(0)*phi(0)"


def test_size_30_against_the_binomials_of_section_6_2():
    sites, n, k = 19, 8, 30
    eta = {z: math.comb(sites, n + z) for z in range(-n, sites - n + 1)}
    for tree in ts.trees(k).sample(2, seed=1):
        assert ts.weight(tree, 1, eta, 1) == k * math.comb(k * sites, k * n)
        square = Fraction(k * (k - 1) * n * (sites - n), k * sites - 1) * math.comb(
            k * sites, k * n
        )
        assert ts.weight(tree, lambda z: z * z, eta, 1) == square


def test_sparse_supports_and_deep_trees():
    far = 10**12
    assert ts.weight(ts.Tree("(1)1"), 1, {-far: 2, far: 3}, abs) == 2 * 2 * 6 * far
    assert ts.weight(ts.Tree(nx.path_graph(5000)), 1, {0: 1}, 1) == 5000


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"eta": abs}, TypeError, "finite support"),
        ({"eta": {0.5: 1}}, TypeError, "integers"),
        ({"eta": {0: math.nan}}, ValueError, "finite"),
        ({"xi": {0: 1}}, ValueError, "xi has no value"),
        ({"phi": sympy.Symbol("z") ** 2}, TypeError, "Lambda"),
        ({"phi": str}, TypeError, "numbers or expressions"),
        ({"definition": 3}, ValueError, "1 or 2"),
        ({"theta": ts.theta(ts.Tree("3;"))}, ValueError, "belongs to"),
    ],
)
def test_bad_arguments(changes, error, message):
    with pytest.raises(error, match=message):
        ts.weight(PATH, **{"phi": phi, "eta": ETA, "xi": even, **changes})
