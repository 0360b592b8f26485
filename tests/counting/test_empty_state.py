"""A branch or a group may have the same state as no branches at all. tests/slow has many more."""

import itertools

import pytest

import treespecies as ts
from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.base import Role
from treespecies.counting.budget import Budget
from treespecies.counting.recurrence import Recurrence
from treespecies.families.access import request_of
from treespecies.planning.planner import whole_family
from treespecies.planning.problems import problem_of
from treespecies.rules.fold import Fold, Node, product

grammar = ts.Species.from_grammar


def test_a_branch_with_the_empty_state_still_changes_a_sequence():
    """The state of every group and branch is 0, and that of a sequence is its length."""
    lengths = Fold(0, max, lambda *_: 0, lambda _, s: s, prepend=lambda _, n: n + 1, no_sequence=0)
    automaton = FoldAutomaton(product([lengths]), Budget())
    vectors = automaton.branching
    leaf = automaton.closing(Node(1), Role.BRANCH).entry(vectors.one)
    assert list(map(automaton.meaning, vectors.times(leaf, vectors.no_sequence))) == [(1,)]


def test_a_grammar_lists_only_what_it_derives():
    species = grammar("F = top(A*); A = a{B*}; B = b(A*)")
    assert list(map(str, species.rooted_trees(2))) == ["top(a)"]
    assert [len(species.rooted_trees(size)) for size in range(1, 6)] == [1, 1, 2, 5, 13]


def test_an_answer_does_not_depend_on_earlier_calls():
    species = grammar("F = top{T*}; T = o(T*)")
    for family in map(species.rooted_trees, range(1, 5)):
        assert sum(family.tally("leaves").values()) == len(family)
        assert family.index(family[0]) == 0
        assert family[-1] in family
    assert species.rooted_trees(5).tally("leaves") == {1: 1, 2: 5, 3: 3, 4: 1}


@pytest.mark.parametrize(
    ("family", "ranks"),
    [
        (grammar("T = a{T*} | b(T*)").rooted_trees(7), [8258, 6576, 2251, 6681, 8816]),
        (grammar("T = a{distinct T*} | b(T*)").rooted_trees(7), [2201, 1033, 4179, 1931, 8117]),
        (grammar("F = top{T*}; T = o(T*)").rooted_trees(7), [21, 45, 12, 38, 14]),
    ],
)
def test_seeds_keep_the_states_of_release_0_4(family, ranks):
    assert list(map(family.index, family.sample(5, seed=1, model="labeled"))) == ranks


def test_a_sequence_that_no_tree_has_changes_no_seed():
    species = grammar("A = a{A*} | c{A*}; B = b(A*)")
    family = species.rooted_trees(24).where(color_counts={"a": ":3"})
    drawn = family.sample(3, seed=1, model="labeled")
    assert list(map(family.index, drawn)) == [883234930319, 734793325056, 8541015434]


@pytest.mark.parametrize(
    "family",
    [
        grammar("F = top(A*); A = a{B*}; B = b(A*)").rooted_trees(5),
        grammar("F = d{distinct T*}; T = s(T*) | p(U*); U = u(T*)").rooted_trees(6),
        grammar("T = d{distinct T*} | s(T*)").rooted_trees(6).where(color_counts={"s": 1}),
    ],
)
def test_labeled_samples_where_the_empty_state_cannot_be_shared(family):
    assert set(family.sample(20 * len(family), seed=1, model="labeled")) == set(family)
    # Otherwise the draws of a set would be biased, though too little for a sample to show it.
    request = request_of(family)
    automaton = problem_of(whole_family(request)).automaton_for_seeds(unit=1)
    branches = set().union(*Recurrence(request, automaton).branch_series.members)
    merges = automaton.branching.merges
    for a, b, c in itertools.product(branches, repeat=3):
        assert merges(merges(a)[b])[c] == merges(a)[merges(b)[c]]
