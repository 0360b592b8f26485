from fractions import Fraction

import pytest

import treespecies as ts
from treespecies.structures.bases import unordered
from treespecies.verification import published


def test_the_expectations_are_the_papers(paper):
    assert list(published.ROOTED_COUNTS) == paper["rooted_counts_from_1"]
    assert list(published.TREE_COUNTS) == paper["tree_counts_from_1"]
    assert list(published.FOREST_COUNTS) == paper["forest_counts_from_1"]


def test_the_whole_command_with_two_jobs(run):
    output = run("verify --size 12 --jobs 2").stdout
    assert "r <= 12, 3,173 trees" in output
    assert "25 of 25 checks passed" in output


def test_one_wrong_factor_fails_the_command(run, monkeypatch):
    right = unordered.symmetry_factor

    def wrong(skeleton, automorphisms, rooted):
        factor = right(skeleton, automorphisms, rooted)
        return -factor if factor == Fraction(40, 3) else factor

    monkeypatch.setattr(unordered, "symmetry_factor", wrong)
    output = run("verify --size 6", status=1).stdout
    for check in (
        "Table of symmetry factors: (1)5;",
        "Z_r(z) summed over trees: r = 6",
        "four routes agree: trees",
    ):
        assert check in output


def test_a_wrong_count_fails(monkeypatch):
    monkeypatch.setattr(published, "TREE_COUNTS", (1, 1, 3))
    failed = [outcome.name for outcome in ts.verify(3) if not outcome]
    assert failed == ["Trees, by enumeration", "Trees, by series"]


def test_bad_size():
    with pytest.raises(ValueError, match="at least 1"):
        ts.verify(0)
