"""Ask one species a random series of questions, and compare each answer with brute force.

No answer may depend on the calls before it. The members come from tests/grammars.py,
tests/contract.py and tests/molecules.py, and their values from networkx and from exact sums.
"""

import operator
import pickle
import sys
from collections import Counter
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

import contract
import grammars as judge
import invariants
import molecules
import networkx as nx
import pytest
from hypothesis import assume, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    Bundle,
    RuleBasedStateMachine,
    initialize,
    multiple,
    rule,
    run_state_machine_as_test,
)
from rdkit import Chem

import treespecies as ts
from treespecies import chemistry
from treespecies.memo import Memo

MOST_MEMBERS = 120
STAR = (0, 99)
# In these, a branch or a group of branches has the same state as the empty group.
COINCIDING = [
    {"A": [(f"{x}1", 1, (("B", *STAR),))], "B": [(f"{y}2", 1, (("B", *STAR),))]}
    for x, y in ("ms", "sm", "ds", "cs", "sc")
] + [
    {"A": [("m", 1, (("A", *STAR),)), ("s", 1, (("A", *STAR),))]},
    {"A": [("d", 1, (("A", *STAR),)), ("s", 1, (("A", *STAR),))]},
    {
        "A": [("s1", 1, (("B", *STAR),))],
        "B": [("m", 1, (("C", *STAR),))],
        "C": [("s2", 1, (("B", *STAR),))],
    },
]
# The atoms other than hydrogen, and the numbers of hydrogens.
FORMULAS = [("CCCC", (10, 8, 6)), ("CCCO", (8, 6, 4)), ("CCCCO", (10, 8)), ("CCCNO", (9, 7))]
FORMULAS += [("CCCCCC", (14, 12)), ("CCCCCCC", (16,))]


class Case(NamedTuple):
    """A family, and its members in order by brute force."""

    family: ts.Family
    members: list


def of_grammar(rules, as_forests):
    species, trees = ts.Species.from_grammar(judge.written(rules)), judge.deriver(rules)

    def case(size):
        if any(len(trees(smaller)) > MOST_MEMBERS for smaller in range(1, size + 1)):
            return case(size - 1)
        if not as_forests:
            members = [ts.MixedTree(judge.term(tree)) for tree in trees(size)]
            return Case(species.rooted_trees(size), sorted(members))
        if len(forests := judge.forests(trees, size)) > MOST_MEMBERS:
            return case(size - 1)
        rooted = ([ts.MixedTree(judge.term(t)).unordered() for t in each] for each in forests)
        return Case(species.rooted_forests(size), sorted(map(ts.RootedForest, rooted)))

    return case


@st.composite
def grammar_species(draw):
    as_forests = draw(st.integers(0, 3)) == 3
    choices = judge.grammars("md") if as_forests else judge.grammars()
    rules = draw(st.sampled_from(COINCIDING) if draw(st.booleans()) and not as_forests else choices)
    try:
        return of_grammar(rules, as_forests)
    except ts.InputError as error:
        assume("derives no tree" not in str(error) and "limited" not in str(error))
        raise


@cache
def isomers(atoms, formula, stereo):
    found = molecules.constitutions(atoms)[formula]
    marked = (each for molecule in found for each in molecules.with_every_mark(Chem.Mol(molecule)))
    return sorted(set(map(chemistry.from_rdkit, marked if stereo else found)))


@st.composite
def formula_species(draw):
    atoms, hydrogens = draw(st.sampled_from(FORMULAS))
    # RDKit would mark C=N bonds too.
    stereo = draw(st.booleans()) and "N" not in atoms

    def case(size):
        formula = f"C{atoms.count('C')}H{hydrogens[size % len(hydrogens)]}{atoms.lstrip('C')}"
        return Case(chemistry.isomers(formula, stereo), isomers(atoms, formula, stereo))

    return case


@st.composite
def flag_species(draw):
    kind = draw(st.sampled_from(["trees", "rooted_trees", "rooted_forests", "forests_of_size"]))
    colors = draw(st.sampled_from([(), ("a", "b")]))
    degrees = draw(st.sampled_from([None, None, range(4), {0, 1, 3, 4}]))
    species = ts.Species(degrees=degrees, colors=colors or None)

    def case(size):
        size = min(size, 4) if colors else size + (kind == "trees") * 2
        if kind == "rooted_forests":
            trees = contract.everything("rooted_trees", size + 1, 1, colors)
            found = sorted({ts.RootedForest(tree.branches) for tree in trees})
        else:
            found = contract.everything(kind, size, 1, colors)
        return Case(getattr(species, kind)(size), [g for g in found if contract.obeys(g, degrees)])

    return case


def mass_of(masses, color):
    return masses[sum(map(ord, color or "")) % len(masses)]


def add_mass(masses, node, state):
    return state + float(mass_of(masses, node.color))


def total_mass(*masses, monotone=False):
    """A statistic of floats, whose last bits depend on the order of the terms."""
    add = partial(add_mass, masses)
    statistic = ts.Statistic(0.0, operator.add, add, add, join=operator.add, monotone=monotone)
    exact = [Fraction(mass) for mass in masses]
    return statistic, lambda g: float(sum(mass_of(exact, c) for _, c in g.nodes(data="color")))


def decay(_node, state):
    return 0.1 + 0.7 * state


def decayed(graph):
    roots = graph.roots if isinstance(graph, ts.RootedForest) else [0]
    depths = (d for root in roots for d in nx.shortest_path_length(graph, root).values())
    return float(sum(Fraction(1, 10) * Fraction(7, 10) ** depth for depth in depths))


DECAYED = ts.Statistic(0.0, operator.add, decay, decay, join=operator.add, monotone=True)
NAMES = "leaves max_degree matching_number wiener zagreb2 randic hosoya subtrees".split()  # noqa: SIM905
JUDGES = {name: invariants.JUDGES[name] for name in [*NAMES, "diameter", "radius", "height"]}
FLOATS = dict(
    [
        total_mass("12.011", "14.007", "15.999"),
        total_mass("0.1", "0.2", "-0.3"),
        total_mass("0.1", "0.7", "1.3", monotone=True),
        (DECAYED, decayed),
    ]
)
JUDGES |= FLOATS
measures = st.sampled_from(list(FLOATS)) | st.sampled_from(list(JUDGES))
picks = st.integers(0, 200)


@cache
def value_of(measure, member_type, member):
    """Equal members of two classes may number their nodes differently."""
    return invariants.rounded(JUDGES[measure](member))


def values_of(case, measure):
    """Skip a measure that has no meaning for the family, and an empty family."""
    if not case.members:
        return None
    first = case.members[0]
    is_forest = isinstance(first, ts.Forest | ts.RootedForest)
    if measure in ("diameter", "radius", "height", "wiener") and is_forest:
        return None
    if measure in ("height", DECAYED) and isinstance(first, ts.Tree | ts.Forest):
        return None
    return [value_of(measure, type(member), member) for member in case.members]


def narrowed(case, family, verdicts):
    return Case(family, [member for member, is_kept in zip(case.members, verdicts) if is_kept])


def forget_everything():
    for name, module in list(sys.modules.items()):
        if name.startswith(("treespecies.planning", "treespecies.rules", "treespecies.counting")):
            for value in vars(module).values():
                if isinstance(value, Memo):
                    value.clear()
                elif hasattr(value, "cache_clear"):
                    value.cache_clear()


class Questions(RuleBasedStateMachine):
    cases = Bundle("cases")

    @initialize(
        target=cases,
        species=grammar_species() | formula_species() | flag_species(),
        size=st.sampled_from([7, 6, 5, 4, 3]),
    )
    def choose_a_species(self, species, size):
        self.species, first = species, species(size)
        # So a failure shows all the calls that led to it.
        forget_everything()
        return first

    @rule(target=cases, size=st.integers(1, 7))
    def another_size(self, size):
        return self.species(size)

    @rule(target=cases, case=cases, measure=measures, pick=picks)
    def select(self, case, measure, pick):
        if not (values := values_of(case, measure)):
            return multiple()
        wanted = sorted(set(values))[pick % len(set(values)) :][:2]
        exact = [JUDGES[measure](case.members[values.index(value)]) for value in wanted]
        return narrowed(case, case.family.where(measure, exact), map(wanted.__contains__, values))

    @rule(target=cases, case=cases, measure=measures, best=st.sampled_from([min, max]))
    def keep_the_best(self, case, measure, best):
        if not (values := values_of(case, measure)):
            return multiple()
        value = getattr(case.family, f"{best.__name__}imum")(measure)
        assert invariants.rounded(value) == best(values)
        family = getattr(case.family, f"{best.__name__}imizing")(measure)
        assert family.cardinality == values.count(best(values))
        return narrowed(case, family, (own == best(values) for own in values))

    @rule(target=cases, case=cases, start=picks, length=picks)
    def take_a_slice(self, case, start, length):
        start %= len(case.members) or 1
        return Case(case.family[start : start + length], case.members[start : start + length])

    @rule(target=cases, case=cases)
    def store_and_load(self, case):
        return Case(pickle.loads(pickle.dumps(case.family)), case.members)

    @rule(case=cases, chosen=st.lists(measures, min_size=1, max_size=3), by_mass=st.booleans())
    def tally(self, case, chosen, by_mass):
        columns = [values_of(case, measure) for measure in chosen]
        if not all(columns):
            return
        expected = Counter()
        for member, key in zip(case.members, zip(*columns)):
            expected[key] += Fraction(1, member.automorphism_count) if by_mass else 1
        found = case.family.tally(*chosen, mass=by_mass)
        assert sum(found.values()) == (case.family.mass if by_mass else case.family.cardinality)
        keys = found if len(chosen) > 1 else zip(found)
        rounded = [tuple(map(invariants.rounded, key)) for key in keys]
        assert sorted(zip(rounded, found.values())) == sorted(expected.items())

    @rule(
        case=cases,
        bounded=st.sampled_from(["max_degree", "diameter", "radius"]),
        floats=st.sampled_from(list(FLOATS)),
    )
    def tally_floats_by_rising_bounds(self, case, bounded, floats):
        self.tally(case, [bounded, floats], by_mass=False)

    @rule(case=cases, measure=measures)
    def rank_and_then_tally(self, case, measure):
        self.rank_and_unrank(case, 0)
        self.tally(case, [measure], by_mass=False)

    @rule(case=cases, measure=measures, model=st.sampled_from(["uniform", "labeled"]))
    def mean(self, case, measure, model):
        if values := values_of(case, measure):
            chances = [invariants.chance(member, model) for member in case.members]
            expected = sum(map(operator.mul, chances, map(Fraction, values))) / sum(chances)
            assert case.family.mean(measure, model=model) == pytest.approx(expected, abs=1e-8)

    @rule(case=cases)
    def list_all(self, case):
        assert list(case.family) == case.members

    @rule(case=cases, pick=picks)
    def rank_and_unrank(self, case, pick):
        assert case.family.cardinality == len(case.members)
        if case.members:
            rank = pick % len(case.members)
            assert case.family[rank] == case.members[rank]
            assert case.family.index(case.members[rank]) == rank

    @rule(case=cases, other=cases)
    def look_for_members(self, case, other):
        for member in other.members[:10]:
            assert (member in case.family) == (member in case.members)

    @rule(case=cases, seed=picks, model=st.sampled_from(["uniform", "labeled"]))
    def sample(self, case, seed, model):
        """A seed gives the same in a process that has been asked nothing else."""
        if case.members:
            drawn = case.family.sample(3, seed, model=model)
            assert set(drawn) <= set(case.members)
            if seed % 4 == 0:
                forget_everything()
                assert pickle.loads(pickle.dumps(case.family)).sample(3, seed, model=model) == drawn


@pytest.mark.parametrize("run", range(4))
def test_sequences_of_calls(run, request):
    """The runs differ in their seeds, so that they can share the cores."""
    is_thorough = request.config.getoption("--thorough")
    examples, first_seed = (2000, 4) if is_thorough else (150, 0)
    run_state_machine_as_test(
        seed(first_seed + run)(lambda: Questions()),
        settings=settings(max_examples=examples, stateful_step_count=25),
    )
