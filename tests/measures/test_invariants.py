"""The named invariants against their definitions, on every route, and against other libraries."""

import io
import math
import pickle
from collections import Counter
from fractions import Fraction
from pathlib import Path

import dendropy
import grammars
import networkx as nx
import pytest
from dendropy.calculate import treemeasure
from invariants import ADDING, FORKS, JUDGES, LISTED, MONOTONE, check_index, judged, rounded
from rdkit import Chem
from rdkit.Chem.GraphDescriptors import BalabanJ

import treespecies as ts
from treespecies import limits
from treespecies.families.access import request_of
from treespecies.rules.invariants.catalog import INVARIANTS
from treespecies.rules.kinds import Kind

ORDINARY, BINARY = ts.Species(), ts.Species(children={0, 2})
MOBILES = ts.Species.from_grammar("M = a | a<M^2:3> | b(M, M?)")
FAMILIES = [
    ORDINARY.trees(1),
    ORDINARY.trees(2),
    ORDINARY.trees(8),
    ts.Species(degrees=":3").trees(9).where(diameter="5:"),
    # A heavy leaf may be the centre.
    ts.trees(6, sizes="any"),
    ts.Species(colors="a b").trees(4),
    ts.Species(ordered=True).trees(7),
    ts.Species(asymmetric=True).trees(10),
    ORDINARY.forests(4),
    ORDINARY.forests_of_size(0),
    ORDINARY.forests_of_size(6),
    ORDINARY.rooted_trees(1),
    ORDINARY.rooted_trees(7),
    ts.Species(children="0,2:").rooted_trees(leaves=6),
    ts.Species(ordered=True).rooted_trees(6),
    ORDINARY.rooted_forests(6),
    MOBILES.rooted_trees(6),
]


def cases(names):
    return pytest.mark.parametrize(
        ("name", "family"),
        [
            (name, family)
            for name in names
            for family in FAMILIES
            if request_of(family).kind in INVARIANTS[name].kinds
        ],
        ids=lambda value: f"{value!s:.50}",
    )


@cases([*ADDING, *MONOTONE, "radius"])
def test_tables_answer_everything(name, family, monkeypatch):
    monkeypatch.setattr(limits, "LISTED_MEMBERS", limits.LISTED_MEMBERS._replace(most=-1))
    monkeypatch.setattr("treespecies.planning.routes._MEMBERS_FOR_AN_UNRANK", 0)
    check_index(family, list(family), name)


@cases(LISTED)
def test_a_listing_answers_everything(name, family):
    check_index(family, list(family), name)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: f"{family!s:.50}")
def test_batches_measure_every_invariant(family):
    """A slice with gaps is always listed, and so is a mass in a slice."""
    kind, members = request_of(family).kind, list(family)
    names = [name for name in ts.indices.__all__ if kind in INVARIANTS[name].kinds]
    names = [name for name in names if name not in FORKS]
    if kind is Kind.ROOTED_FORESTS:
        names = [name for name in names if name not in ("sackin", "cophenetic", "pitchforks")]
    for part, expected in ((family[::2], members[::2]), (family[1:], members[1:])):
        masses = Counter()
        for member in expected:
            key = tuple(judged(name, member) for name in names)
            masses[key] += Fraction(1, member.automorphism_count)
        found = part.tally(*names, mass=True)
        assert {tuple(map(rounded, key)): mass for key, mass in found.items()} == masses


@pytest.mark.parametrize("name", ["cherries", "b1", "rooted_quartet", "b2", "symmetry_nodes"])
def test_yules_model(name):
    family = BINARY.rooted_trees(leaves=8)
    check_index(family, list(family), name, ["yule"])


@pytest.mark.parametrize("name", ["b2", "j1", "balaban"])
def test_the_extremes_of_floats_are_keys_of_the_tally(name, monkeypatch):
    monkeypatch.setattr("treespecies.planning.listed._CELLS_OF_A_BATCH", 200)
    for leaves in range(5, 9):
        family = ts.Species(children="0,2:").rooted_trees(leaves=leaves)
        keys = list(family.tally(name))
        assert (family.minimum(name), family.maximum(name)) == (keys[0], keys[-1])


def test_every_named_index_is_public_and_judged():
    assert set(ts.indices.__all__) == {name for name in JUDGES if isinstance(name, str)}
    assert set(INVARIANTS) - set(ts.indices.__all__) == {"degree_sequence", "color_counts"}
    assert dir(ts.indices) == ts.indices.__all__
    for name in ts.indices.__all__:
        index = getattr(ts.indices, name)
        assert isinstance(index, ts.Index)
        assert (pickle.loads(pickle.dumps(index)), repr(index)) == (index, f"<Index {name}>")
    with pytest.raises(AttributeError, match="only abc, "):
        _ = ts.indices.hosoja


def test_the_manual_shows_every_invariant():
    page = (Path(__file__).parents[2] / "docs/invariants.md").read_text("utf-8")
    rows = [line.split(" | ")[:3] for line in page.splitlines() if line.startswith("| `")]
    nouns = {
        tuple(Kind): "All",
        (Kind.TREES, Kind.ROOTED): "Trees",
        (Kind.ROOTED,): "Rooted trees",
        (Kind.ROOTED, Kind.ROOTED_FORESTS): "Rooted",
        (Kind.FORESTS, Kind.FORESTS_OF_SIZE, Kind.ROOTED_FORESTS): "Forests",
    }
    assert rows == [
        [
            f"| `{name}`",
            each.meaning,
            "Binary" if each.terms and each.terms.needs_binary_trees else nouns[each.kinds],
        ]
        for name, each in INVARIANTS.items()
    ]


def test_statistics_keeps_its_keys():
    assert list(ts.statistics(ts.RootedTree("(1[&a])1[&b]"))) == [
        *("nodes", "leaves", "height", "diameter", "max_degree"),
        *("degree_sequence", "color_counts", "matching_number"),
    ]


def test_tskit_and_dendropy_agree():
    tskit = pytest.importorskip("tskit")
    for theirs in tskit.all_tree_shapes(7):
        ours = ts.RootedTree.from_networkx(nx.DiGraph(theirs.as_dict_of_dicts()), size=None)
        assert ts.indices.b1(ours) == pytest.approx(theirs.b1_index(), abs=1e-12)
        assert ts.indices.b2(ours) == pytest.approx(theirs.b2_index(base=2), abs=1e-12)
        assert ts.indices.sackin(ours) == theirs.sackin_index()
    shapes = BINARY.rooted_trees(leaves=9)
    ts.write(shapes, text := io.StringIO(), leaf_names=True, seed=1)
    trees = dendropy.TreeList.get(data=text.getvalue(), schema="newick", rooting="force-rooted")
    for ours, theirs in zip(shapes, trees, strict=True):
        assert ts.indices.b1(ours) == pytest.approx(treemeasure.B1(theirs), abs=1e-12)
        assert ts.indices.colless(ours) == treemeasure.colless_tree_imbalance(theirs, None)


def test_other_software_under_the_same_names():
    """The differences that docs/invariants.md lists."""
    tskit = pytest.importorskip("tskit")
    path = nx.path_graph(6)
    assert nx.hyper_wiener_index(path) == 2 * ts.indices.hyper_wiener(path)
    single, double = map(Chem.MolFromSmiles, ("CC(C)CC", "CC(C)C=C"))
    ours = ts.indices.balaban(ts.chemistry.from_rdkit(double))
    assert BalabanJ(single) == pytest.approx(ours) != BalabanJ(double)
    comb = ts.RootedTree("(1,(1,(1,1)1)1)1")
    assert tskit.Tree.generate_comb(4).b2_index() == pytest.approx(
        ts.indices.b2(comb) * math.log10(2)
    )
    theirs = dendropy.Tree.get(data="(a,(b,(c,d)));", schema="newick", rooting="force-rooted")
    assert treemeasure.sackin_index(theirs) == ts.indices.sackin(comb) / 4
    assert (treemeasure.colless_tree_imbalance(theirs), ts.indices.colless(comb)) == (1, 3)
    assert treemeasure.sackin_index(theirs, normalize=None) == ts.indices.sackin(comb)


def test_values_from_theory():
    # Paths have Fibonacci numbers, past 64 bits too.
    fibonacci = [0, 1]
    while len(fibonacci) < 3003:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    path = nx.path_graph(3000)
    assert (ts.indices.hosoya(path), ts.indices.merrifield_simmons(path)) == tuple(fibonacci[-2:])
    paths = ts.Species(degrees=":2", colors=2).trees(100)[:40:3]
    assert paths.tally("hosoya", "subtrees") == {(fibonacci[101], 5050): 14}
    stars = ORDINARY.trees(60)[:1]
    assert stars.tally("automorphism_count", "wiener") == {(math.factorial(59), 59**2): 1}
    # Under Yule's model, a third of all quartets are balanced.
    shapes = BINARY.rooted_trees(leaves=14)
    assert shapes.mean("rooted_quartet", model="yule") == math.comb(14, 4)
    # On a binary tree, J1 is n log2(n) over the Sackin index.
    [tree] = BINARY.rooted_trees(leaves=3000).sample(1, seed=1, model="yule", exact=False)
    expected = 3000 * math.log2(3000) / ts.indices.sackin(tree)
    assert ts.indices.j1(tree) == pytest.approx(expected, rel=1e-13)
    # A uniform labelled tree has n (1 - 1/n)^(n - 2) leaves on average.
    assert ORDINARY.trees(120).mean("leaves", model="labeled") == 120 * Fraction(119, 120) ** 118


def test_counts_that_add_up_reach_past_their_tallies():
    family = ORDINARY.trees(260)
    assert (family.minimum("independence_number"), family.maximum("domination_number")) == (
        130,
        130,
    )
    # Those with the greatest domination number are the coronas: any tree, with a leaf on each node.
    assert family.maximizing("domination_number").cardinality == ORDINARY.trees(130).cardinality


def test_the_best_of_a_basic_statistic_is_its_selection():
    best, selection = ORDINARY.trees(12).maximizing("matching_number"), ORDINARY.trees(12)
    selection = selection.where(matching_number=6)
    for family in (best, pickle.loads(pickle.dumps(best))):
        assert (family, hash(family), repr(family)) == (selection, hash(selection), repr(selection))
        assert family.sample(9, 1, model="labeled") == selection.sample(9, 1, model="labeled")


def test_any_networkx_tree():
    path, arrows = nx.path_graph("abcd"), nx.path_graph("abcd", nx.DiGraph)
    assert (ts.indices.leaves(path), ts.indices.leaves(arrows)) == (2, 1)
    assert (ts.indices.automorphism_count(path), ts.indices.automorphism_count(arrows)) == (2, 1)
    assert (ts.indices.radius(path), ts.indices.b1(arrows)) == (2, Fraction(3, 2))
    assert ts.indices.cherries(nx.star_graph(4)) == 6
    assert ts.indices.hosoya(nx.disjoint_union(path, path)) == 25
    assert ts.indices.balaban(path) == pytest.approx(1.9747448714)


def test_molecules_and_grammars_keep_their_own_rules():
    for family in (
        ts.chemistry.isomers("C7H14O", stereo=True),
        ts.Species.from_grammar(grammars.EXPRESSIONS).rooted_trees(6),
    ):
        for name in ("hosoya", "independence_number", "automorphism_count"):
            values = list(map(getattr(ts.indices, name), family))
            best = [member for member, value in zip(family, values) if value == min(values)]
            assert list(family.minimizing(name)) == best
            assert family.mean(name) == Fraction(sum(values), len(values))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.indices.b2(nx.path_graph(3)), "b2 needs a root"),
        (lambda: ORDINARY.trees(5).mean("j1"), "j1 needs a root, so unrooted trees"),
        (lambda: ORDINARY.rooted_forests(5).tally("b2"), "defined on one tree at a time"),
        (lambda: ts.indices.balaban(ts.Forest("1; 1;")), "forests have no balaban"),
        (lambda: ts.indices.radius(nx.empty_graph(2)), "not a tree"),
        (lambda: ts.indices.rogers(ts.RootedTree("(1,1,1)1")), "a node with 3$"),
        (lambda: ts.indices.rogers(ts.RootedTree("((1,1)1)1")), "without_stem"),
        (lambda: ts.indices.s_shape(ts.RootedTree("((1)1,1)1")), "just one leaf below"),
        (lambda: ORDINARY.rooted_trees(5).minimum("s_shape"), "just one leaf below"),
        (lambda: ORDINARY.rooted_trees(5)[::2].tally("s_shape"), "just one leaf below"),
        (lambda: ORDINARY.rooted_trees(5)[::2].tally("rogers"), "defined on binary trees"),
        (lambda: ORDINARY.trees(5).where(hosoya="many"), "values of hosoya are numbers"),
    ],
)
def test_where_an_invariant_is_not_defined(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
