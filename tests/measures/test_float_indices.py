"""The extremes of an index of floats, on every route, against the same terms as Fractions."""

import functools
import math
import pickle
from fractions import Fraction
from unittest import mock

import networkx as nx
import pytest

import treespecies as ts
from treespecies import limits
from treespecies.rules.index import in_fractions
from treespecies.rules.invariants.catalog import INVARIANTS

ORDINARY = ts.Species()
T, Index = ORDINARY.trees, ts.Index
ON_SPLITS = Index.of_splits(lambda a, b: math.exp(a * b))
ON_DEGREES = Index.of_degrees(lambda a, b: math.exp(a * b))
GOALS = [(min, "minimum", "minimizing"), (max, "maximum", "maximizing")]


def arguments(over, graph):
    if over == "nodes":
        return [(degree,) for _, degree in graph.degree]
    if over == "degrees":
        return [(graph.degree(u), graph.degree(v)) for u, v in graph.edges]
    return [
        [len(nx.node_connected_component(nx.restricted_view(graph, [], [e]), n)) for n in e]
        for e in graph.edges
    ]


@functools.cache
def arguments_by_member(family, over):
    return {member: arguments(over, member) for member in family}


def check_every_route(family, over, function, true_term):
    """The judge adds up `true_term` as Fractions."""
    index = getattr(Index, f"of_{over}")(function)
    sums = {
        member: sum(Fraction(true_term(*each)) for each in found)
        for member, found in arguments_by_member(family, over).items()
    }
    for best, value, trees in GOALS:
        expected = [member for member, total in sums.items() if total == best(sums.values())]
        # By least sums, by a listing, and by the tables of a tally.
        routes = [family, family[::-1], family.where(index, ":")]
        for route, order in zip(routes, (1, -1, 1)):
            assert list(getattr(route, trees)(index))[::order] == expected, (route, trees)
        extremes = {getattr(route, value)(index) for route in routes}
        assert extremes == {best(route.tally(index)) for route in routes}
        [extreme] = extremes
        assert extreme == pytest.approx(float(best(sums.values())), rel=1e-14, abs=1e-300)


FAMILIES = [
    T(10),
    T(12).where(diameter=4),
    T(12).where(leaves=8),
    ORDINARY.forests_of_size(9).where(components=2),
    ORDINARY.forests(5),
    ORDINARY.rooted_trees(7),
    ts.Species(asymmetric=True).trees(13),
]
SPANNING = {
    "exp(ab)": ("degrees", lambda a, b: math.exp(a * b)),
    "exp(-5ab)": ("degrees", lambda a, b: math.exp(-5 * a * b)),
    "(-2)^ab": ("degrees", lambda a, b: (-2.0) ** (a * b)),
    "(ab)^40": ("degrees", lambda a, b: float(a * b) ** 40),
    "(a+b)^-33.3": ("degrees", lambda a, b: (a + b) ** -33.3),
    "d^50": ("nodes", lambda d: float(d) ** 50),
    "signed exp(9d)": ("nodes", lambda d: (-1) ** d * math.exp(9 * d)),
    "tiny beside 1": ("nodes", lambda d: 1.0 if d == 7 else -1e-14 * math.exp(d / 3)),
    "splits exp(ab)": ("splits", lambda a, b: math.exp(a * b)),
    "splits 2^(4ab)": ("splits", lambda a, b: 2.0 ** (4 * a * b)),
    "splits (ab)^-60": ("splits", lambda a, b: (a * b) ** -60.0),
    "nearly constant": ("degrees", lambda a, b: 2.03 + 5.5e-16 * a * b),
}


@pytest.mark.parametrize("name", SPANNING)
@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_terms_of_many_sizes_go_as_their_fractions(family, name):
    over, function = SPANNING[name]
    check_every_route(family, over, function, function)


TYING = {
    "all tie": ("degrees", lambda a, b, one: 5 * 10**14 * (one / a + one / b)),
    "tenths": ("degrees", lambda a, b, one: one / 10 * (a + b)),
    "a rounded 0": ("degrees", lambda a, b, one: one / 10 * (a + b) - 3 * one / 10),
    "a penalty": ("nodes", lambda d, one: one / 10 * d if d < 5 else one * 2**90),
    "thirds": ("splits", lambda a, b, one: one / 3 * min(a, b)),
}


@pytest.mark.parametrize("name", TYING)
@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_ties_survive_the_rounding_of_terms(family, name):
    over, term = TYING[name]
    check_every_route(family, over, lambda *a: term(*a, 1.0), lambda *a: term(*a, Fraction(1)))


@pytest.mark.parametrize(
    "function",
    [
        lambda d: (100 + 2.904606590769261 * d) - 100,
        lambda d: (100 + 5.725080892521125 * d) - 100,
        lambda d: 3.879213544442296 * d + 1.36e-15 * d * d,
    ],
)
def test_the_routes_agree_where_ties_are_in_doubt(function):
    family, index = T(12).where(diameter=4), Index.of_nodes(function)
    for *_, trees in GOALS:
        assert list(getattr(family, trees)(index)) == list(
            getattr(family[::-1], trees)(index)[::-1]
        )


def test_the_path_has_the_greatest_exponential_index_of_splits():
    path = [ts.Tree(nx.path_graph(15))]
    assert list(T(15).maximizing(ON_SPLITS)) == list(T(15)[::-1].maximizing(ON_SPLITS)) == path
    assert T(15).maximum(ON_SPLITS) in T(15).tally(ON_SPLITS)


@pytest.mark.parametrize(
    "family", [T(14).where(diameter=4), T(16).where(leaves=11), T(30)], ids=str
)
def test_small_terms_decide_beside_a_huge_one(family):
    exact = Index.of_degrees(lambda a, b: Fraction(math.exp(a * b)))
    [tree] = family.maximizing(ON_DEGREES)
    assert [tree] == list(family.maximizing(exact))
    assert family.maximum(ON_DEGREES) == float(exact(tree))


def test_many_ties_need_no_listing():
    with mock.patch.object(limits, "LISTED_MEMBERS", limits.LISTED_MEMBERS._replace(most=-1)):
        index = Index.of_degrees(lambda a, b: 5e14 * (1 / a + 1 / b))
        assert len(T(8).minimizing(index)) == 23
        assert len(T(20).maximizing(index)) == len(T(20))
        assert T(300).maximum(index) == pytest.approx(300 * 5e14, rel=1e-14)


def test_a_mean_may_fit_where_the_variance_does_not():
    exact = Index.of_degrees(lambda a, b: Fraction(math.exp(a * b)))
    assert T(40).mean(ON_DEGREES) == float(T(40).mean(exact)) == pytest.approx(1.99e159, rel=0.01)
    with pytest.raises(ts.InputError, match="the variance is too large"):
        T(40).variance(ON_DEGREES)


@pytest.mark.parametrize("values", [1.8, [1.8], {1.8, 99}, (1.8,), frozenset([1.8])], ids=repr)
def test_a_float_selects_a_fraction(values):
    harmonic = Index.of_degrees(lambda a, b: Fraction(2, a + b))
    assert list(T(10).where(harmonic, values)) == [ts.Tree(nx.star_graph(9))]


@pytest.mark.parametrize("scale", [1e-14, 1e-30])
def test_small_terms_are_not_taken_for_zero(scale):
    index = Index.of_nodes(lambda d: 1.0 if d == 7 else -scale * d * d)
    assert T(8).minimum(index) == min(T(8).tally(index)) == pytest.approx(-46 * scale, abs=0)


def exponential(a, b):
    return math.exp(a * b)


def test_the_best_of_a_slice_is_pickled():
    best = T(15)[::-1].maximizing(Index.of_splits(exponential))
    assert list(pickle.loads(pickle.dumps(best))) == [ts.Tree(nx.path_graph(15))]


def test_long_sums_are_refused_before_they_fill_the_memory():
    index = Index.of_splits(lambda a, b: 10**100000 * a * b + min(a, b))
    with pytest.raises(ts.LimitError, match="memory|work"):
        T(40).tally(index)
    assert sum(T(8).tally(index).values()) == 23


def test_a_selection_by_the_exact_sums_of_a_named_index_pickles():
    """Extremes from a tally select so, where floats cannot tell two sums apart."""
    exact = in_fractions(INVARIANTS["randic"].terms)
    family = ts.Species().trees(8).maximizing(exact)
    assert list(pickle.loads(pickle.dumps(family))) == [ts.Tree(nx.path_graph(8))]
