import math
import pickle

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import treespecies as ts
from treespecies import strategies

SAME = nx.isomorphism.categorical_node_match(["size", "color", "mark"], [1, None, False])


@st.composite
def painted(draw):
    """A plain graph whose nodes have a size and a colour."""
    graph = draw(strategies.relabelled(strategies.trees(max_size=7, sizes={1, 2})))
    for node in graph:
        graph.nodes[node]["color"] = draw(st.sampled_from(["a", "a1", "B"]))
    return graph


def automorphisms(graph):
    return list(nx.isomorphism.GraphMatcher(graph, graph, SAME).isomorphisms_iter())


@given(painted(), st.data())
def test_the_canonical_form_keeps_colours(graph, data):
    tree = ts.Tree.from_networkx(graph, color="color")
    assert nx.is_isomorphic(tree, graph, SAME)
    assert ts.Tree(data.draw(strategies.relabelled(tree))) == tree
    assert ts.Tree(str(tree)) == pickle.loads(pickle.dumps(tree)) == tree
    assert tree.uncolored() == ts.Tree(graph) != tree
    labels = ts.Tree.canonical_labels(graph, color="color")
    assert all(tree.nodes[labels[node]] == graph.nodes[node] for node in graph)


@given(painted())
def test_symmetry_against_networkx(graph):
    tree = ts.Tree.from_networkx(graph, color="color")
    maps = automorphisms(nx.Graph(tree))
    assert tree.automorphism_count == len(maps)
    assert set(tree.orbits()) == {tuple(sorted({m[node] for m in maps})) for node in tree}
    assert sum(tree.rootings().values()) == tree.total_size
    for rooted in tree.rootings():
        plain = nx.Graph(rooted)
        plain.nodes[0]["mark"] = True
        assert (rooted.automorphism_count, rooted.unrooted()) == (len(automorphisms(plain)), tree)


def test_the_text():
    tree = ts.Tree.parse("(O,C)C", labels="colors")
    assert (str(tree), tree.nodes[0]["color"]) == ("(1[&C],1[&O])1[&C];", "C")
    assert ts.Tree("(1[&x],1[&y])3[&x]").symmetry_factor == ts.Tree("(1,1)3").symmetry_factor / 2
    assert ts.Tree.parse(str(tree), labels="ignore") == ts.Tree("(1,1)1")


def test_a_colour_comes_right_after_the_size():
    texts = ["(1,1)1", "((1)1)1", "((1[&a])1[&a])1[&B]", "(1[&a],1[&a])1[&a]", "3", "3[&0]"]
    trees = list(map(ts.RootedTree, texts))
    assert sorted(trees[3:] + trees[:3]) == trees


def test_colours_are_seen_only_on_request():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, "#ff0000", "color")
    assert ts.Tree(graph) == ts.Tree("[&R](1)[&U]1;[&x]") == ts.Tree("(1)1")
    with pytest.raises(ts.InputError, match="ASCII letters"):
        ts.Tree.from_networkx(graph, color="color")
    with pytest.raises(ts.InputError, match="no attribute 'element'"):
        ts.Tree.from_networkx(graph, color="element")
    with pytest.warns(ts.InputNote, match="only some nodes"):
        assert ts.Tree("(1[&C])1") == ts.Tree("(1)1")


def test_all_nodes_or_none():
    with pytest.raises(ts.InputError, match="to all or to none"):
        ts.Forest("1[&a]; 1;")
    with pytest.raises(ts.InputError, match="or to none"):
        ts.RootedTree.from_branches(["1"], color="a")


def test_theta_and_w_take_the_shape():
    tree = ts.Tree("(1[&a],1[&b])1[&a]")
    shape, functions = tree.uncolored(), (abs, {-1: 2, 0: 3, 1: 5}, abs)
    assert list(ts.theta_choices(tree)) == list(ts.theta_choices(shape))
    assert ts.weight(tree, *functions, theta=ts.theta(tree, 1)) == ts.weight(shape, *functions)


@given(strategies.rooted_trees(max_size=9))
def test_the_parts_of_a_rooted_tree(tree):
    down = nx.bfs_tree(tree, 0)
    assert ts.RootedTree.from_branches(tree.branches[::-1], tree.nodes[0]["size"]) == tree
    assert all(tree.children(node) == tuple(sorted(down[node])) for node in tree)
    assert tree.height == nx.eccentricity(tree, 0)
    assert tree.density == math.prod(len(nx.descendants(down, node)) + 1 for node in tree)
