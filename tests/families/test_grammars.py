"""The families of a grammar keep the whole contract. The judge is in tests/grammars.py."""

import pickle
from collections import Counter
from fractions import Fraction

import grammars as judge
import networkx as nx
import pytest
from contract import array_rows
from grammars import EXPRESSIONS, grammars, nested, written
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import treespecies as ts
from treespecies.order import listing
from treespecies.planning import listed, query

grammar = ts.Species.from_grammar
ALKYLS = "R = c{R^0:3} | chiral{distinct R^2:3}"
ALL_FOUR = "A = m | c<A+> | d{distinct A^2:} | m{A^2:} | s(A, A+)"
# By brute force, and but for the first as in A032200, A000625, A002861 (shifted) and A004111.
COUNTS = {
    EXPRESSIONS: [2, 2, 9, 21, 82, 290, 1138, 4557, 18539, 77452],
    "M = o<M*>": [1, 1, 2, 4, 9, 20, 51, 128, 345, 940, 2632],
    ALKYLS: [1, 1, 2, 5, 11, 28, 74, 199, 551, 1553, 4436],
    "F = loop<T+>; T = o{T*}": [0, 1, 2, 4, 9, 20, 51, 125, 329, 862, 2311],
    "T = o{distinct T*}": [1, 1, 1, 2, 3, 6, 12, 25, 52, 113, 247],
}


@pytest.mark.parametrize("text", COUNTS)
def test_known_counts(text):
    species, counts = grammar(text), COUNTS[text]
    assert [len(species.rooted_trees(n + 1)) for n in range(len(counts))] == counts
    series = species.series(len(counts) + 1).removeO().as_poly()
    assert series.all_coeffs()[::-1] == [0, *counts]
    assert all(ts.verify(families=[species.rooted_trees(n) for n in range(1, 8)]))


def test_a_large_family():
    family = grammar(EXPRESSIONS).rooted_trees(30)
    assert family.cardinality == 793781975716328371
    for tree in family.sample(20, seed=1):
        assert family[family.index(tree)] == tree == ts.MixedTree.parse(str(tree))


@st.composite
def cases(draw, letters=None, most=150):
    """A species, its brute force, and the largest size up to 9 at which it has few trees."""
    rules = draw(grammars(letters))
    trees, size = judge.deriver(rules), 0
    try:
        species = grammar(written(rules))
    except ts.InputError as error:
        assume("derives no tree" not in str(error) and "limited" not in str(error))
        raise
    for total in range(1, 10):
        if len(trees(total)) > most:
            break
        size = total if trees(total) else size
    assume(size > 1)
    return species, trees, size


def check_order(family):
    members = list(family)
    assert members == sorted(members)
    assert len(set(members)) == len(members) == family.cardinality
    for rank in range(0, len(members), len(members) // 8 + 1):
        assert (family[rank], family.index(members[rank])) == (members[rank], rank)
        assert list(family[rank : rank + 12]) == members[rank : rank + 12]
    assert [member for k in range(3) for member in family.part(k, 3)] == members
    assert list(pickle.loads(pickle.dumps(family))) == members
    return members


@settings(max_examples=100)
@given(cases())
def test_members_and_masses(case):
    species, trees, size = case
    family = species.rooted_trees(size)
    members = check_order(family)
    assert Counter(map(nested, members)) == Counter(trees(size))
    for member in members:
        assert member.automorphism_count == judge.automorphisms(nested(member))
        assert ts.MixedTree(judge.term(nested(member))) == member
        assert member in family
    assert family.mass == sum(Fraction(1, judge.automorphisms(tree)) for tree in trees(size))
    for model in ("uniform", "labeled"):
        assert set(family.sample(5, seed=1, model=model)) <= set(members)
    rows = [row for batch in family.arrays(7) for row in array_rows(batch)]
    for row, member in zip(rows, members, strict=True):
        assert [(size, species.colors[color]) for _, size, color in row] == [
            (data["size"], data["color"]) for data in member.nodes.values()
        ]
        assert {(row[node][0], node) for node in range(1, len(row))} == set(member.edges)


@given(cases(), cases())
def test_strangers_are_no_members(case, other):
    species, trees, _ = case
    _, other_trees, size = other
    family = species.rooted_trees(size)
    for tree in sorted(other_trees(size))[:20]:
        assert (ts.MixedTree(judge.term(tree)) in family) == (tree in trees(size))


def test_membership_minds_sets_and_brackets():
    family = grammar("A = x | y | d{distinct A, A} | s(A, A)").rooted_trees(3)
    terms = ["d{x,y}", "s(x,x)", "d{x,x}", "s{x,x}", "d(x,y)", "d<x,y>", "s(x,z)"]
    assert [ts.MixedTree(term) in family for term in terms] == [True] * 2 + [False] * 5
    assert ts.OrderedTree("(1[&x],1[&x])1[&s]") in family
    assert ts.RootedTree("(1[&x],1[&x])1[&s]") not in family


MEASURES = {
    "height": lambda tree: judge.height(nested(tree)),
    "leaves": lambda tree: judge.leaves(nested(tree)),
    "diameter": nx.diameter,
    "wiener": nx.wiener_index,
    "zagreb2": lambda tree: sum(tree.degree(u) * tree.degree(v) for u, v in tree.edges),
    "sackin": lambda tree: sum(
        depth for node, depth in nx.shortest_path_length(tree, 0).items() if not tree.children(node)
    ),
}


@settings(max_examples=100)
@given(cases(), st.sampled_from(sorted(MEASURES)))
def test_questions(case, name):
    species, _, size = case
    family = species.rooted_trees(size)
    values = {member: int(MEASURES[name](member)) for member in family}
    assert family.tally(name) == Counter(values.values())
    masses = Counter()
    for member, value in values.items():
        masses[value] += Fraction(1, member.automorphism_count)
    assert family.tally(name, mass=True) == masses
    mean = sum(value * mass for value, mass in masses.items()) / sum(masses.values())
    assert family.mean(name, model="labeled") == mean
    for best, chosen in (min, family.minimizing(name)), (max, family.maximizing(name)):
        assert check_order(chosen) == [t for t in values if values[t] == best(values.values())]
    middle = sorted(values.values())[len(values) // 2]
    assert check_order(family.where(name, middle)) == [t for t in values if values[t] == middle]
    assert family[1:].tally(name) == Counter(list(values.values())[1:])


@given(cases(most=600), st.integers(0, 3))
def test_sizing_by_leaves(case, leaves):
    species, trees, size = case
    try:
        family = species.rooted_trees(leaves=leaves)
    except ts.InputError as error:
        assert "infinitely many" in str(error)  # noqa: PT017
        far = (species.rooted_trees(n).where(leaves=leaves) for n in range(40, 70))
        assert any(far) or "distinct" in repr(species)
        return
    assume(family.cardinality < 2000)
    found = Counter(member.total_size for member in check_order(family))
    small = {tree for n in range(1, size + 1) for tree in trees(n) if judge.leaves(tree) == leaves}
    assert {nested(member) for member in family if member.total_size <= size} == small
    by_size = {n: len(species.rooted_trees(n).where(leaves=leaves)) for n in range(1, 25)}
    assert by_size == {n: found[n] for n in by_size}


def test_a_bounded_chain_is_finite():
    species = grammar("A = B | not(B); B = x | and{A, A}")
    assert list(map(str, species.rooted_trees(leaves=1))) == ["x", "not(x)"]
    assert species.series(4, leaves=True).removeO().as_poly().all_coeffs() == [24, 6, 2, 0]
    # The chain of n needs two leaves beside it.
    late = grammar("A = x | f(x, x, N); N = y | n(N)")
    assert [len(late.rooted_trees(leaves=k)) for k in (1, 2, 4)] == [1, 0, 0]
    with pytest.raises(ts.InputError, match="infinitely many"):
        late.rooted_trees(leaves=3)


def test_a_long_chain_of_types_is_finite():
    """Each round of the search for the greatest size may get just one type further."""
    rules = [f"T{k} = f{k}(T{k + 1})" for k in range(8)] + ["T8 = x"]
    for text in ("; ".join(rules), "; ".join(rules[:1] + rules[:0:-1])):
        assert list(map(len, grammar(text).rooted_trees(leaves=1))) == [9]


@settings(max_examples=30)
@given(cases("md", most=25))
def test_forests(case):
    species, trees, size = case
    family = species.rooted_forests(size := min(size, 6))
    members = check_order(family)
    assert {tuple(sorted(map(nested, f.trees))) for f in members} == judge.forests(trees, size)
    assert family.mass == sum(Fraction(1, member.automorphism_count) for member in members)
    assert set(family.sample(5, seed=1, model="labeled")) <= set(members)


def test_the_order_does_not_depend_on_what_is_tabulated(monkeypatch):
    family = grammar(ALL_FOUR + " | s(m, m, A)").rooted_trees
    usual = check_order(family(8))
    monkeypatch.setattr(listing, "_TABULATED_WEIGHT", 8)
    query._RECENT.clear()
    assert check_order(family(8)) == usual
    query._RECENT.clear()


def test_large_mixed_trees_sort_by_their_ranks():
    family = grammar(ALL_FOUR).rooted_trees(24)
    members = family.sample(150, seed=1)
    assert sorted(members) == sorted(members, key=family.index)
    assert [ts.MixedTree(member.to_networkx()) for member in members] == members


@pytest.mark.parametrize(
    ("text", "species"),
    [
        ("T = a{T*} | b{T*}", ts.Species(colors="a b")),
        ("T = b(T*) | a(T*)", ts.Species(colors="a b", ordered=True)),
        ("T = a{distinct T*} | b{distinct T*}", ts.Species(colors="a b", asymmetric=True)),
        ("T = a{T^0:2} | a@3{T^0:2}", ts.Species({1, 3}, colors="a", children=":2")),
    ],
)
def test_one_grouping_gives_the_usual_class_and_order(text, species):
    ours, usual = grammar(text).rooted_trees(6), species.rooted_trees(6)
    assert list(map(repr, ours)) == list(map(repr, usual))
    assert grammar(text).rooted_trees(40)[10**9] == species.rooted_trees(40)[10**9]


def test_masses_with_sets_need_no_listing(monkeypatch):
    family = grammar(ALL_FOUR).rooted_trees(9)
    expected = sum(Fraction(1, member.automorphism_count) for member in family)
    monkeypatch.delattr(listed, "each_member")
    assert family.mass == expected
    # The alkyls hold the trees of one colour, and others.
    assert grammar(ALKYLS).rooted_trees(60).mass > ts.Species(children=":3").rooted_trees(60).mass


@pytest.mark.parametrize("text", [ALL_FOUR, "A = d{distinct B+}; B = x | m{B+}", "A = c<A*>"])
def test_labeled_samples_follow_the_masses(text):
    from scipy.stats import chisquare

    family = grammar(text).rooted_trees(5 if text == ALL_FOUR else 7)
    drawn = Counter(family.sample(3000, seed=1, model="labeled"))
    expected = [3000 / member.automorphism_count / family.mass for member in family]
    assert (
        chisquare([drawn[member] for member in family], list(map(float, expected))).pvalue > 0.001
    )


def _apply(node, values):
    match node.color, values:
        case "x" | "one", ():
            return 3 if node.color == "x" else 1
        case "neg", (a,):
            return -a
        case "add", (a, b):
            return a + b
        case "sub", (a, b):
            return a - b
        case "if", (test, a, b):
            return a if test else b
        case _, (a, b):
            return a < b if node.color == "less" else a == b


def _evaluated(tree, node=0):
    values = tuple(_evaluated(tree, child) for child in tree.children(node))
    return _apply(type("Node", (), tree.nodes[node]), values)


def test_a_statistic_that_sees_the_order():
    value = ts.Statistic((), tuple.__add__, lambda n, s: (_apply(n, s),), _apply, commutative=False)
    family = grammar(EXPRESSIONS).rooted_trees(7)
    values = {tree: _evaluated(tree) for tree in family}
    assert list(map(value, family)) == list(values.values())
    assert family.tally(value) == Counter(values.values())
    chosen = family.where(value, 5)
    assert [chosen.index(tree) for tree in chosen] == list(range(len(chosen)))
    assert list(chosen) == [tree for tree in values if values[tree] == 5]
    assert list(chosen.minimizing("wiener")) == [
        tree for tree in chosen if nx.wiener_index(tree) == min(map(nx.wiener_index, chosen))
    ]


def test_an_ordered_species_shows_a_statistic_its_order():
    # The state is the length of the leftmost path.
    left = ts.Statistic(
        0, lambda a, b: a or b, lambda n, s: s + 1, lambda n, s: s, commutative=False
    )
    family = ts.Species(ordered=True).rooted_trees(8)
    lengths = {tree: len(str(tree)) - len(str(tree).lstrip("(")) for tree in family}
    assert family.tally(left) == Counter(lengths.values())
    assert list(family.where(left, 3)) == [tree for tree in family if lengths[tree] == 3]
    with pytest.raises(ts.InputError, match="must ignore the order"):
        ts.Species().rooted_trees(8).tally(left)
    with pytest.raises(ts.InputError, match="needs rooted trees"):
        ts.Species(ordered=True).trees(8).tally(left)
    with pytest.raises(ts.InputError, match="say commutative=False"):
        family.tally(ts.Statistic(left.empty, left.merge, left.close, left.value))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda species: species.trees(5), "describes rooted trees"),
        (lambda species: species.forests(5), "describes rooted trees"),
        (lambda species: species.series(5, "trees"), "describes rooted trees"),
        (lambda species: species.rooted_forests(5), "Forest = forest"),
        (lambda species: species.rooted_trees(leaves=2), "infinitely many"),
        (lambda species: species.rooted_trees(2001), "use a smaller size"),
        (lambda species: species.asymptotics(), "count it exactly"),
        (lambda species: species.equations(), "terms of its series"),
        (lambda species: species.rooted_trees(5).sample(exact=False), "sample exactly"),
        (lambda species: species.rooted_trees(5).mean("colless"), "0 or 2 children"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(ts.InputError, match=message):
        ask(grammar(EXPRESSIONS))
