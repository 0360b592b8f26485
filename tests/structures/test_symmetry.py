import math
from collections import Counter
from fractions import Fraction

import judges
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts
from treespecies import strategies


def test_table_1(paper):
    for row in paper["symmetry_factors"]:
        tree = ts.Tree.parse(row["tree"])
        assert (tree.symmetry_factor, tree.automorphism_count) == (Fraction(row["S"]), row["P"])


@given(
    st.one_of(
        strategies.trees(max_size=8, sizes="any"),
        strategies.trees(max_size=8, sizes=1),
        strategies.rooted_trees(max_size=8),
        strategies.forests_of_size(max_size=7),
    )
)
def test_group_against_brute_force(structure):
    group = judges.automorphisms(structure)
    assert structure.automorphism_count == len(group)
    orbits = {tuple(sorted({image[node] for image in group})) for node in structure}
    assert structure.orbits() == sorted(orbits)


@settings(max_examples=30)
@given(strategies.trees(max_size=8))
def test_s_against_brute_force(tree):
    assert tree.symmetry_factor == judges.symmetry_factor(tree)


def inverse_by_recursion(tree):
    """The recursion of appendix B."""
    r, branches = tree.nodes[0]["size"], Counter(tree.branches)
    top = (-1) ** (r // 2) * math.prod(range(r, 0, -2)) ** 2 * r ** (branches.total() + 1)
    return Fraction(top, r**3 * math.factorial(r)) * math.prod(
        inverse_by_recursion(branch) ** m / math.factorial(m) for branch, m in branches.items()
    )


@given(strategies.rooted_trees(max_size=25))
def test_rooted_factor_by_recursion_and_closed_form(rooted):
    tree = rooted.unrooted()
    closed = tree.rootings()[rooted] / tree.symmetry_factor
    assert 1 / rooted.symmetry_factor == inverse_by_recursion(rooted) == closed


@given(strategies.trees(max_size=20, sizes="any"))
def test_rootings_count_every_elementary_root(tree):
    expected = Counter()
    for node, size in tree.nodes(data="size"):
        expected[ts.RootedTree.from_networkx(tree, node)] += size
    assert tree.rootings() == expected
    assert {rooted.unrooted() for rooted in expected} == {tree}


@given(strategies.forests(max_size=6))
def test_forest_factor(forest):
    repeats = math.prod(map(math.factorial, Counter(forest.trees).values()))
    inverse = Fraction((-1) ** len(forest.trees) * math.factorial(forest.total_size - 1), repeats)
    inverse *= math.prod(tree.total_size / judges.symmetry_factor(tree) for tree in forest.trees)
    assert (forest.permutation_count, forest.symmetry_factor) == (repeats, 1 / inverse)


def test_huge_factors_are_exact():
    assert ts.Tree(nx.star_graph(5000)).symmetry_factor == math.factorial(5000)
    node = ts.Tree("(1)4001")
    assert node.symmetry_factor == judges.symmetry_factor(node)


def test_undefined_factors():
    with pytest.raises(ValueError, match="needs odd sizes"):
        _ = ts.Tree("(1)2").symmetry_factor
    with pytest.raises(ValueError, match="empty forest"):
        _ = ts.Forest([]).symmetry_factor
