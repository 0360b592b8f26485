"""Every route is metered, `effort` scales the limits, and long work says what it does."""

import re
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import count
from multiprocessing import get_context

import networkx as nx
import pytest

import treespecies as ts
from treespecies import limits, meter
from treespecies.analytic import limits as analytic_limits
from treespecies.counting import series
from treespecies.counting.budget import Budget
from treespecies.measures.tally import Tallier
from treespecies.order.sequences import Sequences
from treespecies.planning import problems, query
from treespecies.progress import silent

T = ts.Species().trees
SHAPES = ts.Species(children={0, 2}).rooted_trees
ORDERED = ts.Species.from_grammar("T = o(T*) | u{T*}")
OFFER = r"ts\.effort\(FACTOR\).*--effort FACTOR"


@pytest.fixture(autouse=True)
def _nothing_is_remembered():
    for module in (series, problems, query):
        module._RECENT.clear()


# Each takes well under a second, but more than the 100,000 steps of the effort below.
REQUESTS = {
    "series": lambda: T(1200).cardinality,
    "masses": lambda: T(300).mass,
    "states": lambda: T(50).where(leaves=20).cardinality,
    "sums": lambda: T(22).where(wiener=1000),
    "tables by cap": lambda: T(300)[1],
    "tally": lambda: T(40).tally("leaves"),
    "bounds": lambda: T(24).tally("diameter"),
    "moments": lambda: T(24).mean("randic"),
    "least sums": lambda: T(100).minimum("wiener"),
    "search by degrees": lambda: T(100).minimizing("abc"),
    "listing": lambda: T(12).tally("wiener", "abc"),
    "plain sample": lambda: T(20).sample(500),
    "recursive sample": lambda: SHAPES(leaves=10).sample(200),
    "sample by ranks": lambda: ts.Species(ordered=True).trees(20).sample(200),
    "sample by masses": lambda: T(12).where(leaves=5).sample(200, model="labeled"),
    "listed sample": lambda: T(8)[1:].sample(2000, model="labeled"),
    "large sample": lambda: T(5000).sample(exact=False),
    "yule": lambda: SHAPES(leaves=3000).sample(model="yule"),
    "growth law": lambda: ts.Species().asymptotics(digits=60),
    "many node sizes": lambda: (
        ts.Species(range(1, 2000), children="0,2").rooted_trees(leaves=9).sample(5)
    ),
    "series of tallies": lambda: ts.Species().series(20, by="leaves"),
}


@pytest.mark.parametrize("name", REQUESTS)
def test_every_route_is_metered_and_the_offer_works(name, monkeypatch):
    # Only the meter is left to refuse.
    for limit in ("STATES", "STATE_BYTES", "LISTED_MEMBERS", "SAMPLE", "SERIES_WORK"):
        monkeypatch.setattr(limits, limit, getattr(limits, limit)._replace(scales=False))
    monkeypatch.setattr(
        analytic_limits, "LAW_WORK", analytic_limits.LAW_WORK._replace(scales=False)
    )
    with ts.effort(1e-4), pytest.raises(ts.LimitError, match=f"steps, .* 100,000,.*{OFFER}"):
        REQUESTS[name]()
    REQUESTS[name]()


def test_the_meter_needs_no_forecast(monkeypatch):
    monkeypatch.setattr(meter, "foresee", lambda steps, limit: None)
    with ts.effort(0.001), pytest.raises(ts.LimitError, match="needs more"):
        T(200).mean("randic")


def test_no_forecast_is_made_from_the_first_few_weights():
    """States may multiply at first and then stop, as they do for the best trees of an index."""
    budget = Budget()
    budget.spend(10**6)
    for weight in range(1, 20):
        budget.hold(2**weight)
        budget.foresee_series(weight, 2000)
    budget.spend(10**7)
    with pytest.raises(ts.LimitError, match="memory.*on course"):
        budget.foresee_series(20, 2000)


def test_a_pace_refuses_long_before_the_limit():
    with meter.metered():
        items = meter.paced(range(10**6), 10**6, 100, limits.WORK, silent)
        with pytest.raises(ts.LimitError, match="on course"):
            [meter.charge(10**4) for _ in items]
        assert meter.spent() < limits.WORK.most / 20


def test_the_time_of_a_plain_function_is_charged(monkeypatch):
    monkeypatch.setattr(time, "thread_time", count().__next__)
    assert T(9).tally(len) == {9: 47}
    with pytest.raises(ts.LimitError, match="one by one"):
        T(11).tally(len)
    with ts.effort(3):
        assert T(11).tally(len) == {11: 235}


def test_a_plain_function_has_a_meter_of_its_own():
    assert T(4).tally(lambda tree: meter.spent()) == {0: 2}


def test_a_loop_over_a_family_is_not_metered():
    family = T(14).where(wiener="300:")
    family[0]
    with ts.effort(1e-6):
        assert sum(1 for _ in family) == len(family)


def test_effort_raises_the_limits_on_memory_and_leaves_those_on_size(monkeypatch):
    monkeypatch.setattr(limits, "STATE_BYTES", limits.STATE_BYTES._replace(most=10**4))
    with pytest.raises(ts.LimitError, match=f"memory.*{OFFER}"):
        T(30).where(leaves=9)[0]
    with ts.effort(Fraction(10**4)):
        family = T(30).where(leaves=9)
        first = family[0]
        with pytest.raises(ts.LimitError, match="2,000") as refusal:
            T(2001)[0]
    assert "effort" not in str(refusal.value)
    # Tables that were made with more effort stay usable without it.
    assert (family.index(first), len(family[-1])) == (0, 30)


def test_blocks_nest_and_end():
    twenty = ts.effort(20)
    with twenty, twenty:
        with pytest.raises(KeyError), ts.effort(3):
            raise KeyError(limits.current_effort())
        assert limits.current_effort() == 20
    assert limits.current_effort() == 1
    with ts.effort(10**400):
        assert T(9).minimum("wiener") == 64


@pytest.mark.parametrize("factor", [0, -1, float("nan"), "20", None, True])
def test_bad_factors(factor):
    with pytest.raises((ts.InputError, TypeError), match="the effort must be"):
        ts.effort(factor)


def effort_seen(_member):
    return {limits.current_effort()}


def test_effort_belongs_to_its_thread():
    with ts.effort(7), ThreadPoolExecutor(1) as threads:
        assert threads.submit(limits.current_effort).result() == 1
        assert T(6).map_reduce(effort_seen, set.union, executor=threads) == {7}
        assert threads.submit(limits.current_effort).result() == 1


def test_effort_travels_to_other_processes():
    family = T(30).where(leaves=3)
    family[0]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        # The other process must make the tables again.
        with ts.effort(1e-6), pytest.raises(ts.LimitError, match=OFFER):
            family.map_reduce(len, max, executor=pool, parts=1)
        assert family.map_reduce(len, max, executor=pool, parts=1) == 30


def test_the_command_takes_effort(run):
    line = "count 40 --sizes 1 --tally leaves"
    assert "--effort FACTOR" in run(f"{line} --effort 0.0001", status=2).stderr
    assert run(f"{line} --effort 20").stdout == run(line).stdout
    assert "positive" in run(f"{line} --effort 0", status=2).stderr
    run("draw (1,1)1 --effort 2 -o tree.svg")
    assert run("series 4 --sizes 1 --effort 2").stdout == "x + x**2 + x**3 + O(x**4)\n"


def test_all_the_sizes_of_a_command_share_one_meter(run):
    options = "--sizes 1 --tally leaves --effort 0.001"
    run(f"count 36 {options}")
    run(f"count 1:36 {options}", status=2)


def test_the_command_says_when_it_lists(run):
    assert not run("count 12 --sizes 1 --tally wiener").stderr
    notes = run("count 11:12 --sizes 1 --tally wiener,abc").stderr.splitlines()
    assert notes == [
        "note: this request must look at the 551 members of trees(12, sizes=1) one by one"
    ]


@pytest.mark.parametrize(
    "call",
    [
        lambda progress: T(30).where(leaves=9, progress=progress),
        lambda progress: T(20).where(wiener=800, progress=progress),
        lambda progress: T(13).where(nx.radius, 3, progress=progress),
        lambda progress: T(30).where(leaves=9).sample(50, progress=progress),
        lambda progress: T(100).sample(200, exact=False, progress=progress),
    ],
)
def test_progress_rises_to_the_end(call):
    shares = []
    call(shares.append)
    assert shares == sorted(shares)
    assert (len(shares) > 10, shares[-1]) == (True, 1)


def test_a_second_try_has_some_room_but_only_once():
    limit = limits.WORK.most
    with meter.metered():
        meter.charge(limit)
        meter.allow_a_second_try()
        meter.charge(0.14 * limit)
        meter.allow_a_second_try()
        with pytest.raises(ts.LimitError):
            meter.charge(0.02 * limit)


def test_listing_follows_tables_that_used_up_the_limit(monkeypatch):
    monkeypatch.setattr(Tallier, "by_states", lambda *_: [meter.charge(10**4) for _ in count()])
    assert T(5).tally("leaves") == {2: 1, 3: 1, 4: 1}


def test_dead_pairs_of_states_are_not_charged_as_products():
    """Each of 30 types follows only one other, so nearly all merges are dead."""
    rules = (f"T{k} = x{k} | f{k}(T{(k + 1) % 30}, T{(k + 7) % 30}?)" for k in range(30))
    with meter.metered():
        assert ts.Species.from_grammar("; ".join(rules)).rooted_trees(200).cardinality
        assert meter.spent() < 2 * 10**7


@pytest.mark.parametrize(
    "text", ["T = x | f(T)", "L = nil | cons(A, L); A = a | b", "L = nil | snoc(L, a)", "L = l(a*)"]
)
def test_deep_sequences_take_linear_work(text, monkeypatch):
    family = ts.Species.from_grammar(text).rooted_trees(601)
    first, tries = family[0], count()
    starting_with = Sequences._starting_with

    def counting(*arguments):
        next(tries)
        return starting_with(*arguments)

    monkeypatch.setattr(Sequences, "_starting_with", counting)
    assert family[-1] >= first == next(iter(family))
    assert next(tries) < 10 * 601


@pytest.mark.parametrize(("text", "size"), [("T = x | f(x, T)", 601), ("T = x | f<T>", 300)])
def test_a_deep_tree_is_listed_with_little_work(text, size):
    family = ts.Species.from_grammar(text).rooted_trees(size)
    first = family[0]
    with meter.metered():
        assert list(family) == [first]
        assert meter.spent() < 10**6


@pytest.mark.parametrize(
    ("ask", "advice"),
    [
        (lambda: len(ts.chemistry.isomers("C30H50N2O5")), "a smaller formula, or one with fewer"),
        (lambda: ts.chemistry.isomers("C30H50N2O5").sample(), "a smaller size"),
        (lambda: ts.chemistry.isomers("C3000H6002"), "other than hydrogen .* a smaller formula$"),
        (lambda: ts.chemistry.isomers("C4H10").sample(exact=False), "the isomers of a formula"),
        (lambda: ts.chemistry.isomers("C4H10").sample(model="yule"), "a molecule has no root"),
        (lambda: len(ORDERED.rooted_trees(300)), "a grammar with fewer types"),
        (lambda: ORDERED.rooted_trees(300).mass, "a grammar with fewer types"),
        (lambda: ORDERED.rooted_trees(3).sample(model="yule"), "each node of the grammar two"),
    ],
)
def test_advice_fits_a_grammar_or_a_formula(ask, advice):
    with ts.effort(1e-4), pytest.raises(ts.InputError, match=advice) as refusal:
        ask()
    assert not re.search("statistic|where|--sizes|Species", str(refusal.value))


def test_advice_names_statistics_if_some_were_given():
    for ask in (
        lambda: ORDERED.rooted_trees(300).tally("leaves"),
        lambda: len(ts.chemistry.isomers("C30H50N2O5").where(leaves=9)),
    ):
        with ts.effort(1e-4), pytest.raises(ts.LimitError, match="fewer statistics at once"):
            ask()
