import hypothesis
import networkx as nx
import pytest
from grammars import EXPRESSIONS, grammars, written
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

import treespecies as ts
from treespecies import strategies


def find(strategy, condition):
    # Explaining an example takes ten times as long as shrinking it.
    quick = settings(max_examples=2000, phases=[Phase.generate, Phase.shrink])
    return hypothesis.find(strategy, condition, settings=quick)


@given(strategies.trees(min_size=5, max_size=9, sizes={2}), st.from_type(ts.Forest))
def test_bounds_and_types(tree, forest):
    assert tree in ts.trees(6, 2) or tree in ts.trees(8, 2)
    assert min(member.total_size for member in forest.trees) >= 2


@pytest.mark.parametrize("name", ["trees", "rooted_trees", "forests", "forests_of_size"])
def test_every_member_can_be_drawn(name):
    seen = set()

    @settings(max_examples=500)
    @given(getattr(strategies, name)(min_size=4, max_size=4))
    def collect(member):
        seen.add(member)

    collect()
    assert seen == set(getattr(ts, name)(4))


def test_examples_shrink_to_small_trees():
    assert find(strategies.trees(max_size=40), lambda g: g.symmetry_factor < 0) == ts.Tree("3;")
    assert find(strategies.rooted_trees(), lambda g: len(g) > 1) == ts.RootedTree("(1)1")
    assert find(strategies.theta_choices(), lambda e: len(e) > 1).project() == ts.Tree("(1)1")


@pytest.mark.parametrize(
    "strategy",
    [
        strategies.trees(min_size=5, max_size=4),
        strategies.forests(sizes="even"),
        strategies.trees(max_size=3, sizes=5),
        strategies.theta_choices("(1)1"),
        strategies.trees(species=ts.Species(children=0)),
        strategies.trees(species=ts.Species(), sizes=3),
        strategies.members(ts.trees(0)),
        strategies.forests(species=ts.Species(ordered=True)),
        strategies.trees(min_size=2, max_size=6, species=ts.Species(asymmetric=True)),
        strategies.theta_choices(ts.PlaneTree("(1)1")),
    ],
)
def test_bad_arguments(strategy):
    with pytest.raises(InvalidArgument):
        find(strategy, bool)


RULED = [
    ("trees", ts.Species(degrees=":3"), 7),
    ("trees", ts.Species(degrees="0,1,3:"), 8),
    ("trees", ts.Species(colors={"C": "1,3", "O": ":2"}), 3),
    ("rooted_trees", ts.Species(children="0,2"), 9),
    ("rooted_trees", ts.Species({1, 2}, degrees="1,3"), 5),
    ("forests", ts.Species(degrees=":2"), 4),
    ("forests_of_size", ts.Species(colors=2), 2),
    ("rooted_trees", ts.Species(ordered=True), 4),
    ("rooted_trees", ts.Species(ordered=True, children="0,2"), 7),
    ("trees", ts.Species(ordered=True, degrees=":3"), 7),
    ("trees", ts.Species(asymmetric=True), 9),
    ("rooted_trees", ts.Species(asymmetric=True), 5),
    ("rooted_trees", ts.Species(asymmetric=True, children="0,2", colors=2), 3),
    ("forests_of_size", ts.Species(asymmetric=True), 9),
    ("forests", ts.Species(asymmetric=True, colors=2), 2),
]


@pytest.mark.parametrize(("name", "species", "size"), RULED, ids=repr)
def test_a_species_gives_all_its_members_and_no_others(name, species, size):
    seen = set()

    @settings(max_examples=200)
    @given(getattr(strategies, name)(min_size=size, max_size=size, species=species))
    def collect(member):
        seen.add(member)

    collect()
    assert seen == set(getattr(species, name)(size))


def test_examples_shrink_within_the_species():
    reduced = strategies.trees(max_size=30, species=ts.Species(degrees="0,1,3:"))
    assert find(reduced, lambda g: nx.diameter(g) > 2) == ts.Tree("(,,(,))")
    binary = strategies.rooted_trees(max_size=30, species=ts.Species(children="0,2"))
    assert find(binary, lambda g: g.height > 1) == ts.RootedTree("(,(,))")


def test_ordered_and_asymmetric_examples_shrink():
    ordered, asymmetric = ts.Species(ordered=True), ts.Species(asymmetric=True)
    for strategy, condition, nodes in [
        (strategies.rooted_trees(max_size=30, species=ordered), lambda g: g != g.mirrored(), 4),
        (strategies.trees(max_size=30, species=ordered), lambda g: g != g.mirrored(), 7),
        (strategies.rooted_trees(max_size=30, species=asymmetric), lambda g: g.degree(0) > 1, 4),
        (strategies.trees(max_size=30, species=asymmetric), lambda g: len(g) > 1, 7),
    ]:
        assert len(find(strategy, condition)) == nodes


@settings(max_examples=15)
@given(st.data(), st.sampled_from([ts.OrderedTree, ts.PlaneTree]))
def test_relabelling_keeps_an_order(data, kind):
    tree = data.draw(st.from_type(kind))
    assert kind(data.draw(strategies.relabelled(tree))) == tree


def test_members_of_any_family():
    family = ts.Species().trees(40).where(leaves=12)
    found = find(strategies.members(family), lambda g: family.index(g) > family.cardinality // 2)
    assert sum(degree == 1 for _, degree in found.degree) == 12


@pytest.mark.filterwarnings("ignore:from_type")
@given(st.from_type(nx.Graph))
def test_plain_graphs_stay_plain(graph):
    assert not nx.is_frozen(graph)


@given(grammars(), st.data())
def test_examples_obey_a_grammar(rules, data):
    try:
        species = ts.Species.from_grammar(written(rules))
    except ts.InputError:
        return
    has_forests = not set("(<") & set(written(rules))
    kinds = ["rooted_trees"] + ["rooted_forests"] * has_forests
    family_of = getattr(species, kind := data.draw(st.sampled_from(kinds)))
    if any(map(family_of, range(4, 10))):
        member = data.draw(getattr(ts.strategies, kind)(min_size=4, max_size=9, species=species))
        assert 4 <= member.total_size <= 9
        assert member in family_of(member.total_size)


@pytest.mark.parametrize(
    ("is_wanted", "size"),
    [
        (lambda tree: True, 1),
        (lambda tree: "equal" in str(tree), 6),
        (lambda tree: "sub(neg" in str(tree), 4),
        (lambda tree: tree.automorphism_count > 1, 3),
    ],
)
def test_examples_shrink_within_a_grammar(is_wanted, size):
    species = ts.Species.from_grammar(EXPRESSIONS)
    strategy = ts.strategies.rooted_trees(max_size=40, species=species)
    tree = find(strategy, is_wanted)
    assert tree in species.rooted_trees(size)


def test_a_tall_example_shrinks_to_a_path():
    """With a second type, as in if(less(x,neg(neg(x))),x,x), shrinking may end at a larger tree."""
    one_type = ts.Species.from_grammar("E = x | one | neg(E) | add{E, E} | sub(E, E) | if(E, E, E)")
    for species, sizes in ((one_type, [5]), (ts.Species.from_grammar(EXPRESSIONS), range(5, 12))):
        strategy = ts.strategies.rooted_trees(max_size=40, species=species)
        tree = find(strategy, lambda tree: tree.height > 3)
        assert tree.height == 4
        assert len(tree) in sizes


def test_every_member_of_a_grammar_can_be_drawn():
    species = ts.Species.from_grammar("T = x | c<T^2:> | d{distinct T, T} | s(T, x?)")
    strategy = ts.strategies.rooted_trees(min_size=4, max_size=4, species=species)
    for member in species.rooted_trees(4):
        assert find(strategy, member.__eq__) == member
