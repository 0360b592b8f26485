import copy
import itertools
import pickle

import judges
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts
from treespecies import strategies

STRUCTURES = st.one_of(
    strategies.trees(max_size=24, sizes="any"),
    strategies.rooted_trees(max_size=24),
    strategies.forests_of_size(max_size=16),
)


@settings(max_examples=30)
@given(STRUCTURES, st.data())
def test_relabelling_changes_nothing(structure, data):
    graph = data.draw(strategies.relabelled(structure))
    kind = type(structure)
    assert kind.from_networkx(graph) == structure
    labels = kind.canonical_labels(graph)
    assert sorted(labels.values()) == list(structure)
    assert all(structure.has_edge(labels[u], labels[v]) for u, v in graph.edges)
    assert all(structure.nodes[labels[v]]["size"] == size for v, size in graph.nodes(data="size"))
    if kind is ts.RootedTree:
        assert labels[graph.graph["root"]] == structure.root


@pytest.mark.parametrize("family", [ts.trees(7, "any"), ts.rooted_trees(6), ts.forests(5)])
def test_unequal_means_not_isomorphic(family):
    assert not any(judges.isomorphic(*pair) for pair in itertools.combinations(family, 2))


@given(STRUCTURES)
def test_text_repr_and_pickle_round_trip(structure):
    namespace = {"Tree": ts.Tree, "RootedTree": ts.RootedTree, "Forest": ts.Forest}
    copies = [
        type(structure).parse(str(structure)),
        eval(repr(structure), namespace),
        pickle.loads(pickle.dumps(structure)),
        copy.deepcopy(structure),
    ]
    assert {structure, *copies} == {structure}


def test_kinds_are_distinct():
    assert len({ts.Tree("1;"), ts.RootedTree("1;"), ts.Forest("1;")}) == 3
    with pytest.raises(TypeError):
        sorted([ts.Tree("1;"), ts.RootedTree("1;")])
    assert ts.Tree("3;") > ts.Tree("(1)1;") >= ts.Tree("1;")


@pytest.mark.parametrize("kind", [ts.Tree, ts.RootedTree])
def test_nothing_recurses_on_depth(kind):
    depth = 20_000
    path = kind.parse("(" * depth + "1" + ")1" * depth)
    assert len(path) == depth + 1
    assert pickle.loads(pickle.dumps(path)) in {path}
    assert kind.parse("1") < path
    assert path.automorphism_count == (2 if kind is ts.Tree else 1)
    assert len(path.orbits()) == (depth // 2 + 1 if kind is ts.Tree else depth + 1)


def test_large_random_tree_against_networkx():
    graph = nx.random_labeled_tree(3000, seed=5)
    labels = ts.Tree.canonical_labels(graph)
    assert nx.utils.edges_equal(nx.relabel_nodes(graph, labels).edges, ts.Tree(graph).edges)


def test_forest_of_trees():
    tree = ts.Tree("(1,1)3")
    assert str(ts.Forest([tree, tree])) == "(1,1)3; (1,1)3;"
    assert ts.Forest([tree, "1;"]).trees == (ts.Tree("1;"), tree)
    assert ts.Forest.parse(str(ts.Forest([]))).trees == ()
    with pytest.raises(TypeError, match="unrooted"):
        ts.Forest([ts.RootedTree("1;")])


def test_composite_nodes():
    assert [len(ts.composite_nodes(size, internal=True)) for size in range(1, 6)] == [1, 0, 1, 0, 3]
    [plain] = ts.composite_nodes(5)
    assert (len(plain), plain.number_of_edges(), plain.internal_tree) == (5, 0, None)
    path = ts.CompositeNode(nx.path_graph(5))
    assert nx.is_tree(path)
    assert path in ts.composite_nodes(5, internal=True)
    assert pickle.loads(pickle.dumps([plain, path])) == sorted([path, plain])
    for bad, cause in ((4, "odd number"), ("(1,1)3", "sizes must be 1")):
        with pytest.raises(ValueError, match=cause):
            ts.CompositeNode(bad)
