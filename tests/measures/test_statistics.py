import math
import operator
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from unittest import mock

import contract
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts
from treespecies import limits
from treespecies.order import listing
from treespecies.planning import query, statistic_checks

ORDINARY = ts.Species()
MATCHING = ts.Statistic(
    empty=(0, False),
    merge=lambda a, b: (a[0] + b[0], a[1] or b[1]),
    close=lambda node, s: (s[0] + s[1], not s[1]),
    value=lambda node, s: s[0] + s[1],
    join=operator.add,
)
HEIGHT = ts.Statistic(0, max, lambda node, s: s + 1, lambda node, s: s)


def names_for(kind, members):
    colored = ["color_counts"] if members and "[" in str(members[0]) else []
    return [name for name, kinds in contract.STATISTICS.items() if kind in kinds] + colored


@settings(max_examples=120)
@given(contract.ruled(), st.sampled_from([0, 6, 10**6]), st.data())
def test_the_filter_contract(drawn, table_budget, data):
    kind, family, members = drawn
    expected = members
    for name in data.draw(
        st.lists(st.sampled_from(names_for(kind, members)), min_size=1, max_size=2)
    ):
        seen = [contract.judged(data.draw(st.sampled_from(expected)), name)] if expected else []
        if name in ("degree_sequence", "color_counts"):
            given, wanted = (seen or [()])[0], seen
        else:
            given, wanted = data.draw(contract.number_sets(seen) | st.just((seen or 0, seen)))
        family = family.where(**{name: given})
        expected = [member for member in expected if contract.judged(member, name) in wanted]
    query._RECENT.clear()
    with mock.patch.object(listing, "_TABULATED_WEIGHT", table_budget):
        contract.check_family(family, expected, members[:100])
    names = {name: getattr(ts, name) for name in ts.__all__}
    assert eval(repr(family), names) == pickle.loads(pickle.dumps(family)) == family


@settings(max_examples=80)
@given(contract.ruled(), st.data())
def test_tallies_against_networkx(drawn, data):
    kind, family, members = drawn
    names = data.draw(st.lists(st.sampled_from(names_for(kind, members)), min_size=1, max_size=3))
    part = data.draw(st.just(slice(None)) | st.slices(len(members)))
    counts, masses = Counter(), Counter()
    for member in members[part]:
        values = tuple(contract.judged(member, name) for name in names)
        assert values == tuple(ts.statistics(member).get(name, ()) for name in names)
        counts[key := values if len(names) > 1 else values[0]] += 1
        masses[key] += Fraction(1, member.automorphism_count)
    family = family if part == slice(None) else family[part]
    assert list(family.tally(*names).items()) == sorted(counts.items())
    assert family.tally(*names, mass=True) == masses


def test_published_triangles(published_species):
    for triangle in published_species["triangles"]:
        expected = {int(value): int(count) for value, count in triangle["counts"].items()}
        assert eval(triangle["tally"], {"Species": ts.Species}) == expected


def test_labelled_trees_by_degree_sequence():
    n = 14
    masses = ORDINARY.trees(n).tally("degree_sequence", mass=True)
    assert len(masses) == 77  # the partitions of n - 2
    for sequence, mass in masses.items():
        pruefer = math.factorial(n - 2) // math.prod(math.factorial(d - 1) for d in sequence)
        alike = math.prod(map(math.factorial, Counter(sequence).values()))
        assert mass * alike == pruefer
    assert ORDINARY.trees(n).where(degree_sequence=sequence[::-1]).mass == mass


@pytest.mark.parametrize("kind", contract.KINDS)
def test_a_users_statistic(kind):
    family = getattr(ts, kind)(8)
    values = {member: contract.judged(member, "matching_number") for member in family}
    assert all(MATCHING(member) == value for member, value in values.items())
    assert family.tally(MATCHING) == Counter(values.values())
    contract.check_family(family.where(MATCHING, 3), [m for m in family if values[m] == 3])
    for several in ({2, 3}, [2, 3], (2, 3), range(2, 4), "2:3"):
        assert list(family.where(MATCHING, several)) == [m for m in family if values[m] in (2, 3)]


def test_a_statistic_as_a_rule():
    proper = ts.Statistic(
        frozenset(),
        operator.or_,
        lambda node, below: None if node.color in below else frozenset([node.color]),
        lambda node, below: None if node.color in below else True,
    )
    family = ts.Species(colors=["a", "b"]).trees(6)
    expected = [g for g in family if all(g.nodes[u] != g.nodes[v] for u, v in g.edges)]
    contract.check_family(family.where(proper), expected, family)
    assert (family.tally(proper), proper(family[0])) == ({True: len(expected)}, None)
    # False at one root and None at another are the same to where, but not to a tally.
    tested = replace(proper, value=lambda node, below: node.color not in below)
    assert list(family.where(tested, True)) == list(filter(tested, family)) == expected
    with pytest.raises(ts.InputError, match="Let value return None"):
        family.tally(tested)


def test_a_root_that_matters_only_in_large_trees():
    late = ts.Statistic(
        (0, 0),
        lambda a, b: (a[0] + b[0], max(a[1], b[1])),
        lambda node, s: (s[0] + 1, s[1] + 1),
        lambda node, s: s[1] if s[0] > 24 else 0,
    )
    with pytest.raises(ts.InputError, match="depends on the root: the tree"):
        ORDINARY.trees(26).tally(late)
    # If no drawn tree had shown it, the central edges would.
    with (
        mock.patch("treespecies.planning.statistic_checks.check_statistic"),
        pytest.raises(ts.InputError, match=r"two ends of one edge, a large tree has \d+ and \d+\."),
    ):
        ORDINARY.trees(26).where(leaves="2:").tally(late)


def test_a_law_need_only_hold_in_the_family():
    children = ts.Statistic(0, lambda a, b: (0, 1, 2, 3)[a + b], lambda *_: 1, lambda node, s: s)
    with pytest.raises(IndexError):
        ORDINARY.rooted_trees(7).tally(children)
    narrow = ORDINARY.rooted_trees(7).where(max_degree=":3")
    assert narrow.tally(children) == Counter(tree.degree(0) for tree in narrow)


def test_the_root_may_matter_in_the_trees_that_are_left_out():
    """The value is 0 if a path has five edges, and else the height."""
    in_short_trees = ts.Statistic(
        (0, 0),
        lambda a, b: (max(a[0], b[0]), max(a[1], b[1], a[0] + b[0])),
        lambda node, s: (s[0] + 1, max(s[1], s[0] + 1)),
        lambda node, s: 0 if s[1] >= 5 else s[0],
        join=operator.add,
    )
    long = ORDINARY.trees(8).where(diameter="5:")
    assert long.tally(in_short_trees) == {0: len(long)}
    with pytest.raises(ts.InputError, match="depends on the root"):
        ORDINARY.trees(8).where(diameter="4:").tally(in_short_trees)
    # In a forest, values that are not wanted may add up to one that is.
    with (
        mock.patch("treespecies.planning.statistic_checks.check_statistic"),
        pytest.raises(ts.InputError, match="two ends of one edge"),
    ):
        len(ORDINARY.forests_of_size(16).where(in_short_trees, 6))


def test_a_member_that_showed_a_breach_is_tried_again(monkeypatch):
    """The draws from the selection itself may all miss it."""
    draw = statistic_checks._some_members
    monkeypatch.setattr(
        statistic_checks, "_some_members", lambda w: [] if w.request.conditions else draw(w)
    )
    height = ts.Statistic(0, max, lambda node, s: s + 1, lambda node, s: s)
    with pytest.raises(ts.InputError, match="depends on the root"):
        ORDINARY.trees(9).where(leaves="2:").tally(height)


def test_a_selection_is_still_tried_on_small_trees():
    difference = ts.Statistic(0, max, lambda _, s: s + 1, lambda _, s: s + 1, join=operator.sub)
    with pytest.raises(ts.InputError, match="join does not commute"):
        ORDINARY.rooted_forests(9).where(components="2:").tally(difference)


@pytest.mark.parametrize("text", ["T = x | y | h(T, T)", "T = x | y | h(T, T) | g{z}"])
def test_a_message_shows_the_tree_of_a_grammar_as_a_term(text):
    family = ts.Species.from_grammar(text).rooted_trees(5)
    joined = ts.Statistic("", operator.add, lambda node, s: node.color, lambda node, s: s)
    with pytest.raises(ts.InputError, match=r"on the tree h\([xy],[xy]\),"):
        family.tally(joined)
    with pytest.raises(ts.InputError, match=r"on the tree h\(x,g\{y\}\),"):
        joined(ts.MixedTree("h(x,g{y})"))
    falling = ts.Statistic(0, max, lambda node, s: s + 1, lambda node, s: -s, monotone=True)
    with pytest.raises(ts.InputError, match=r"occur in [xy] and [gh][({]"):
        family.maximum(falling)


@pytest.mark.parametrize("part", [slice(7, 40), slice(40, 7, -1), slice(9, None), slice(3, 3)])
def test_where_on_a_slice(part):
    family = ts.trees(8)[part]
    assert list(family.where(diameter=3)) == [g for g in family if nx.diameter(g) == 3]


def test_some_colours_are_left_free():
    family = ts.Species(colors="C N O").trees(4)
    expected = [g for g in family if str(g).count("O") == 1 and str(g).count("N") < 2]
    assert list(family.where(color_counts={"O": 1, "N": ":1"})) == expected
    assert list(family.where(color_counts="O=1 N=:1")) == expected


@pytest.mark.parametrize("size", [60, 61])
def test_a_large_selection(size):
    family = ORDINARY.trees(size).where(diameter=20)
    for rank in [0, *(family.cardinality * k // 12 for k in range(1, 12)), family.cardinality - 3]:
        members = list(family[rank : rank + 3])
        assert members == sorted({family[rank + step] for step in range(3)})
        assert (family.index(members[0]), nx.diameter(members[0])) == (rank, 20)


def test_a_sparse_family_costs_what_it_holds():
    spiders = ORDINARY.trees(90).where(leaves=3)
    assert len(set(spiders)) == len(spiders) == round(89**2 / 12)  # partitions into three parts
    assert len(list(ORDINARY.trees(50).where(diameter=48))) == 24


@pytest.mark.parametrize(
    ("statistic", "message"),
    [
        (
            HEIGHT,
            r"depends on the root: the tree \S+; has \d+, and rooted as \S+; it has \d+",
        ),
        (
            replace(HEIGHT, merge=lambda a, b: a or b, value=lambda n, s: 0),
            "not commute.*on the tree",
        ),
        (replace(HEIGHT, empty=1, merge=operator.add), "must change nothing"),
        (replace(HEIGHT, merge=lambda a, b: abs(a - b), value=lambda n, s: 0), "not associative"),
    ],
)
def test_broken_laws_show_a_tree(statistic, message):
    family = ORDINARY.trees(12)
    for use in (family.tally, family.where):
        with pytest.raises(ts.InputError, match=message):
            use(statistic)


def test_the_root_matters_only_without_one():
    assert ORDINARY.rooted_trees(7).tally(HEIGHT) == ORDINARY.rooted_trees(7).tally("height")
    with pytest.raises(ts.InputError, match="depends on the root"):
        replace(HEIGHT)(ts.Tree("(1,1)1"))


def test_a_users_exception_arrives_as_it_is():
    def close(node, below):
        if below > 30:
            raise KeyError("mine")
        return below + 1

    with pytest.raises(KeyError, match="mine"):
        ORDINARY.rooted_trees(40).tally(replace(HEIGHT, close=close))


@pytest.mark.parametrize(("name", "most"), [("STATES", 5000), ("STATE_BYTES", 10**7)])
def test_states_that_multiply_are_refused(monkeypatch, name, most):
    monkeypatch.setattr(limits, name, limit := getattr(limits, name)._replace(most=most))
    shape = ts.Statistic((), lambda a, b: tuple(sorted(a + b)), lambda n, s: (s,), lambda n, s: s)
    with pytest.raises(ts.LimitError, match=limit.subject):
        ORDINARY.rooted_trees(100).tally(shape)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda f: f.tally("girth"), ts.InputError, "no statistic 'girth'.*diameter"),
        (lambda f: f.where(height=2), ts.InputError, "unrooted trees have no height"),
        (lambda f: f.tally("color_counts"), ts.InputError, "needs a species with colours"),
        (lambda f: f.where(leaves=2.5), TypeError, "integer"),
        (lambda f: f.tally(["leaves"]), TypeError, "give each by itself"),
        (lambda f: f[::2].where(leaves=3), ts.InputError, "slice the result"),
        (lambda f: f.tally(replace(HEIGHT, close=lambda n, s: [s])), TypeError, "cannot be hashed"),
        (lambda f: ts.forests(3).tally(HEIGHT), ts.InputError, "join="),
        (lambda f: ts.trees(400, 1).tally("leaves"), ts.LimitError, "work on states"),
        (lambda f: ts.trees(2001).where(leaves=3), ts.LimitError, "smaller size"),
    ],
)
def test_bad_requests(call, error, message):
    with pytest.raises(error, match=message):
        call(ts.trees(8))


def test_progress_reaches_the_end():
    shares = []
    ORDINARY.trees(20).tally("diameter", progress=shares.append)
    assert shares == sorted(shares)
    assert (len(shares) > 10, shares[-1]) == (True, 1)
