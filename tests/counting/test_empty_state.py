"""A branch or a group may have the same state as no branches at all. tests/slow has many more."""

import pytest

import treespecies as ts
from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.base import Role
from treespecies.counting.budget import Budget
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
    with pytest.warns(ts.InputNote, match="never reached"):
        family = grammar("A = a{A*} | c{A*}; B = b(A*)").rooted_trees(7)
    drawn = family.sample(5, seed=1, model="labeled")
    assert list(map(family.index, drawn)) == [2783, 3156, 669, 1789, 2109]


@pytest.mark.parametrize(
    "text", ["F = top(A*); A = a{B*}; B = b(A*)", "A = d{distinct A*} | s(B*); B = t(A*)"]
)
def test_labeled_samples_where_the_empty_state_cannot_be_shared(text):
    family = grammar(text).rooted_trees(5)
    assert set(family.sample(40 * len(family), seed=1, model="labeled")) == set(family)
