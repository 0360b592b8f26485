"""Every very small grammar, against the brute force of tests/grammars.py.

Random grammars seldom give two different things one state. These do so all the time.
"""

from collections import Counter
from fractions import Fraction
from itertools import product

import grammars as judge
import pytest

import treespecies as ts

ONCE, STAR, PLUS, OPTIONAL = (1, 1), (0, 99), (1, 99), (0, 1)
LEAF = ("x", 1, ())
LARGEST, MOST_MEMBERS = 6, 40


def node(bracket, rule, *items):
    """Each rule has colours of its own. An item is a type and a repeat."""
    return f"{bracket}{rule}", 1, tuple((name, *repeat) for name, repeat in items)


def check(rules):
    """Compare the counts of all sizes, and then the members of one size, with the brute force."""
    text, trees = judge.written(rules), judge.deriver(rules)
    try:
        species = ts.Species.from_grammar(text)
    except ts.InputError as error:
        name = str(error).partition("the type ")[2].partition(" derives no tree")[0]
        derived = judge.deriver(rules, name)
        assert not any(map(derived, range(1, LARGEST + 1))), text
        return
    sizes = range(1, LARGEST + 1)
    counts = [species.rooted_trees(size).cardinality for size in sizes]
    assert counts == [len(trees(size)) for size in sizes], text
    size = max((size for size in sizes if 0 < len(trees(size)) <= MOST_MEMBERS), default=1)
    family = species.rooted_trees(size)
    members = list(family)
    assert Counter(map(judge.nested, members)) == Counter(trees(size)), text
    assert family.tally("leaves") == Counter(map(judge.leaves, trees(size))), text
    assert family.mass == sum(Fraction(1, judge.automorphisms(t)) for t in trees(size)), text
    if members:
        rank = len(members) // 2
        assert (family[rank], family.index(members[rank])) == (members[rank], rank), text
        assert set(family.sample(2, seed=1, model="labeled")) <= set(members), text


def brackets(rules):
    choices = list(map("".join, product(judge.BRACKETS, repeat=rules)))
    return pytest.mark.parametrize("kinds", choices)


@brackets(2)
def test_one_rule(kinds):
    """Two nodes, or one node with two items; with and without a leaf."""
    first, second = kinds
    for one, other, leaves in product(judge.REPEATS, judge.REPEATS, ([], [LEAF])):
        check({"A": [*leaves, node(first, 1, ("A", one)), node(second, 2, ("A", other))]})
        if first == second != "c":
            for name in "A", LEAF:
                check({"A": [*leaves, node(first, 1, ("A", one), (name, other))]})


@brackets(2)
def test_two_rules(kinds):
    for one, other, last in product(judge.REPEATS, judge.REPEATS, "AB"):
        for leaves_of_a, leaves_of_b in product(([], [LEAF]), repeat=2):
            a, b = node(kinds[0], 1, ("B", one)), node(kinds[1], 2, (last, other))
            check({"A": [*leaves_of_a, a], "B": [*leaves_of_b, b]})


@brackets(3)
def test_three_rules(kinds, request):
    """A holds B, B holds C, and C holds any type. It has a leaf if it could not end otherwise."""
    is_thorough = request.config.getoption("--thorough")
    repeats = judge.REPEATS if is_thorough else (ONCE, STAR, PLUS, OPTIONAL)
    for chosen, last in product(product(repeats, repeat=3), "ABC"):
        a, b, c = map(node, kinds, (1, 2, 3), zip(("B", "C", last), chosen))
        ends = any(least == 0 for least, _ in chosen["ABC".index(last) :])
        check({"A": [a], "B": [b], "C": [c] if ends else [LEAF, c]})
