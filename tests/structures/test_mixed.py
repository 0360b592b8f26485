"""Mixed trees: their canonical form, their symmetries, and their terms."""

import copy
import itertools
import pickle
import re

import networkx as nx
import pytest
from grammars import automorphisms, nested, normal, term
from hypothesis import given
from hypothesis import strategies as st

import treespecies as ts
from treespecies import strategies

# As written, and so not in any normal form.
WRITTEN = st.recursive(
    st.tuples(st.sampled_from("xy"), st.sampled_from([1, 1, 1, 2]), st.just(())),
    lambda inner: st.tuples(
        st.sampled_from("msc"),
        st.just(1),
        st.builds(lambda row, n: tuple(row) * n, st.lists(inner, max_size=3), st.integers(1, 2)),
    ),
    max_leaves=8,
)


def normalised(tree):
    return normal(tree[0], tree[1], tuple(map(normalised, tree[2])))


def shuffled(tree, random):
    color, size, branches = tree
    branches = [shuffled(branch, random) for branch in branches]
    if color == "m":
        random.shuffle(branches)
    start = random.randrange(len(branches)) if color == "c" and branches else 0
    return color, size, (*branches[start:], *branches[:start])


@given(WRITTEN, st.randoms(use_true_random=False))
def test_the_canonical_form(written, random):
    tree = ts.MixedTree(term(written))
    assert nested(tree) == normalised(written)
    assert str(ts.MixedTree(term(shuffled(written, random)))) == str(tree)
    assert tree.automorphism_count == automorphisms(nested(tree))
    assert pickle.loads(pickle.dumps(tree)) == eval(f"ts.{tree!r}") == copy.deepcopy(tree) == tree
    root = tree.nodes[0]
    assert tree == ts.MixedTree.from_branches(
        tree.branches, root["size"], root["color"], root["grouping"]
    )


@given(WRITTEN)
def test_nodes_share_an_orbit_if_marking_either_gives_one_tree(written):
    tree, classes = ts.MixedTree(term(written)), {}
    for node in tree:
        graph = tree.copy()
        graph.nodes[node]["size"] = 99
        classes.setdefault(ts.MixedTree(graph), []).append(node)
    assert tree.orbits() == list(map(tuple, classes.values()))


@given(st.from_type(ts.MixedTree), st.data())
def test_graphs(tree, data):
    graph = data.draw(strategies.relabelled(tree))
    assert ts.MixedTree(graph) == tree
    labels = ts.MixedTree.canonical_labels(graph)
    assert nx.utils.graphs_equal(
        nx.relabel_nodes(graph, labels), nx.Graph(tree, root=graph.graph["root"])
    )
    assert ts.statistics(tree) == ts.statistics(tree.unordered())
    assert ts.indices.wiener(tree) == nx.wiener_index(tree)


def test_equality_across_classes():
    unordered = ts.RootedTree("(1[&a],1[&b])1[&f]")
    ordered = ts.OrderedTree("(1[&a],1[&b])1[&f]")
    trees = list(map(ts.MixedTree, ["f{b,a}", "f(a,b)", "f(b,a)", "f<a,b>"]))
    assert [tree == unordered for tree in trees] == [True, False, False, False]
    assert [ordered == tree for tree in trees] == [False, True, False, False]
    assert {trees[0], trees[1]} == {unordered, ordered}
    assert all(one != other for one, other in itertools.combinations(trees, 2))
    assert [ts.MixedTree(unordered), ts.MixedTree(ordered)] == trees[:2]


def test_depth_is_no_obstacle():
    text = "f(x,g<" * 5_000 + "x" + ">)" * 5_000
    tree = ts.MixedTree(text)
    assert (str(tree), tree.height, tree.automorphism_count) == (text, 10_000, 1)
    assert ts.MixedTree("x") < tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds 0 terms"),
        ("a; b", "holds 2 terms"),
        ("f(a b)", "line 1, column 5: expected ',' or ')'"),
        ("f(a,)", "line 1, column 5: expected a name"),
        ("f(a}", "line 1, column 4: expected ',' or ')'"),
        ("f(a,\n g{b)", "line 2, column 5: expected ',' or '}'"),
        ("f(a))", "line 1, column 5: expected ';' or the end"),
        ("f(a)(b)", "line 1, column 5: expected ';' or the end"),
        ("f(g<a>", "line 1, column 2: this bracket is not closed"),
        ("f(a@0)", "line 1, column 5: after '@' comes a size"),
        ("(1,1)1;", "line 1, column 1: expected a name"),
    ],
)
def test_mistakes_in_a_term(text, message):
    with pytest.raises(ts.ParseError, match=re.escape(message)):
        ts.MixedTree.parse(text)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (ts.theta, "unordered"),
        (ts.OrderedTree, "only some branches"),
        (lambda tree: ts.Forest([tree]), "unordered"),
        (lambda tree: ts.RootedForest([tree]), "unordered"),
        (lambda tree: tree.uncolored(), "unordered"),
        (lambda tree: tree.symmetry_factor, "unordered"),
        (lambda tree: ts.MixedTree(nx.DiGraph(["ab"])), "have colours"),
        (lambda tree: ts.MixedTree.from_branches([tree], color="f", grouping="set"), "not one of"),
    ],
)
def test_nothing_drops_the_groupings_silently(use, message):
    with pytest.raises((TypeError, ts.InputError), match=message):
        use(ts.MixedTree("f(a,g{b,c})"))
