"""Every index, method and model against its definition in networkx, on small families."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from unittest import mock

import contract
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from invariants import (
    CUBES,
    FORKS,
    HUGE,
    ROOTED,
    SIGNED,
    UNROOTED,
    WIDE,
    chance,
    check_index,
    judged,
    rounded,
)

import treespecies as ts
from treespecies import limits
from treespecies.order import listing
from treespecies.planning import query

ORDINARY, BINARY = ts.Species(), ts.Species(children={0, 2})
NAMES = {name: getattr(ts, name) for name in ts.__all__}


@pytest.fixture(autouse=True)
def _nothing_is_listed(request, monkeypatch):
    """A listing would give the right answers too, and so hide a route that is refused."""
    if "listing" not in request.node.name:
        monkeypatch.setattr(limits, "LISTED_MEMBERS", limits.LISTED_MEMBERS._replace(most=-1))
        monkeypatch.setattr("treespecies.planning.routes._MEMBERS_FOR_AN_UNRANK", 0)


@pytest.mark.parametrize("index", UNROOTED, ids=str)
def test_ordinary_trees(index):
    for size in (1, 2, 9, 10):
        check_index(family := ORDINARY.trees(size), list(family), index)


@pytest.mark.parametrize("index", [*ROOTED, *FORKS])
def test_binary_shapes(index):
    ordered = ts.Species(children={0, 2}, ordered=True).rooted_trees(leaves=6)
    colored = ts.Species(children={0, 2}, colors=["a", "b"]).rooted_trees(leaves=3)
    for family in (BINARY.rooted_trees(leaves=1), BINARY.rooted_trees(leaves=9), ordered, colored):
        check_index(family, list(family), index, ("uniform", "labeled", "yule"))


@settings(max_examples=50)
@given(st.sampled_from([{}, {}, {"asymmetric": True}, {"ordered": True}]), st.data())
def test_any_species(grouping, data):
    kinds = contract.KINDS[: 2 if "ordered" in grouping else 4]
    kind, family, _ = data.draw(
        contract.ruled(kinds, smaller=1 + ("ordered" in grouping), **grouping)
    )
    name = data.draw(
        st.sampled_from([None, *(n for n, k in contract.STATISTICS.items() if kind in k)])
    )
    if name and family:
        family = family.where(**{name: contract.judged(family[len(family) // 2], name)})
    index = data.draw(st.sampled_from([*UNROOTED, *(ROOTED if kind == "rooted_trees" else ())]))
    query._RECENT.clear()
    with mock.patch.object(listing, "_TABULATED_WEIGHT", data.draw(st.sampled_from([0, 10**6]))):
        check_index(family, list(family), index)


@pytest.mark.parametrize("index", ["wiener", "abc", CUBES], ids=str)
def test_sizing_by_leaves(index):
    for family in (
        ts.Species(degrees="0,1,3:").trees(leaves=7),
        ts.Species(children="0,2:", sizes=(1, 2)).rooted_trees(leaves=3),
    ):
        check_index(family, list(family), index)


@pytest.mark.parametrize("name", ["leaves", "diameter", "matching_number"])
def test_the_extremal_tree_with_a_given_statistic(name):
    by_value = {}
    for tree in ORDINARY.trees(11):
        by_value.setdefault(contract.judged(tree, name), []).append(tree)
    joint = Counter()
    for value, members in by_value.items():
        best = max(judged("zagreb2", tree) for tree in members)
        found = ORDINARY.trees(11).where(**{name: value}).maximizing("zagreb2")
        assert list(found) == [tree for tree in members if judged("zagreb2", tree) == best]
        joint.update((judged("wiener", tree), value) for tree in members)
    assert ORDINARY.trees(11).tally("wiener", name) == joint


def test_optima_are_whole_families():
    family = ORDINARY.trees(13).where(leaves=6).minimizing("zagreb1")
    members = list(family)
    best = min(judged("wiener", tree) for tree in members)
    narrower = family.minimizing("wiener")
    assert list(narrower) == [tree for tree in members if judged("wiener", tree) == best]
    assert family.tally("diameter") == Counter(map(nx.diameter, members))
    assert list(family[2:9].where(wiener=f":{best + 9}")) == [
        tree for tree in members[2:9] if judged("wiener", tree) <= best + 9
    ]
    for each in (family, narrower, narrower.where(diameter=6), family.where(wiener=best)[1:]):
        assert eval(repr(each), NAMES) == pickle.loads(pickle.dumps(each)) == each
    assert family != ORDINARY.trees(13).minimizing("zagreb1").where(leaves=6)


def test_listing_serves_all_the_rest():
    family = ORDINARY.trees(9)
    assert family.tally(nx.radius) == Counter(map(nx.radius, family))
    assert family.mean(nx.radius) == Fraction(sum(map(nx.radius, family)), 47)
    assert family.tally("wiener", "zagreb2") == Counter(
        (judged("wiener", tree), judged("zagreb2", tree)) for tree in family
    )
    contract.check_family(family.minimizing(nx.radius), [family[0]], family)
    even = family.where(lambda tree: nx.diameter(tree) % 2 == 0).where(leaves="3:")
    expected = [t for t in family if nx.diameter(t) % 2 == 0 and contract.judged(t, "leaves") > 2]
    check_index(even, expected, "wiener")
    check_index(family[5:30], list(family[5:30]), "randic")
    assert pickle.loads(pickle.dumps(family.where(nx.radius, 2))) == family.where(nx.radius, 2)
    asymmetric = ts.Species(children={0, 2}, colors="a b", asymmetric=True).rooted_trees(leaves=4)
    check_index(asymmetric, list(asymmetric), "colless", ["yule"])


def test_listing_takes_over_from_tables_that_are_refused(monkeypatch):
    spiders = ORDINARY.trees(30).where(leaves=3)
    expected = Counter(judged("wiener", tree) for tree in spiders)
    with mock.patch("treespecies.counting.arithmetic.indexed._WORK_OF_A_PAIR", 10**10):
        assert spiders.tally("wiener") == expected
        assert len(spiders.where(wiener=max(expected))) == expected[max(expected)]
        with pytest.raises(ts.LimitError, match="work on states"):
            ORDINARY.trees(30).tally("wiener")


@pytest.mark.parametrize(
    ("family", "model"),
    [
        (ORDINARY.trees(6), "labeled"),
        (ts.Species(degrees=":3", sizes=(1, 2)).trees(6), "labeled"),
        (ORDINARY.rooted_trees(5), "labeled"),
        (ORDINARY.forests(4), "labeled"),
        (ORDINARY.trees(8).where(diameter="4:5"), "labeled"),
        (ORDINARY.forests_of_size(6).where(components=2), "labeled"),
        (ts.Species(ordered=True).trees(6), "labeled"),
        (ts.Species(degrees="0,1,3:").trees(leaves=6), "labeled"),
        (ORDINARY.trees(7)[2:9], "labeled"),
        (BINARY.rooted_trees(leaves=7), "labeled"),
        (BINARY.rooted_trees(leaves=7), "yule"),
        (BINARY.rooted_trees(leaves=8).where(height=":5"), "yule"),
        (
            ts.Species(children={0, 2}, ordered=True).rooted_trees(leaves=5).where(height=":3"),
            "yule",
        ),
        (BINARY.rooted_trees(leaves=7).where(colless="5:"), "yule"),
    ],
    ids=str,
)
def test_samples_against_a_listing(family, model):
    from scipy.stats import chisquare

    chances = [chance(member, model) for member in family]
    drawn = Counter(family.sample(1500, seed=1, model=model))
    expected = [float(1500 * share / sum(chances)) for share in chances]
    assert chisquare([drawn[member] for member in family], expected).pvalue > 1e-3


def test_published_values():
    for size, value in ((31, 20.712220135251), (100, 67.573311770738)):
        [tree] = ORDINARY.trees(size).minimizing("abc")
        assert ORDINARY.trees(size).minimum("abc") == ts.indices.abc(tree)
        assert ts.indices.abc(tree) == pytest.approx(value, abs=1e-11)
    wiener = ORDINARY.trees(30).tally("wiener")
    assert (len(wiener), max(wiener.values()), wiener[2256]) == (3329, 21728054, 21728054)
    # OEIS A299037 and A307689.
    sackin = [1, 1, 1, 1, 1, 2, 1, 1, 1, 3, 3, 5, 3, 3, 1, 1, 1, 4, 6, 14, 17, 27, 28, 35]
    colless = [1, 1, 1, 1, 1, 2, 1, 1, 1, 3, 3, 4, 3, 3, 1, 1, 1, 4, 6, 10, 16, 21, 13, 11]
    for leaves, expected in enumerate(zip(sackin, colless), 1):
        shapes = BINARY.rooted_trees(leaves=leaves)
        assert (len(shapes.minimizing("sackin")), len(shapes.minimizing("colless"))) == expected
    shapes = BINARY.rooted_trees(leaves=60)
    assert shapes.mean("sackin", model="yule") == 120 * sum(Fraction(1, k) for k in range(2, 61))
    assert shapes.variance("cherries", model="yule") == Fraction(120, 45)


def test_a_large_selection_by_an_index():
    family = ORDINARY.trees(26).where(wiener=1600)
    for rank in (0, len(family) // 2, len(family) - 2):
        members = list(family[rank : rank + 2])
        assert members == [family[rank], family[rank + 1]]
        assert (family.index(members[0]), nx.wiener_index(members[1])) == (rank, 1600)


def test_any_networkx_tree():
    graph = nx.relabel_nodes(nx.balanced_tree(2, 3), str)
    assert ts.indices.wiener(graph) == nx.wiener_index(graph)
    assert ts.indices.sackin(nx.bfs_tree(graph, "0")) == 24
    assert (
        ts.indices.wiener(nx.disjoint_union(graph, nx.path_graph(3))) == nx.wiener_index(graph) + 4
    )
    assert ts.Index.of_nodes(lambda d: np.int64(d) > 1)(graph) == 7
    assert pickle.loads(pickle.dumps(ts.indices.abc)) is ts.indices.abc
    assert pickle.loads(pickle.dumps(ts.Index.of_splits(min))) == ts.Index.of_splits(min)
    with pytest.raises(ts.InputError, match="cycle"):
        ts.indices.wiener(nx.cycle_graph(4))


def test_a_function_may_fail_where_no_member_needs_it():
    augmented = ts.Index.of_degrees(lambda a, b: Fraction(a * b, a + b - 2) ** 3)
    assert ORDINARY.trees(9).minimum(augmented) == min(map(augmented, ORDINARY.trees(9)))
    table = ts.Index.of_nodes({1: 5, 2: 7, 3: 2}.__getitem__)
    for species in (ORDINARY, ts.Species(asymmetric=True)):
        family = species.trees(11).where(max_degree=":3")
        assert family.tally(table) == Counter(map(table, family))
        with pytest.raises(ts.InputError, match="for 4, raised KeyError"):
            species.trees(11).where(max_degree=":4").tally(table)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ORDINARY.rooted_trees(900).tally("colless"), ts.InputError, "0 or 2 children"),
        (lambda: ORDINARY.rooted_trees(6).where(colless=2), ts.InputError, "0 or 2 children"),
        (lambda: ORDINARY.trees(6).minimum("sackin"), ts.InputError, "needs a root"),
        (lambda: ts.indices.colless(ts.RootedTree("(1,1,1)1")), ts.InputError, "node with 3"),
        (lambda: ts.indices.sackin(ts.Tree("(1,1)1")), ts.InputError, "needs a root"),
        (lambda: ORDINARY.trees(6).mean("wiener", model="yule"), ts.InputError, "model yule"),
        (lambda: ORDINARY.trees(6).sample(model="beta"), ts.InputError, "only uniform, labeled"),
        (lambda: ORDINARY.trees(6).where(wiener="many"), ts.InputError, "are numbers"),
        (lambda: ORDINARY.trees(6).where("wiener"), ts.InputError, "which values"),
        (lambda: ORDINARY.trees(6).mean("degree_sequence"), ts.InputError, "needs finite numbers"),
        (lambda: ORDINARY.trees(2001).minimum("abc"), ts.LimitError, "2,000"),
        (lambda: ORDINARY.trees(40).tally(nx.radius), ts.LimitError, "one by one"),
        (
            lambda: ORDINARY.trees(6).tally(lambda tree: 1 / 0),
            ts.InputError,
            "raised ZeroDiv.* on Tree",
        ),
        (lambda: ORDINARY.trees(6).minimum(lambda tree: math.nan), ts.InputError, "no number"),
        (lambda: ts.Index(min), TypeError, "of_degrees"),
        (lambda: ts.Index.of_nodes(3), TypeError, "needs a function"),
    ],
)
def test_bad_requests_with_listing(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda a, b: a - b, "must be symmetric"),
        (lambda a, b: math.nan, "no integer, Fraction or finite float"),
        (lambda a, b: "1", "no integer"),
        (lambda a, b: 1 / (a + b - 20), "raised ZeroDivisionError"),
    ],
)
def test_bad_functions(function, message):
    for make in (ts.Index.of_degrees, ts.Index.of_splits):
        for method in ("minimum", "tally", "mean", "maximizing"):
            with pytest.raises(ts.InputError, match=message):
                getattr(ORDINARY.trees(20), method)(make(function))


@pytest.mark.parametrize("method", ["minimum", "minimizing", "mean", "distribution"])
def test_progress(method):
    shares = []
    getattr(ORDINARY.trees(17 + len(method)), method)("zagreb1", progress=shares.append)
    assert (shares == sorted(shares), len(shares) > 10, shares[-1]) == (True, True, 1)


def test_listing_selects_across_batches_and_skips(monkeypatch):
    monkeypatch.setattr("treespecies.planning.listed._CELLS_OF_A_BATCH", 300)
    monkeypatch.setattr("treespecies.planning.listed_order._LONGEST_SKIP", 5)
    members = list(family := ORDINARY.trees(11))
    for index in (HUGE, WIDE, SIGNED, "randic"):
        joint = family.tally("wiener", index)
        expected = Counter((judged("wiener", tree), judged(index, tree)) for tree in members)
        assert {(first, rounded(second)): n for (first, second), n in joint.items()} == expected
        # A listing gives the very keys that tables give.
        assert {key for _, key in joint} == set(family.tally(index))
    kept = [
        tree for tree in members if judged("mostar", tree) % 3 == 0 and judged("balaban", tree) > 4
    ]
    selected = family.where(wiener="0:", mostar=range(0, 999, 3), balaban="4:")
    contract.check_family(selected, kept, members[:20])
