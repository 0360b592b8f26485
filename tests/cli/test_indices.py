import csv
import io
import json
from fractions import Fraction

import flint
import networkx as nx
import pytest

import treespecies as ts

ORDINARY = ts.Species()
SHAPES = "6 --leaves --kind rooted --children 0,2"


def test_the_best_trees(run):
    assert run("list 9 --sizes 1 --maximizing wiener").stdout == f"{ts.Tree(nx.path_graph(9))}\n"
    assert run(f"count {SHAPES} --minimizing Colless").stdout == "2\n"
    assert run("count 6:7 --asymmetric --minimizing abc").stdout == "6 0\n7 1\n"
    assert run("sample 9 --sizes 1 --minimizing diameter").stdout == f"{ORDINARY.trees(9)[0]}\n"
    assert run("count 10 --sizes 1 --minimizing leaves --minimizing diameter").stdout == "1\n"
    assert run("list 6 --sizes 1 --maximizing leaves,diameter").stdout == "(1,1,1,1,1)1;\n"
    run("draw --size 8 --degrees :4 --minimizing abc --caption abc --caption wiener -o best.svg")


def test_an_index_on_composite_trees_gets_a_note(run):
    for line in ("list 8 --minimizing wiener", "count 8 --index abc", "count 8 --where wiener=9"):
        assert "--sizes 1 gives ordinary trees" in run(line).stderr
        assert not run(f"{line} --sizes 1").stderr


def test_means_and_variances(run):
    printed = run("count 7:8 --sizes 1 --index wiener --index randic --format csv").stdout
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert [(row["size"], row["index"]) for row in rows[:2]] == [("7", "wiener"), ("7", "randic")]
    values = [int(nx.wiener_index(tree)) for tree in ORDINARY.trees(7)]
    mean = Fraction(sum(values), 11)
    assert Fraction(rows[0]["mean"]) == mean
    assert Fraction(rows[0]["variance"]) == sum((value - mean) ** 2 for value in values) / 11


def test_a_distribution_under_a_model(run, tmp_path):
    result = run(f"count {SHAPES} --tally cherries --model yule --format json")
    chances = {row["cherries"]: Fraction(row["probability"]) for row in json.loads(result.stdout)}
    assert chances == {1: Fraction(2, 15), 2: Fraction(11, 15), 3: Fraction(2, 15)}
    assert "mean 2, variance 0.266667" in result.stderr
    for line in ("9 --sizes 1 --tally abc --model labeled", "14 --sizes 1 --tally sombor"):
        run(f"count {line} -o chart.svg")
        assert line.split()[4] in (tmp_path / "chart.svg").read_text()


def test_a_printed_value_selects_its_trees(run):
    for line in run("count 9 --sizes 1 --tally randic").stdout.splitlines()[1::5]:
        value, count = line.split()
        assert run(f"count 9 --sizes 1 --where randic={value}").stdout == f"{count}\n"


def test_samples(run):
    shapes = ts.Species(children={0, 2}).rooted_trees(leaves=6)
    expected = shapes.sample(5, 1, model="yule")
    assert run(f"sample {SHAPES} -n 5 --seed 1 --model yule").stdout.split() == list(
        map(str, expected)
    )
    assert "--no-exact" in run("sample 20001 --sizes 1", status=2).stderr
    assert len(ts.Tree(run("sample 20001 --sizes 1 --no-exact").stdout)) == 20001


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("list 6 --minimizing abc --maximizing abc", "not both"),
        ("list 6 --minimizing girth", "no statistic 'girth'"),
        ("count 5 --asymmetric --minimizing abc", "is empty"),
        ("count 6 --model yule", "goes with --tally or --index"),
        ("count 6 --index wiener --tally leaves", "leave out --tally"),
        ("count 6 --index wiener -o chart.png", "a bar chart needs"),
        ("count 6 --tally wiener --model yule", "--children 0,2"),
        ("count 6 --kind rooted --sizes 1 --tally colless", "--children 0,2"),
        ("sample 6 --kind forests --no-exact", "not forests"),
        ("series 6 --minimizing abc", "--minimizing"),
    ],
)
def test_bad_requests(run, line, message):
    assert message in run(line, status=2).stderr


def test_a_typed_tree_is_drawn_in_its_order(run, tmp_path):
    run("draw", "((1)1,1)1", "--ordered", "--kind", "rooted", "-o", "ordered.svg")
    assert (tmp_path / "ordered.svg").read_text() == ts.to_svg(ts.OrderedTree("((1)1,1)1"))


def test_new_sorts_of_value(run, tmp_path):
    """Fractions and very long integers are written in full, in every form of output."""
    rows = json.loads(run("count 4 --sizes 1 --tally harmonic,hosoya --format json").stdout)
    assert [(row["harmonic"], row["hosoya"]) for row in rows] == [("3/2", 4), ("11/6", 5)]
    (tmp_path / "star.nwk").write_text(f"({','.join('1' * 15_000)})1;")
    for format in ("json", "csv"):
        printed = run(f"info star.nwk --index merrifield-simmons --format {format}").stdout
        assert str(flint.fmpz(2) ** 15_000 + 1) in printed
    run(f"count {SHAPES} --tally b1 --model yule -o b1.png")
    run("draw --size 9 --sizes 1 --minimizing hosoya --caption hyper-wiener,balaban -o star.svg")
    assert "hyper wiener" in (tmp_path / "star.svg").read_text()
