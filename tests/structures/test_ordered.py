"""Ordered and plane trees, judged by their definitions on nested tuples."""

import copy
import functools
import itertools
import pickle
import random

import networkx as nx
import pytest

import treespecies as ts
from treespecies.structures.access import factors_of, from_skeleton
from treespecies.structures.canonical.cycles import least_rotation
from treespecies.structures.canonical.skeleton import Skeleton

# The labels, as a size and a colour, and the largest total size to try with them.
CASES = {
    "plain": (((1, ""),), 9),
    "sizes": (((1, ""), (2, ""), (3, "")), 7),
    "colors": (((1, "a"), (1, "B")), 5),
}


@functools.cache
def sequences(weight, labels):
    if not weight:
        return [()]
    return [
        (first, *rest)
        for part in range(1, weight + 1)
        for first in nested(part, labels)
        for rest in sequences(weight - part, labels)
    ]


def nested(weight, labels):
    """Every ordered tree as (label, branches)."""
    fitting = [label for label in labels if label[0] <= weight]
    return [(label, kids) for label in fitting for kids in sequences(weight - label[0], labels)]


def weigh(tree):
    return tree[0][0] + sum(map(weigh, tree[1]))


def text(tree):
    (size, color), branches = tree
    inside = f"({','.join(map(text, branches))})" if branches else ""
    return f"{inside}{size}[&{color}]" if color else f"{inside}{size}"


def key(tree):
    label, branches = tree
    return weigh(tree), label, sequence_key(branches)


def sequence_key(branches):
    if not branches:
        return ()
    first, *rest = branches
    parts = key(first), sequence_key(rest)
    return weigh(first), parts if weigh(first) <= sum(map(weigh, rest)) else parts[::-1]


def corners(tree):
    """The tree rooted at each corner, found by walking round it."""
    found = [tree]
    while tree[1]:
        label, ((first_label, first_branches), *rest) = tree
        tree = first_label, (*first_branches, (label, tuple(rest)))
        if tree == found[0]:
            break
        found.append(tree)
    return found


def plane_key(tree):
    """The sort key, if the tree is rooted at its centre with the greatest list of weights."""
    (label, branches), total = tree, weigh(tree)
    weights = [weigh(branch) for branch in branches]
    if weights and 2 * weights[-1] == total:
        return total, 1, key((label, branches[:-1])), key(branches[-1])
    turns = [weights[start:] + weights[:start] for start in range(1, len(weights) + 1)] or [[]]
    heaviest = max(weights, default=0)
    if 2 * heaviest >= total or weights != max(turns):
        return None
    period = turns.index(weights) + 1
    beads = [branches[start : start + period] for start in range(0, len(weights), period)]
    filled = [key(branch) for bead in beads for branch in sorted(bead, key=weigh)]
    return total, 0, label, heaviest, weights.count(heaviest) > 1, weights, filled


@functools.cache
def everything(case):
    labels, most = CASES[case]
    return [tree for weight in range(1, most + 1) for tree in nested(weight, labels)]


@functools.cache
def plane_classes(case):
    """Each plane tree in its canonical form, with all its rootings."""
    classes, seen = {}, set()
    for tree in everything(case):
        if tree not in seen:
            rootings = corners(tree)
            seen.update(rootings)
            classes[min(filter(plane_key, rootings), key=plane_key)] = rootings
    return classes


@pytest.mark.parametrize("case", CASES)
def test_ordered_trees_keep_their_text_and_sort_by_the_definition(case):
    texts = [f"{text(tree)};" for tree in sorted(everything(case), key=key)]
    trees = [ts.OrderedTree(item) for item in texts]
    random.Random(1).shuffle(trees)
    assert list(map(str, sorted(trees))) == texts


@pytest.mark.parametrize("case", CASES)
def test_plane_trees_have_the_defined_text_order_and_rotations(case):
    classes, trees = plane_classes(case), []
    for canonical in sorted(classes, key=plane_key):
        texts = {f"{text(rooting)};" for rooting in classes[canonical]}
        (tree,) = {ts.PlaneTree(item) for item in texts}
        assert str(tree) == f"{text(canonical)};"
        trees.append(tree)
        if len(tree) > 1:
            assert tree.automorphism_count * len(texts) == 2 * (len(tree) - 1)
            at = {v: frozenset(str(tree.rooted_at(v, w)) for w in tree[v]) for v in tree}
            assert set().union(*at.values()) == texts
            orbits = {tuple(w for w in tree if at[w] == at[v]) for v in tree}
            assert tree.orbits() == sorted(orbits)
    assert all(earlier < later for earlier, later in itertools.pairwise(trees))


def test_plane_trees_are_as_many_as_published():
    weights = [weigh(tree) for tree in plane_classes("plain")]
    assert [weights.count(n) for n in range(1, 10)] == [1, 1, 1, 2, 3, 6, 14, 34, 95]  # A002995


def test_centres_whose_weights_repeat():
    generator = random.Random(2)
    pool = {weight: nested(weight, ((1, ""), (2, "")))[:2] for weight in (1, 2, 3)}
    for _ in range(150):
        weights = generator.choices([1, 2, 3], k=generator.randint(1, 3)) * generator.randint(2, 4)
        tree = (1, ""), tuple(generator.choice(pool[weight]) for weight in weights)
        canonical = min(filter(plane_key, corners(tree)), key=plane_key)
        assert str(ts.PlaneTree(text(tree))) == f"{text(canonical)};"


@pytest.mark.parametrize("case", CASES)
def test_orderings_and_embeddings_give_each_tree_once(case):
    for kind, trees, method in [
        (ts.OrderedTree, everything(case), ts.RootedTree.orderings),
        (ts.PlaneTree, plane_classes(case), ts.Tree.embeddings),
    ]:
        expected = {}
        for tree in map(kind, map(text, trees)):
            expected.setdefault(tree.unordered(), []).append(str(tree))
        for shape, texts in expected.items():
            assert sorted(map(str, method(shape))) == sorted(texts)


@pytest.mark.parametrize(
    "source",
    [
        "((1,2)1,(1,2)1,(1,2)1,(1,2)1)1",
        "((1,2)1,(1,2)1,(1,1,2)1,(1,1,2)1,1,1)1",
        "(1,(1,2)1,(1,(1,2)1)1)1",
        "(((1,2)1,1)1,((1,2)1,1)1,((1,2)1,1)1)1",
    ],
)
def test_embeddings_of_symmetric_trees(source):
    expected = {tree.unrooted() for tree in ts.RootedTree(source).orderings()}
    assert sorted(ts.Tree(source).embeddings()) == sorted(expected)


def test_huge_symmetry_costs_nothing():
    leaves = ",".join(["1"] * 3000)
    assert len(list(ts.RootedTree(f"({leaves})1").orderings())) == 1
    assert len(list(ts.Tree(f"({leaves},2)1").embeddings())) == 1
    assert len(list(ts.Tree(nx.balanced_tree(3, 6)).embeddings())) == 1
    many = ts.Tree(f"({','.join(['(1,2)1', '1'] * 200)})1")
    assert len(set(itertools.islice(many.embeddings(), 20))) == 20


def test_least_rotation():
    for length in range(1, 8):
        for items in itertools.product(range(3), repeat=length):
            turns = [items[start:] + items[:start] for start in range(length)]
            assert least_rotation(items) == (turns.index(min(turns)), len(set(turns)))


def test_nodes_are_numbered_from_left_to_right():
    tree = ts.OrderedTree("((3[&c],4[&d])2[&b],15[&e])1[&a]")
    assert [size for _, size in tree.nodes(data="size")] == [1, 2, 3, 4, 15]
    assert "".join(color for _, color in tree.nodes(data="color")) == "abcde"
    assert (tree.children(), tree.children(1), tree.height, tree.root) == ((1, 4), (2, 3), 2, 0)
    assert ts.OrderedTree.from_branches(tree.branches, color="a") == tree
    assert ts.OrderedTree.from_branches(["(1)1", "1"]) == ts.OrderedTree("((1)1,1)1")
    assert str(tree.uncolored().mirrored()) == "(15,(4,3)2)1;"


def test_any_skeleton_with_siblings_in_ascending_order():
    breadth_first = Skeleton([1, 2, 3, 4, 5, 6], [-1, 0, 0, 2, 1, 2])
    assert str(from_skeleton(ts.OrderedTree, breadth_first)) == "((5)2,(4,6)3)1;"
    assert str(from_skeleton(ts.PlaneTree, breadth_first)) == "(((5)2)1,4,6)3;"


def test_kinds_never_equal_each_other_and_survive_copies():
    trees = [kind("(3,1,2)5") for kind in (ts.Tree, ts.RootedTree, ts.OrderedTree, ts.PlaneTree)]
    assert all(one != other for one, other in itertools.combinations(trees, 2))
    for tree in trees[2:]:
        assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == tree
        assert type(tree)(tree.copy()) == type(tree)(tree.to_directed()) == tree
        assert nx.is_frozen(tree)
        assert factors_of(tree) == (None, 1)


def test_embeddings_of_networkx():
    for canonical in [*plane_classes("colors"), *plane_classes("sizes")][::5]:
        tree = ts.PlaneTree(text(canonical))
        embedding = tree.to_embedding()
        embedding.check_structure()
        assert ts.PlaneTree.from_embedding(embedding) == tree
    embedding = nx.PlanarEmbedding()
    embedding.set_data({"o": ["x", "y", "z"], "x": ["o"], "y": ["o"], "z": ["o"]})  # clockwise
    nx.set_node_attributes(embedding, {"o": 5, "x": 1, "y": 2, "z": 3}, "size")
    assert str(ts.PlaneTree.from_embedding(embedding)) == "(3,2,1)5;"
    assert ts.PlaneTree.canonical_labels(embedding) == {"o": 0, "z": 1, "y": 2, "x": 3}
    assert str(ts.OrderedTree.from_networkx(embedding, "y")) == "((1,3)5)2;"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_a_graph_gives_the_order_of_its_edges(kind):
    graph = kind([(2, 9), (1, 2), (2, 4), (2, 7)])
    nx.set_node_attributes(graph, {node: node for node in graph}, "size")
    assert str(ts.OrderedTree.from_networkx(graph, 1)) == "((9,4,7)2)1;"
    cycle = "(1,9,4,7)2" if graph.is_directed() else "(9,1,4,7)2"
    assert ts.PlaneTree(graph) == ts.PlaneTree(cycle)


def test_refusals():
    plane, half_edge = ts.PlaneTree("(1,1)1"), nx.PlanarEmbedding()
    half_edge.add_half_edge(0, 1)
    read = ts.PlaneTree.from_embedding
    for error, words, call in [
        (ts.InputError, "a cycle", lambda: read(nx.check_planarity(nx.cycle_graph(3))[1])),
        (ts.InputError, "no path", lambda: read(nx.check_planarity(nx.empty_graph(2))[1])),
        (ts.InputError, "no nodes", lambda: read(nx.PlanarEmbedding())),
        (ts.InputError, "not a valid planar", lambda: read(half_edge)),
        (TypeError, "expected a networkx.PlanarEmbedding", lambda: read(nx.path_graph(2))),
        (TypeError, "no order", lambda: ts.PlaneTree(plane.unordered())),
        (TypeError, "not RootedTree", lambda: ts.OrderedTree.from_branches([ts.RootedTree("1")])),
        (TypeError, "not OrderedTree", lambda: ts.RootedTree.from_branches([plane.rooted_at(0)])),
        (TypeError, "lose the order", lambda: ts.Forest([plane])),
        (TypeError, "lose the order", lambda: ts.Forest(plane)),
        (TypeError, "lose the order", lambda: ts.Forest.from_networkx(plane)),
        (TypeError, "lose the order", lambda: ts.theta(plane)),
        (TypeError, "lose the order", lambda: ts.theta_choices(plane)),
        (TypeError, "lose the order", lambda: ts.chi(plane.rooted_at(0))),
        (TypeError, "lose the order", lambda: ts.nested_sum(plane)),
        (TypeError, "lose the order", lambda: ts.weight(plane, 1, {0: 1}, 1)),
        (TypeError, "lose the order", lambda: ts.nested_sum(plane, theta=ts.theta(ts.Tree("1")))),
        (TypeError, "rooted_at", lambda: ts.chi(plane)),
        (TypeError, "unrooted", lambda: ts.Forest([plane.rooted_at(0)])),
        (ts.InputError, "not a neighbour", lambda: plane.rooted_at(1, 2)),
        (ts.InputError, "not defined", lambda: plane.symmetry_factor),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_deep_trees():
    depth = 3000
    comb = ts.OrderedTree("(" * depth + "1" + ",1)1" * depth)
    plane = comb.unrooted()
    assert comb.mirrored() < comb
    assert plane.mirrored() == comb.mirrored().unrooted()
    assert ts.PlaneTree.from_embedding(plane.to_embedding()) == plane
    assert next(comb.unordered().orderings()) == comb.mirrored()
    assert next(plane.unordered().embeddings()).unordered() == plane.unordered()
