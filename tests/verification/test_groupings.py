import pytest

import treespecies as ts
from treespecies.verification import groupings, published
from treespecies.verification.check import run_check


def failed():
    return [check.name for check in groupings.checks(5) if not run_check(check)]


def test_all_checks_pass():
    assert failed() == []


def test_a_wrong_term_fails(monkeypatch):
    monkeypatch.setattr(published, "ASYMMETRIC_COUNTS", (1, 1))
    assert failed() == ["Plane and asymmetric trees, by OEIS"]


def test_a_wrong_closed_form_fails(monkeypatch):
    monkeypatch.setattr(groupings, "_catalan", lambda n: 2**n)
    assert failed() == ["Ordered trees, by closed forms", "Plane trees, by a closed form"]


def test_a_missing_embedding_fails(monkeypatch):
    embeddings = ts.Tree.embeddings
    monkeypatch.setattr(ts.Tree, "embeddings", lambda tree: [next(embeddings(tree))])
    outcomes = ts.verify(families=ts.Species(ordered=True).trees(7))
    assert [o.name for o in outcomes if not o] == ["Members against the unordered trees"]


@pytest.mark.parametrize(
    ("family", "checks"),
    [
        (ts.Species("odd", ordered=True).trees(8), 7),
        (ts.Species(ordered=True, colors=2).trees(5).where(leaves=3), 7),
        (ts.Species(ordered=True, children="0,2:").rooted_trees(leaves=5), 7),
        (ts.Species(asymmetric=True, degrees=":3").trees(11), 7),
        (ts.Species(asymmetric=True).forests_of_size(10), 7),
        (ts.Species(ordered=True).rooted_trees(30)[10**9 : 10**9 + 20], 6),
        (ts.Species(ordered=True).trees(8)[3:], 6),
    ],
    ids=repr,
)
def test_families(family, checks):
    assert [outcome.passed for outcome in ts.verify(families=family)] == [True] * checks
