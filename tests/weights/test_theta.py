import itertools
import pickle
from collections import Counter

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import treespecies as ts
from treespecies import strategies

# The example of section 5.2, with its edges in the order of their labels.
NINE = ts.ElementaryTree(
    [
        ("root", "a", "inner"),
        ("root", "b", "inner"),
        ("a", "c", "outer"),
        ("b", "d", "outer"),
        ("e", "d", "inner"),
        ("d", "f", "inner"),
        ("e", "g", "outer"),
        ("h", "f", "outer"),
    ],
    root="root",
)


def test_the_nine_node_example():
    i1, i2, i3, i4, i5, i6, i7, i8 = NINE.indices
    phi, eta, xi = sympy.symbols("phi eta xi", cls=sympy.Function)
    star = NINE.star()
    forms = [i3, i1 - i3, -i1 - i2, i2 - i4, i4 + i5 - i6, -i5 - i7, i7, i6 + i8, -i8]
    starred = [i1, i2, i3, i4, -i5, i6, i7, -i8, -i1 - i2 - i3 - i4 + i5 - i6 - i7 + i8]
    assert NINE.project() == ts.Tree("(1,(1,1)3)3")
    assert NINE.edge_forms() == {3: i3, 4: i4 - i5 + i6 + i7 - i8, 7: i7, 8: -i8}
    assert star.edge_forms() == {3: i3, 4: i4, 7: i7, 8: -i8}
    for tree, expected in ((NINE, forms), (star, starred)):
        assert Counter(tree.node_forms().values()) == Counter(expected)
        assert tree.node_factor() == sum(map(phi, expected)) * sympy.prod(map(eta, expected))
    assert NINE.edge_factor() == xi(i3) * xi(i4 - i5 + i6 + i7 - i8) * xi(i7) * xi(-i8)
    assert star.edge_factor() == xi(i3) * xi(i4) * xi(i7) * xi(-i8)
    assert NINE.edge_factor(lambda z: z, at=range(1, 9)) == 3 * 4 * 7 * -8
    assert star.project() == ts.Tree("(1,1,1,1)5")


def test_counts_of_section_5_1():
    assert [len(set(ts.elementary_trees(size))) for size in (1, 2, 3)] == [1, 2, 24]
    assert [len(set(ts.elementary_forests(size))) for size in (1, 2)] == [2, 28]


def test_size_four_by_brute_force():
    found = set()
    for code in itertools.product(range(4), repeat=2):
        for edges in itertools.permutations(nx.from_prufer_sequence(code).edges):
            for kinds in itertools.product(("inner", "outer"), repeat=3):
                for senses in itertools.product((1, -1), repeat=3):
                    tree = ts.ElementaryTree(
                        [(*e[::s], k) for e, s, k in zip(edges, senses, kinds)]
                    )
                    if all(len(group) % 2 for group in tree.composite_nodes):
                        found.add(tree)
    assert sorted(found) == sorted(ts.elementary_trees(4))


@pytest.mark.parametrize(
    "structure",
    [*ts.trees(5), *ts.rooted_trees(4), *ts.forests(3), *ts.forests_of_size(4)],
    ids=repr,
)
def test_choices_are_distinct_and_project_back(structure):
    choices = ts.theta_choices(structure)
    listed = list(choices)
    assert len(listed) == len(set(listed)) == len(choices)
    project = "project_rooted" if isinstance(structure, ts.RootedTree) else "project"
    assert {getattr(choice, project)() for choice in listed} == {structure}
    assert ts.theta(structure) in listed


@pytest.mark.parametrize(
    "structure", [ts.Tree("(1)3"), ts.Forest("(1)1; (1)1;"), ts.RootedTree("(1,1)1")]
)
def test_seeds_reach_every_choice_uniformly(structure):
    choices = set(ts.theta_choices(structure))
    counts = Counter(ts.theta(structure, seed) for seed in range(20 * len(choices)))
    assert set(counts) == choices
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


@given(strategies.theta_choices(strategies.trees() | strategies.forests_of_size()), st.data())
def test_canonical_form(theta, data):
    graph = data.draw(strategies.relabelled(theta))
    names = {"ElementaryTree": ts.ElementaryTree, "ElementaryForest": ts.ElementaryForest}
    assert type(theta).from_networkx(graph) == theta == eval(repr(theta), names)
    assert pickle.loads(pickle.dumps(theta)) == theta
    assert theta.star().star() == theta.star()
    assert type(theta).from_networkx(theta.star()) == theta.star()
    for node, form in theta.node_forms().items():
        arriving = sum(theta.indices[k - 1] for *_, k in theta.in_edges(node, data="label"))
        leaving = sum(theta.indices[k - 1] for *_, k in theta.out_edges(node, data="label"))
        assert form == arriving - leaving


def test_users_digraphs():
    graph = nx.DiGraph()
    graph.add_edge("a", "b", label="i_2")
    graph.add_edge("a", "c", label="i1")
    assert ts.ElementaryTree.from_networkx(graph) == ts.theta(ts.Tree("(1,1)1"))
    nx.set_node_attributes(graph, {"a": "x", "b": "y", "c": "y"}, "composite")
    with pytest.raises(ValueError, match="internal tree"):
        ts.ElementaryTree.from_networkx(graph)
    graph.edges["a", "b"]["label"] = 1
    with pytest.raises(ValueError, match="each of 1 to 2 once"):
        ts.ElementaryTree.from_networkx(graph)
    with pytest.raises(TypeError, match="DiGraph"):
        ts.ElementaryTree.from_networkx(nx.path_graph(3), 0)
    with pytest.raises(ValueError, match="exactly one root"):
        ts.ElementaryForest([(0, 1, "outer"), (2, 3, "outer")], roots=[0, 1])


def test_large_trees_are_lazy_and_do_not_recurse():
    path = ts.Tree(nx.path_graph(3000))
    assert ts.theta(path, seed=1).project() == path
    star = ts.trees(60)[0]
    assert next(iter(ts.theta_choices(star))).project() == star
