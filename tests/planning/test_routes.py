"""Which route answers a request, and that the manual shows the same table."""

from pathlib import Path

import networkx as nx
import pytest

import treespecies as ts
from treespecies import limits
from treespecies.planning import problems, query
from treespecies.planning.query import Question
from treespecies.planning.routes import ROUTES

T = ts.Species().trees
ALKANES = ts.Species(degrees=":4").trees
PLANE = ts.Species(ordered=True).trees
ASYMMETRIC = ts.Species(asymmetric=True).trees
SHAPES = ts.Species(children={0, 2}).rooted_trees


def test_the_manual_shows_the_table():
    page = (Path(__file__).parents[2] / "docs/routes.md").read_text("utf-8")
    table = page.partition("| Question | Route | Serves | Gives way |\n|---|---|---|---|\n")[2]
    rows = [
        f"| {question if route is routes[0] else ''} | {route.name} | {route.when} "
        f"| {'Yes' if route.gives_way_on else ''} |"
        for question, routes in ROUTES.items()
        for route in routes
    ]
    assert table.partition("\n\n")[0].splitlines() == rows
    assert list(ROUTES) == list(Question)


@pytest.fixture
def tried(monkeypatch):
    """For each question, the names of the routes that have been tried."""
    found = {question: [] for question in Question}

    def watched(question, route):
        def answer(asked):
            found[question].append(route.name)
            return route.answer(asked)

        return route._replace(answer=answer)

    for question, routes in list(ROUTES.items()):
        monkeypatch.setitem(ROUTES, question, [watched(question, route) for route in routes])
    query._RECENT.clear()
    problems._RECENT.clear()
    return found


def rough(family, **options):
    return family.sample(1, seed=1, exact=False, **options)


EXAMPLES = {
    Question.COUNT: {
        "series": lambda: len(ALKANES(9)),
        "tables of the order": lambda: len(T(9).where(leaves=3)),
    },
    Question.ORDER: {
        "tables of counts": lambda: PLANE(9)[0],
        "tables of states": lambda: ALKANES(9)[0],
        "tables of sums": lambda: T(9).where(wiener=100, leaves="3:"),
        "listing": lambda: T(9).where(wiener=100, zagreb2=40),
    },
    Question.MASS: {
        "count": lambda: ASYMMETRIC(9).mass,
        "series": lambda: PLANE(9).mass,
        "tally": lambda: T(9).where(leaves=3).mass,
    },
    Question.TALLY: {
        "rising bounds": lambda: T(9).tally("diameter", "wiener"),
        "tables": lambda: T(9)[3:9].tally("leaves"),
        "listing": lambda: T(9)[3:9].tally("wiener"),
    },
    Question.MOMENTS: {
        "tables of moments": lambda: T(9).mean("randic", model="labeled"),
        "tally": lambda: T(9).mean("diameter"),
    },
    Question.BEST_VALUE: {
        "least sums": lambda: PLANE(9).minimum("abc"),
        "listing": lambda: T(9).minimum("balaban"),
        "fronts": lambda: ALKANES(9).minimum("hosoya"),
        "tally": lambda: ASYMMETRIC(9).minimum("abc"),
    },
    Question.BEST_MEMBERS: {
        "least sums": lambda: T(9).where(leaves=4).maximizing("wiener"),
        "listing": lambda: SHAPES(leaves=9).minimizing("j1"),
        "fronts": lambda: T(9).where(leaves=4).maximizing("subtrees"),
        "tally": lambda: T(9).maximizing(nx.radius),
    },
    Question.SAMPLE: {
        "plain recursive method": lambda: T(9).sample(),
        "recursive method": lambda: T(9).sample(model="labeled"),
        "ranks in a listing": lambda: T(9).where(wiener="100:").sample(),
        "ranks": lambda: T(16).where(wiener="600:").sample(),
        "ranks, with rejection": lambda: PLANE(9).sample(model="labeled"),
        "Yule's process": lambda: SHAPES(leaves=9).sample(model="yule"),
        "tables of masses": lambda: SHAPES(leaves=9).where(height=5).sample(model="yule"),
        "listing": lambda: T(9)[1:].sample(model="labeled"),
    },
    Question.LARGE_SAMPLE: {
        "lone node": lambda: rough(ts.Species(sizes="odd", degrees=0).trees(99)),
        "Yule's process": lambda: rough(SHAPES(leaves=50), model="yule"),
        "paths": lambda: rough(ts.Species(degrees=":2", colors=2).trees(50)),
        "fixed tree": lambda: rough(ALKANES(50)),
        "sample": lambda: rough(ts.Species(children="0,1,3", degrees=":3").rooted_trees(40)),
    },
}


@pytest.mark.parametrize(
    ("question", "name"), [(question, name) for question in EXAMPLES for name in EXAMPLES[question]]
)
def test_the_route_of_a_request(tried, question, name):
    EXAMPLES[question][name]()
    assert tried[question][0] == name


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ("", "one series"),
        ("--where leaves=3", "one table of states"),
        ("--where wiener=9", "size by size"),
    ],
)
def test_the_route_of_several_sizes(tried, run, options, name):
    run(f"count 1:6 --sizes 1 {options}")
    assert tried[Question.COUNTS] == [name]


@pytest.mark.parametrize(
    ("question", "method"),
    [
        (Question.TALLY, "tally"),
        (Question.MOMENTS, "variance"),
        (Question.BEST_VALUE, "maximum"),
        (Question.BEST_MEMBERS, "minimizing"),
    ],
)
def test_refused_tables_give_way_to_a_listing(tried, monkeypatch, question, method):
    def ask():
        found = getattr(T(10), method)("wiener")
        return list(found) if method == "minimizing" else found

    expected = ask()
    problems._RECENT.clear()
    monkeypatch.setattr("treespecies.counting.arithmetic.indexed._WORK_OF_A_PAIR", 10**10)
    assert ask() == expected
    assert tried[question][2:] == ["listing"]


def test_a_refused_selection_by_a_statistic_is_listed(tried, monkeypatch):
    expected = [tree for tree in T(9) if nx.diameter(tree) == 4]
    monkeypatch.setattr("treespecies.counting.arithmetic.vectors._STEPS_OF_A_WEIGHT", 10**10)
    assert list(T(9).where(diameter=4)) == expected
    assert tried[Question.ORDER][1:] == ["tables of states", "listing"]


def test_tables_carry_an_index_that_follows_a_function(monkeypatch):
    monkeypatch.setattr(limits, "LISTED_MEMBERS", limits.LISTED_MEMBERS._replace(most=20))
    expected = [tree for tree in T(10) if nx.wiener_index(tree) == 121 and nx.radius(tree) == 3]
    assert list(T(10).where(nx.radius, 3, wiener=121)) == expected != []


def test_a_seed_gives_the_same_by_either_route_of_ranks(tried, monkeypatch):
    family = T(12).where(randic="5.3:", leaves="4:")[5:]
    by_listing = family.sample(20, seed=3)
    monkeypatch.setattr("treespecies.planning.routes._MEMBERS_FOR_AN_UNRANK", 0)
    assert family.sample(20, seed=3) == by_listing
    assert tried[Question.SAMPLE] == ["ranks in a listing", "ranks"]
