"""The short cuts for small trees and plain Newick give what the general routes give."""

import itertools
import random

import networkx as nx
import pytest

import treespecies as ts
from treespecies.structures.canonical import small_trees
from treespecies.structures.canonical.form import CanonicalForm, canonical_text, text_of_edges
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.newick.plain import plain_skeleton


def random_skeleton(pick):
    nodes = pick.choice([1, 2, 3, 4, 6, 8, 14, 40, 200])
    sizes = pick.choice([[1], [1, 2], [1, 3, 10, 130], [1, 1, 1, 5000]])
    colors = pick.choice([None, ["a", "a1", "B", "_"], ["0", "1"]])
    reach = pick.choice([1, 3, nodes])
    return Skeleton(
        pick.choices(sizes, k=nodes),
        [-1, *(pick.randrange(max(0, node - reach), node) for node in range(1, nodes))],
        colors and pick.choices(colors, k=nodes),
    )


@pytest.mark.parametrize("rooted", [False, True])
def test_against_the_general_form(rooted):
    pick = random.Random(1)
    for _ in range(1000):
        sizes, parents, colors = skeleton = random_skeleton(pick)
        expected = CanonicalForm(skeleton, 0 if rooted else None).text()
        assert canonical_text(skeleton, rooted) == expected
        old = pick.sample(range(len(sizes)), len(sizes))
        new = {node: place for place, node in enumerate(old)}
        edges = [(new[node], new[parents[node]]) for node in old if node]
        shuffled = [sizes[node] for node in old], colors and [colors[node] for node in old]
        assert text_of_edges(*shuffled, edges, new[0] if rooted else None) == expected


def test_every_graph_with_as_many_edges_as_a_tree():
    pairs = list(itertools.combinations_with_replacement(range(5), 2))
    for edges in itertools.combinations_with_replacement(pairs, 4):
        graph = nx.empty_graph(5, nx.MultiGraph)
        graph.add_edges_from(edges)
        assert bool(text_of_edges([1] * 5, None, edges, None)) == nx.is_tree(graph), edges


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(small_trees, "_MOST_KEPT", 20)
    small_trees._KEYS.clear()
    for tree in ts.rooted_trees(7, "any"):
        assert ts.RootedTree(str(tree)) == tree
        assert len(small_trees._KEYS) <= 20


def test_plain_newick_against_the_full_parser():
    accepted = 0
    for length in range(1, 7):
        for letters in itertools.product("(),13", repeat=length):
            text = "(" + "".join(letters)
            try:
                # A comment keeps the text from the short cut.
                expected = ts.RootedTree.parse(f"[x]{text};")
            except ts.ParseError:
                assert plain_skeleton(text) is None, text
            else:
                assert canonical_text(plain_skeleton(text), True) == str(expected)
                accepted += 1
    assert accepted > 500
