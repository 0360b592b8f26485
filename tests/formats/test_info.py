"""Indices in the command info, against their definitions in networkx."""

import csv
import json
import re

import networkx as nx
import pytest

import treespecies as ts

TREES = list(ts.trees(6, sizes=1))
TEXT = "".join(f"{tree}\n" for tree in TREES)


def randic(tree):
    return sum((tree.degree(one) * tree.degree(other)) ** -0.5 for one, other in tree.edges)


@pytest.mark.parametrize(
    ("format", "parse"),
    [("json", json.loads), ("csv", lambda text: list(csv.DictReader(text.splitlines())))],
)
def test_a_row_for_each_tree(run, format, parse):
    line = f"info - --index wiener --index randic --statistics --format {format}"
    for row, tree in zip(parse(run(line, stdin=TEXT).stdout), TREES, strict=True):
        assert (row["newick"], int(row["diameter"])) == (str(tree), nx.diameter(tree))
        assert int(row["wiener"]) == nx.wiener_index(tree)
        assert float(row["randic"]) == pytest.approx(randic(tree))


def test_lines_and_a_table(run):
    assert run("info (,,); --index wiener").stdout.splitlines()[-1].split() == ["wiener", "9"]
    header, row = run(
        "info (,(,)); --kind rooted --index colless,sackin --format table"
    ).stdout.splitlines()
    assert (header.split()[3:], row.split()[3:]) == (["colless", "sackin"], ["1", "5"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("(,); --index weiner", "one of abc, .*not 'weiner'"),
        ("(,,); --kind rooted --index colless", "colless"),
        ("(,); --index sackin --format csv", "root"),
        ("(,); --index wiener --format newick", "table, csv or json"),
    ],
)
def test_one_line_for_bad_input(run, arguments, message):
    result = run(f"info {arguments}", status=2)
    assert (result.stdout, result.stderr.count("\n")) == ("", 1)
    assert re.search(message, result.stderr)
