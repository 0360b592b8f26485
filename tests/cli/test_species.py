import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import treespecies as ts

ALKANES, ORDINARY = ts.Species(degrees=":4"), ts.Species()


@pytest.mark.parametrize(
    ("options", "family"),
    [
        ("8 --degrees :4", ALKANES.trees(8)),
        ("7 --degrees :2 --sizes odd", ts.Species("odd", ":2").trees(7)),
        ("3 --colors 2 --kind forests", ts.Species(colors=2).forests(3)),
        ("4 --colors f,g --kind rooted", ts.Species(colors=["f", "g"]).rooted_trees(4)),
        ("4 --colors C=:4,O=1,2", ts.Species(colors={"C": ":4", "O": [1, 2]}).trees(4)),
        ("6 --leaves --kind rooted --children 0,2", ts.Species(children="0,2").rooted_trees(11)),
        ("9 --where diameter=3:4 --where leaves=4", ts.trees(9).where(diameter=[3, 4], leaves=4)),
        ("6 --sizes 1 --where degree-sequence=1,1,1,2,2,3", ORDINARY.trees(6).where(leaves=3)),
        (
            "4 --colors C,O --where color_counts=O=1",
            ts.Species(colors="C O").trees(4).where(color_counts={"O": 1}),
        ),
    ],
)
def test_list_count_and_sample(run, options, family):
    lines = list(map(str, family))
    assert run(f"list {options}").stdout.splitlines() == lines
    assert run(f"count {options}").stdout == f"{len(family)}\n"
    assert run(f"count {options} --mass").stdout == f"{family.mass}\n"
    assert set(run(f"sample {options} -n 5").stdout.splitlines()) <= set(lines)


@pytest.mark.parametrize("options", ["--degrees :3", "--where leaves=:3 --kind forests"])
def test_a_range_of_sizes(run, options):
    whole = "".join(run(f"list {size} {options}").stdout for size in range(8))
    assert run(f"list :7 {options}").stdout == whole
    assert "".join(run(f"list 0:7 {options} --part {i}/3").stdout for i in range(3)) == whole
    counts = [f"{size} {run(f'count {size} {options}').stdout}" for size in range(2, 9)]
    assert run(f"count 2:8 {options}").stdout == "".join(counts)


def test_tallies(run):
    request = "count 7 --sizes 1 --tally diameter"
    expected = ORDINARY.trees(7).tally("diameter")
    rows = [["diameter", "count"], *([str(d), str(n)] for d, n in expected.items())]
    assert [line.split() for line in run(request).stdout.splitlines()] == rows
    run(f"{request} -o a.csv")
    assert list(csv.reader(Path("a.csv").read_text().splitlines())) == rows
    joint = run("count 2:3 --colors 2 --tally color_counts,leaves --mass --format json").stdout
    assert json.loads(joint)[0] == {
        "size": 2,
        "color_counts": {"0": 1, "1": 1},
        "leaves": 2,
        "mass": "1",
    }
    run(f"{request} -o a.svg")
    assert Path("a.svg").read_text().count("fill: #0072b2") == len(expected)


def test_captions_name_statistics(run):
    run("draw --size 5 --degrees :4 --caption max_degree --caption P -o a.svg")
    families = [ALKANES.trees(5)[:1], ALKANES.trees(5)[1:]]
    assert Path("a.svg").read_text() == ts.to_svg(families, captions=["max_degree", "P"])
    assert all(text in Path("a.svg").read_text() for text in ("max degree = 4", " = 24"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("count 3: --sizes 1", "needs an end"),
        ("count ten", "whole numbers"),
        ("count 1:99999", "limited to 20,000"),
        ("list 1:2500", "count or sample"),
        ("count 5 --children 0,2", "--kind rooted"),
        ("count 5 --leaves --sizes 1", "--degrees 0,1,3:"),
        ("count 5 --where diameter", "like diameter=5:6"),
        ("count 5 --where diameter<=4", "leaves=:4"),
        ("list 8 --format sparse6", "--sizes 1"),
        ("cumulants -L 4 -n 2 -o a.png", "add --plot"),
        ("count 5 --tally girth", "no statistic"),
        ("count 5 --tally leaves --format newick", "table, csv or json"),
        ("count 5 -o a.png", "needs --tally"),
        ("draw 1; --degrees :4 -o a.svg", "needs --size"),
        ("draw --size 4 --caption height -o a.svg", "no caption 'height'"),
        ("verify --size 40 --degrees :4", "members to verify"),
    ],
)
def test_bad_input(run, line, message):
    result = run(line, status=2)
    assert message in result.stderr
    assert (result.stdout, result.stderr.count("\n")) == ("", 1)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
@pytest.mark.parametrize(
    ("options", "printed", "notes"), [([], b"304", 1), (["--sizes", "1"], b"106", 0)]
)
def test_a_terminal_hears_of_the_odd_sizes(options, printed, notes):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "treespecies", "count", "10", *options]
    assert subprocess.check_output(command, stderr=terminal).strip() == printed
    os.write(terminal, b"end")
    assert os.read(screen, 999).count(b"--sizes 1 gives ordinary trees") == notes
    os.close(screen)
    os.close(terminal)


def test_info_adds_statistics(run):
    lines = run("info (C,O)C; --labels colors --statistics").stdout.splitlines()
    assert {"diameter             2", "color counts         C=2 O=1"} <= set(lines)
    [row] = csv.DictReader(
        run("info (,,); --kind rooted --statistics --format csv").stdout.splitlines()
    )
    assert (row["P"], row["height"], row["degree_sequence"]) == ("6", "1", "3,1,1,1")


def test_the_formula_as_diagrams(run):
    run("cumulants --formula --order 4 -o e4.svg")
    run("cumulants --formula --order 4 --format latex -o e4.tex")
    assert Path("e4.svg").read_text() == ts.to_svg(ts.asep.forest_formula(4))
    assert Path("e4.tex").read_text() == f"{ts.asep.forest_formula(4).latex()}\n"
