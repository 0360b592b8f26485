"""A statistic of floats beside one that is tallied by rising bounds."""

import operator
from collections import Counter
from fractions import Fraction

import invariants
import pytest

import treespecies as ts
from treespecies.measures.tally import Tallier
from treespecies.planning import listed
from treespecies.rules.kinds import Kind
from treespecies.rules.statistic import fold_of

MASSES = {"C": 12.011, "N": 14.007, "O": 15.999}
FAMILY = ts.Species(colors={"C": ":4", "N": ":3", "O": ":2"}).trees(5)


def add(node, state):
    return state + MASSES[node.color]


WEIGHT = ts.Statistic(empty=0.0, merge=operator.add, close=add, value=add)


def check(name):
    counts, masses = Counter(), Counter()
    for tree in FAMILY:
        weight = sum(MASSES[color] for _, color in tree.nodes(data="color"))
        key = invariants.JUDGES[name](tree), round(weight, 6)
        counts[key] += 1
        masses[key] += Fraction(1, tree.automorphism_count)
    for found, expected in (
        (FAMILY.tally(name, WEIGHT), counts),
        (FAMILY.tally(name, WEIGHT, mass=True), masses),
        (FAMILY.distribution(name, WEIGHT), {k: Fraction(n, 258) for k, n in counts.items()}),
    ):
        rounded = [((value, round(weight, 6)), n) for (value, weight), n in found.items()]
        assert rounded == sorted(expected.items())


@pytest.mark.parametrize("name", ["max_degree", "diameter", "radius"])
def test_a_joint_tally_counts_each_member_once(name, monkeypatch):
    monkeypatch.setattr(listed, "each_batch", lambda *_: pytest.fail("the members were listed"))
    check(name)


def test_tallies_that_cannot_be_subtracted_are_not_used(monkeypatch):
    """If each bound rounds the floats in its own way, the members are listed instead."""
    counted = Tallier._counted

    def with_a_new_fold(self, problem, _folds, *others):
        return counted(self, problem, [fold_of(WEIGHT, Kind.TREES)], *others)

    monkeypatch.setattr(Tallier, "_counted", with_a_new_fold)
    check("max_degree")
