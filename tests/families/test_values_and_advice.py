"""The values that `where` takes, statistics in floats, and ways out that must work."""

import math
import operator
import pickle
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import treespecies as ts

ORDINARY = ts.Species()
LEAVES = ts.Statistic(
    (0, 0),
    lambda a, b: (a[0] + b[0], a[1] + b[1]),
    lambda node, s: (s[0] + (s[1] == 0), 1),
    lambda node, s: s[0] + (s[1] < 2),
)


def leaves(tree):
    return sum(degree == 1 for _, degree in tree.degree)


def through(convert):
    return replace(LEAVES, value=lambda node, s: convert(LEAVES.value(node, s)))


@pytest.mark.parametrize(
    "convert", [int, np.int64, float, np.float32, lambda n: Fraction(n, 2), lambda n: n / 3]
)
def test_a_range_in_a_text_holds_numbers_of_any_type(convert):
    family = ORDINARY.trees(8)
    expected = [tree for tree in family if 1 <= convert(leaves(tree)) <= 2]
    assert expected
    assert list(family.where(through(convert), "1:2")) == expected
    whole = [tree for tree in family if convert(leaves(tree)) in (1, 2)]
    for given in ("1,2", range(1, 3), {1, 2}):
        assert list(family.where(through(convert), given)) == whole


def test_a_text_may_be_a_value_among_numbers():
    family, statistic = ORDINARY.trees(8), through(lambda n: "many" if n > 3 else n)
    assert list(family.where(statistic, "many")) == [t for t in family if leaves(t) > 3]
    assert list(family.where(statistic, "3:")) == [t for t in family if leaves(t) == 3]


@pytest.mark.parametrize("nothing", [range(0), [], set()])
def test_no_values_select_nothing(nothing):
    for name in ("diameter", "leaves", "max_degree"):
        family = ORDINARY.trees(7).where(**{name: nothing})
        assert (list(family), family.tally(name), family.mass) == ([], {}, 0)
        assert eval(repr(family), vars(ts) | {"trees": ts.trees}) == family
        assert pickle.loads(pickle.dumps(family)) == family


def test_a_size_of_zero_is_not_dropped_silently():
    for given, meant in (("0:1", 1), ("0:", "any")):
        with pytest.warns(ts.InputNote, match="leaves out 0"):
            assert ts.Species(sizes=given) == ts.Species(sizes=meant)
    assert ts.Species(sizes=":3") == ts.Species(sizes=[1, 2, 3])
    assert ts.Species(sizes="10:11") == ts.Species(sizes=[10, 11])


def test_the_way_to_trees_with_given_leaves():
    with pytest.raises(ts.InputError, match=r"trees\(n\).where\(leaves=4\)"):
        ORDINARY.trees(leaves=4).where(diameter=range(2, 5))
    expected = [tree for tree in ORDINARY.trees(7) if leaves(tree) == 4 and nx.diameter(tree) < 5]
    assert list(ORDINARY.trees(7).where(leaves=4, diameter=range(2, 5))) == expected


@pytest.mark.parametrize("degrees", [None, ":4"])
def test_the_advice_on_degrees_is_accepted(degrees):
    colors = {"a": None, "b": None, "c": 2}
    with pytest.raises(ts.InputError, match="leave out the colour c") as refusal:
        ts.Species(degrees=degrees, colors=colors).trees(leaves=5)
    advised = re.search(r'degrees="(.*?)"', str(refusal.value))[1]
    family = ts.Species(degrees=advised, colors=["a", "b"]).trees(leaves=5)
    assert max(family.tally("max_degree")) == (4 if degrees else 5)


@pytest.mark.parametrize("children", [{"f": ":9", "g": ":1"}, {"g": ":1", "f": None}, "g=:1"])
def test_children_by_colour(children):
    species = ts.Species(colors=["f", "g"], children=children)
    expected = [
        tree
        for tree in ts.Species(colors=["f", "g"]).rooted_trees(5)
        if all(len(tree.children(n)) < 2 for n, color in tree.nodes("color") if color == "g")
    ]
    family = species.rooted_trees(5)
    assert (list(family), family.cardinality) == (expected, len(expected))
    assert (
        eval(repr(species), {"Species": ts.Species})
        == pickle.loads(pickle.dumps(species))
        == species
    )
    assert pickle.loads(pickle.dumps(family)) == family
    with pytest.raises(ts.InputError, match="have no children"):
        species.trees(5)


def test_degrees_by_colour():
    assert ts.Species(colors="C O", degrees={"O": ":2"}) == ts.Species(
        colors={"C": None, "O": ":2"}
    )
    with pytest.raises(ts.InputError, match="no such colour, only C, O"):
        ts.Species(colors="C O", children={"N": 1})


def test_a_join_of_tuples_asks_for_its_zero():
    statistic = replace(through(lambda n: (n,)), join=lambda a, b: tuple(sorted(a + b)))
    with pytest.raises(TypeError, match="give the statistic a zero="):
        ORDINARY.forests(3).tally(statistic)
    assert ORDINARY.forests(2).tally(replace(statistic, zero=())) == {(2,): 1, (2, 2): 1}


@pytest.mark.parametrize("term", [math.sqrt, lambda d: 0.1 * d * d - 0.3, lambda d: 1e-30 / d])
def test_a_statistic_in_floats(term):
    statistic = ts.Statistic(
        (0, 0.0),
        lambda a, b: (a[0] + b[0], a[1] + b[1]),
        lambda node, s: (1, s[1] + term(s[0] + 1)),
        lambda node, s: s[1] + term(s[0] or 1),
        join=operator.add,
    )
    for family in (ORDINARY.trees(11), ORDINARY.forests(6)):
        values = [math.fsum(term(degree) for _, degree in tree.degree) for tree in family]
        expected = Counter(round(value / abs(term(1)), 8) for value in values)
        found = family.tally(statistic)
        assert {round(v / abs(term(1)), 8): n for v, n in found.items()} == expected
        assert len(found) == len(expected)
        chosen = [t for t, v in zip(family, values) if math.isclose(v, values[9], rel_tol=1e-9)]
        assert list(family.where(statistic, values[9])) == chosen


def test_a_statistic_may_use_the_size_of_its_family():
    n = 11
    wiener = ts.Statistic(
        (0, 0),
        lambda a, b: (a[0] + b[0], a[1] + b[1]),
        lambda node, s: (s[0] + 1, s[1] + (s[0] + 1) * (n - s[0] - 1)),
        lambda node, s: s[1],
    )
    family = ORDINARY.trees(n)
    assert family.tally(wiener) == Counter(map(nx.wiener_index, family))
    with pytest.raises(ts.InputError, match="depends on the root"):
        ORDINARY.trees(n + 1).tally(wiener)


def test_a_rule_that_keeps_few_trees_is_tried_on_those():
    height_of_paths = ts.Statistic(
        (0, 0),
        lambda a, b: (a[0] + b[0], max(a[1], b[1])),
        lambda node, s: (1, s[1] + 1) if s[0] < 2 else None,
        lambda node, s: s[1] if s[0] < 3 else None,
    )
    with pytest.raises(ts.InputError, match="depends on the root"):
        ORDINARY.trees(31).tally(height_of_paths)


@pytest.mark.parametrize(
    "term", [lambda d: (-2) ** d, lambda d: 10**13 + (d == 2), lambda d: 10**d]
)
def test_whole_floats_give_what_integers_do(term):
    exact, real = ts.Index.of_nodes(term), ts.Index.of_nodes(lambda d: float(term(d)))
    for family in (ORDINARY.trees(14), ORDINARY.trees(50).where(max_degree=":3")):
        assert family.tally(real) == family.tally(exact)
        assert family.minimum(real) == family.minimum(exact)
        assert family.minimizing(real).cardinality == family.minimizing(exact).cardinality


@pytest.mark.parametrize("factor", [-0.5, -0.3, 1e-3])
def test_a_small_product_is_not_taken_for_zero(factor):
    product = ts.Statistic(1.0, operator.mul, lambda node, s: s * factor, lambda node, s: s)
    [value] = ORDINARY.rooted_trees(95).tally(product)
    assert value == pytest.approx(factor**94, rel=1e-9, abs=0)


def test_a_large_value_does_not_blur_small_ones():
    assert (
        ORDINARY.trees(8).maximum(lambda t: -1e15 if leaves(t) > 5 else nx.diameter(t) / 4) == 1.75
    )


def test_a_function_may_change_between_calls():
    family, answers = ORDINARY.trees(9), []
    index = ts.Index.of_degrees(lambda a, b: (a * b) ** power)

    def keep(tree):
        return leaves(tree) > 4 + power

    for power in (1, 2, -1):  # noqa: B007
        least = min(map(index, family))
        assert family.minimum(index) == min(family.tally(index)) == least
        answers.append(list(family.minimizing(index).where(nodes=9)))
        assert answers[-1] == [tree for tree in family if index(tree) == least]
        assert list(family.where(keep)) == list(filter(keep, family))
    assert answers[0] != answers[2]


@pytest.mark.parametrize("kind", ["trees", "forests_of_size"])
def test_one_large_node_under_a_rule(kind):
    assert list(map(str, getattr(ts.Species(sizes=5, degrees=":4"), kind)(5))) == ["5;"]


def test_indices_on_a_short_slice_of_a_large_family():
    first = ORDINARY.trees(100)[:10]
    assert first.tally("wiener") == Counter(map(nx.wiener_index, first))
    assert ORDINARY.trees(40)[:].maximum("wiener") == math.comb(41, 3)
    with pytest.raises(ts.LimitError, match="in a loop"):
        first.where(nx.is_tree)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f.minimum(ts.Index.of_nodes(lambda d: 1e308)), "too large for a float"),
        (lambda f: ts.Index.of_nodes(lambda d: 1e308)(f[0]), "too large for a float"),
        (lambda f: f.variance(ts.Index.of_nodes(lambda d: 1e200 * d * d)), "too large for a float"),
        (lambda f: f.tally(through(lambda n: math.nan)), "gives nan"),
        (lambda f: ts.indices.sackin(nx.path_graph(4)), r"from_networkx\(graph, root\)"),
    ],
)
def test_values_that_cannot_be_had(call, message):
    with pytest.raises(ts.InputError, match=message):
        call(ORDINARY.trees(8))
