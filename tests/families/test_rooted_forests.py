"""Forests of rooted trees. The judge takes the branches of rooted trees with one more node."""

import io
import pickle
from collections import Counter
from fractions import Fraction
from math import factorial

import networkx as nx
import pytest
from contract import check_family, number_sets
from hypothesis import assume, given
from hypothesis import strategies as st

import treespecies as ts
from treespecies import strategies


def all_forests(size, sizes=1, colors=None):
    trees = ts.Species(sizes, colors=colors).rooted_trees(size + 1)
    plain_tops = (
        t for t in trees if (t.nodes[0]["size"], t.nodes[0].get("color", "a")) == (1, "a")
    )
    return [ts.RootedForest(tree.branches) for tree in plain_tops]


def children(forest):
    return [degree - (node not in forest.roots) for node, degree in forest.degree]


def test_the_numbers_of_ordinary_forests():
    species = ts.Species()
    for n in (*range(1, 12), 60):
        assert species.rooted_forests(n).cardinality == species.rooted_trees(n + 1).cardinality
        assert factorial(n) * species.rooted_forests(n).mass == (n + 1) ** (n - 1)
    assert list(species.rooted_forests(0)) == [ts.RootedForest([])]
    assert species.rooted_forests(5).tally("components") == {
        1: 9,
        2: 6,
        3: 3,
        4: 1,
        5: 1,
    }  # A033185
    assert str(species.series(4, "rooted_forests")) == "1 + x + 2*x**2 + 4*x**3 + O(x**4)"
    assert all(ts.verify(families=species.rooted_forests(7)))


@st.composite
def ruled(draw):
    sizes, colors = draw(
        st.sampled_from([(1, None), (1, None), ("odd", None), ((1, 2), ("a", "b"))])
    )
    size = draw(st.integers(0, 4 if colors else 8))
    unlimited = st.just((None, range(99)))
    below, degrees = draw(unlimited | number_sets([0])), draw(unlimited | number_sets([0, 1]))
    asymmetric = draw(st.sampled_from([False, False, True]))
    everything = all_forests(size, sizes, colors)
    expected = [
        forest
        for forest in everything
        if all(count in below[1] for count in children(forest))
        and all(degree in degrees[1] for _, degree in forest.degree)
        and not (asymmetric and forest.automorphism_count > 1)
    ]
    species = ts.Species(sizes, degrees[0], below[0], colors, asymmetric=asymmetric)
    return species.rooted_forests(size), expected, everything


@given(ruled())
def test_the_contract(case):
    family, expected, everything = case
    check_family(family, expected, everything)
    assert expected == sorted(expected)
    assert list(pickle.loads(pickle.dumps(family))) == expected
    assert set(family.sample(5 * bool(expected), seed=1, model="labeled")) <= set(expected)


def depths(forest):
    return nx.multi_source_dijkstra_path_length(forest, set(forest.roots))


MEASURES = {
    "height": lambda forest: max(depths(forest).values()),
    "leaves": lambda forest: children(forest).count(0),
    "components": nx.number_connected_components,
    "wiener": lambda forest: sum(map(nx.wiener_index, forest.trees)),
    "zagreb1": lambda forest: sum(degree**2 for _, degree in forest.degree),
    "sackin": lambda f: sum(depth for n, depth in depths(f).items() if not children(f)[n]),
    "cophenetic": lambda forest: sum(map(ts.indices.cophenetic, forest.trees)),
}


@given(ruled(), st.sampled_from(sorted(MEASURES)))
def test_questions(case, name):
    family, expected, _ = case
    assume(expected and len(expected[0]))
    values = {forest: MEASURES[name](forest) for forest in expected}
    assert family.tally(name) == Counter(values.values())
    assert family.mean(name) == Fraction(int(sum(values.values())), len(values))
    best = max(values.values())
    check_family(family.maximizing(name), [f for f in expected if values[f] == best], expected)
    check_family(family.where(name, best), [f for f in expected if values[f] == best], expected)


@pytest.mark.parametrize("rule", [{"children": "0,2"}, {"children": "0,2:"}, {"degrees": "0,1,3"}])
def test_sizing_by_leaves(rule):
    species = ts.Species(**rule)
    for leaves in range(5):
        by_size = (species.rooted_forests(n).where(leaves=leaves) for n in range(13))
        check_family(species.rooted_forests(leaves=leaves), [f for each in by_size for f in each])


def test_refusals():
    with pytest.raises(ts.InputError, match="infinitely many"):
        ts.Species().rooted_forests(leaves=2)
    with pytest.raises(ts.InputError, match="not ordered"):
        ts.Species(ordered=True).rooted_forests(3)
    with pytest.raises(ts.InputError, match="grows one tree"):
        ts.Species(children={0, 2}).rooted_forests(5).sample(model="yule")
    with pytest.raises(TypeError, match="rooted_at"):
        ts.RootedForest([ts.Tree("(1)1")])
    with pytest.raises(ts.InputError, match="has no root"):
        ts.RootedForest(nx.Graph(["ab", "cd"]))
    with pytest.raises(ts.InputError, match="lie in one tree"):
        ts.RootedForest.from_networkx(nx.Graph(["ab"]), "ab")


def test_an_index_of_binary_trees_adds_up():
    family = ts.Species(children={0, 2}).rooted_forests(10)
    assert family.tally("colless") == Counter(sum(map(ts.indices.colless, f.trees)) for f in family)


@given(st.from_type(ts.RootedForest), st.data())
def test_graphs(forest, data):
    graph = data.draw(strategies.relabelled(forest))
    assert ts.RootedForest(graph) == pickle.loads(pickle.dumps(forest)) == forest
    matcher = nx.isomorphism.GraphMatcher(forest, forest, node_match=dict.__eq__)
    if forest.automorphism_count < 500:
        assert len(list(matcher.isomorphisms_iter())) == forest.automorphism_count


@pytest.mark.parametrize("format", ["newick", "shape", "csv", "json", "jsonl", "graphml", "edges"])
def test_files(format):
    size = 5 if format in ("json", "jsonl", "graphml") else 12
    family = (
        ts.Species(degrees="1:").rooted_forests(size)
        if format == "edges"
        else ts.Species().rooted_forests(size)
    )
    ts.write(family, text := io.StringIO(), format)
    kind = None if format in ("json", "jsonl", "graphml") else "rooted_forests"
    assert list(ts.read(io.StringIO(text.getvalue()), format, kind=kind)) == list(family)


@pytest.mark.parametrize("format", ["sparse6", "graph6", "levels", "parents", "brackets", "term"])
def test_other_formats_refuse(format):
    with pytest.raises(ts.InputError, match="use newick"):
        ts.write(ts.Species().rooted_forests(3), io.StringIO(), format)
