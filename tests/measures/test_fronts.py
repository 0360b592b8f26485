"""Extremes of monotone statistics: all the best trees, ties too, and the law that they need."""

import operator
import pickle
from random import Random

import contract
import grammars
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts
from treespecies.counting.arithmetic import fronts
from treespecies.planning import extremes, problems
from treespecies.rules.invariants.catalog import INVARIANTS
from treespecies.rules.kinds import Kind

ORDINARY, ALKANES = ts.Species(), ts.Species(degrees=":4")


def matchings(**changes):
    """The state counts the matchings that leave the node above free, and those that use it."""
    arguments = {
        "empty": (1, 0),
        "merge": lambda a, b: (a[0] * b[0], a[0] * b[1] + a[1] * b[0]),
        "close": lambda node, s: (s[0] + s[1], s[0]),
        "value": lambda node, s: s[0] + s[1],
        "join": operator.mul,
        "zero": 1,
    }
    return ts.Statistic(**arguments | changes, monotone=True)


def random_statistic(seed):
    """Small factors, zeros and caps make beaten states tie in the end."""
    random = Random(seed)
    merges = random.choices([operator.add, operator.mul, max], k=3)
    rows = {}

    def mixed(node, place, state):
        own = Random(f"{seed} {node} {place}")
        if (node, place) not in rows:
            rows[node, place] = own.choices([0, 0, 1, 1, 2], k=4), own.choice([2, 5, 40, 10**9])
        weights, cap = rows[node, place]
        return min(sum(map(operator.mul, weights, (*state, 1))), cap)

    return ts.Statistic(
        empty=tuple(int(merge is operator.mul) for merge in merges),
        merge=lambda a, b: tuple(map(operator.call, merges, a, b)),
        close=lambda node, s: tuple(mixed(node, place, s) for place in range(3)),
        value=lambda node, s: mixed(node, 3, s),
        join=random.choice([operator.add, max]),
        monotone=True,
    )


@pytest.fixture
def _only_fronts(monkeypatch):
    """Every other route to an extreme goes through a tally."""
    monkeypatch.setattr(extremes, "_best_key", lambda *_: pytest.fail("a tally was made"))


def check_extremes(family, statistic, tolerance=0):
    values = {member: statistic(member) for member in family}
    for best, value, trees in ((min, "minimum", "minimizing"), (max, "maximum", "maximizing")):
        target = best(values.values())
        expected = [member for member in family if abs(values[member] - target) <= tolerance]
        assert abs(getattr(family, value)(statistic) - target) <= tolerance
        found = getattr(family, trees)(statistic)
        assert list(found) == expected
        assert found.index(expected[-1]) == len(expected) - 1
        assert [member for member in family[:50] if member in found] == [
            member for member in family[:50] if member in expected
        ]


@pytest.mark.usefixtures("_only_fronts")
@pytest.mark.parametrize("seed", range(12))
def test_beaten_states_that_tie(seed):
    for family in (
        ORDINARY.rooted_trees(8),
        ts.Species(sizes=(1, 2), children=":2").rooted_trees(7).where(leaves="2:"),
        ts.Species(colors=2, ordered=True).rooted_trees(4),
        ORDINARY.rooted_forests(7),
        ts.Species.from_grammar(grammars.EXPRESSIONS).rooted_trees(5),
    ):
        check_extremes(family, random_statistic(seed))


@pytest.mark.usefixtures("_only_fronts")
@pytest.mark.parametrize("name", ["dominating_sets", "merrifield_simmons", "subtrees"])
def test_ties_without_a_root(name):
    """Only branches up to half the size are in the fronts, and the verdicts must not mind that."""
    fold = INVARIANTS[name].fold(None, Kind.TREES)
    for family in (ORDINARY.trees(7), ORDINARY.trees(10), ORDINARY.forests(6)):
        check_extremes(family, getattr(ts.indices, name))
        low, high = sorted(map(getattr(ts.indices, name), family))[2 :: len(family) - 5]
        for clamp, bound in ((max, low), (min, high)):
            clamped = ts.Statistic(
                fold.empty,
                fold.merge,
                fold.close,
                lambda node, s, clamp=clamp, bound=bound: clamp(fold.value(node, s), bound),
                join=operator.add,
                monotone=True,
            )
            check_extremes(family, clamped)


@settings(max_examples=25)
@given(contract.ruled(smaller=1), st.sampled_from(["subtrees", "dominating_sets", "hyper_wiener"]))
def test_any_species(ruled, name):
    _, family, members = ruled
    if members:
        check_extremes(family, getattr(ts.indices, name))
        check_extremes(family, matchings())


@pytest.mark.usefixtures("_only_fronts")
def test_bare_numbers_and_floats():
    depth = ts.Statistic(0, max, lambda node, s: s + 1, lambda node, s: min(s, 4), monotone=True)
    check_extremes(ORDINARY.rooted_trees(8), depth)
    decayed = ts.Statistic(
        0.0, operator.add, lambda node, s: 0.1 + 0.7 * s, lambda node, s: s, monotone=True
    )
    check_extremes(ts.Species(children=":2").rooted_trees(10), decayed, 1e-12)
    # All the sums are equal in truth, but are added in different orders.
    tenths = ts.Statistic(
        0.0, operator.add, lambda node, s: 0.1 + s, lambda node, s: s, monotone=True
    )
    assert ORDINARY.rooted_trees(16).maximizing(tenths).cardinality == 235381


@pytest.mark.usefixtures("_only_fronts")
@pytest.mark.parametrize(
    ("name", "goal", "values"),
    [
        # From a program for Pareto fronts that shares no code with the package.
        ("hosoya", "minim", (8112, 7986413568, 36922154511499264)),
        ("merrifield_simmons", "maxim", (432234, 109529351714221)),
        ("subtrees", "maxim", (178177, 7688921027340, 2319953902281560656162)),
        ("hyper_wiener", "minim", (2339, 27080, 100680)),
        ("dominating_sets", "minim", (390625, 95367431640625, 209547579288482666015625)),
    ],
)
def test_large_alkanes(name, goal, values):
    for size, value in zip((24, 60, 100), values):
        assert getattr(ALKANES.trees(size), f"{goal}um")(name) == value
        best = getattr(ALKANES.trees(size), f"{goal}izing")(name)
        assert {getattr(ts.indices, name)(tree) for tree in best.sample(3, seed=1)} == {value}


def test_the_best_are_a_whole_family():
    family = ALKANES.trees(16).minimizing("dominating_sets")
    least = ALKANES.trees(16).minimum("dominating_sets")
    assert list(family) == list(ALKANES.trees(16).where(dominating_sets=least))
    assert pickle.loads(pickle.dumps(family))[-1] == family[-1]
    check_extremes(family, ts.indices.hosoya)
    check_extremes(family, ts.indices.zagreb2)
    assert ALKANES.trees(60).minimum(matchings()) == 7986413568


def test_what_fronts_do_not_serve_is_still_right():
    check_extremes(ts.Species(asymmetric=True).trees(13), matchings())
    check_extremes(ORDINARY.trees(10).where(wiener="120:"), matchings())
    check_extremes(ORDINARY.trees(10)[20:60], matchings())
    # The greatest state is ruled out, and a smaller one is the best.
    capped = matchings(value=lambda node, s: sum(s) if sum(s) < 60 else None)
    kept = [value for value in map(capped, ORDINARY.trees(10)) if value]
    assert ORDINARY.trees(10).maximum(capped) == max(kept)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"value": lambda node, s: s[0] - s[1]}, r"value at Node.* turns \(.* the larger \(.*;"),
        ({"close": lambda node, s: (s[0] + s[1], s[0] % 3)}, "not monotone: close"),
        ({"merge": lambda a, b: (a[0] * b[0], a[1] ^ b[1])}, "not monotone: merge with"),
        ({"join": operator.xor, "zero": 0}, "not monotone: join with"),
    ],
)
def test_a_broken_law_shows_its_case(changes, message):
    with pytest.raises(ts.InputError, match=message):
        ORDINARY.rooted_forests(9).maximum(matchings(**changes))


def test_a_law_that_only_extreme_trees_break():
    """Random trees have far more matchings than the best ones."""
    bent = matchings(value=lambda node, s: sum(s) if sum(s) > 2000 else 4000 - sum(s))
    with pytest.raises(ts.InputError, match="not monotone"):
        ORDINARY.rooted_trees(40).minimum(bent)
    # Only the deepest trees have a sum of depths above 400.
    near_400 = ts.Statistic(
        (0, 0),
        lambda a, b: (a[0] + b[0], a[1] + b[1]),
        lambda node, s: (s[0] + 1, s[0] + s[1] + 1),
        lambda node, s: -abs(s[1] - 400),
        monotone=True,
    )
    with pytest.raises(ts.InputError, match="not monotone"):
        ORDINARY.rooted_trees(30).maximum(near_400)


def test_bad_arguments():
    with pytest.raises(ts.InputError, match="value gives .* needs a number as its value"):
        ORDINARY.rooted_trees(9).maximum(matchings(value=lambda node, s: s))
    growing = ts.Statistic((), operator.add, lambda node, s: (1,), lambda node, s: 1, monotone=True)
    with pytest.raises(ts.InputError, match="close gives .* one length"):
        ORDINARY.rooted_trees(2).maximum(growing)
    with pytest.raises(ts.InputError, match="empty gives frozenset"):
        matchings(empty=frozenset())
    with pytest.raises(TypeError, match="monotone must be True or False"):
        ts.Statistic(0, max, max, max, monotone="yes")


@pytest.mark.usefixtures("_only_fronts")
def test_candidates_are_pruned_on_the_way(monkeypatch):
    """Only a large family has so many candidates in one cell that this is needed."""
    monkeypatch.setattr(fronts, "_MOST_CANDIDATES", 1)
    problems._RECENT.clear()
    for name in ("merrifield_simmons", "dominating_sets", "hyper_wiener"):
        check_extremes(ORDINARY.rooted_trees(8), getattr(ts.indices, name))
    for seed in range(4):
        check_extremes(ORDINARY.rooted_trees(7), random_statistic(seed))
