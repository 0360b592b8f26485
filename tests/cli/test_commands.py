import csv
import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import treespecies as ts
from treespecies import asep

RING = "cumulants --sites 6 --particles 3 --q 1/3"


def test_version_and_help(run):
    assert run("--version").stdout == f"treespecies {ts.__version__}\n"
    for command in ("list", "count", "sample", "info", "convert", "draw", "verify", "cumulants"):
        assert f"treespecies {command} " in run(f"{command} --help").stdout.split("Example")[1]


@pytest.mark.parametrize(
    ("options", "family"),
    [
        ("6", ts.trees(6)),
        ("5 --kind rooted --sizes any", ts.rooted_trees(5, "any")),
        ("4 --kind forests --sizes 1,3", ts.forests(4, {1, 3})),
        ("5 --kind forests-of-size --sizes 1", ts.forests_of_size(5, 1)),
        ("9 --part 3/8", ts.trees(9).part(3, 8)),
    ],
)
def test_list_count_and_sample(run, options, family):
    assert run(f"list {options}").stdout.splitlines() == list(map(str, family))
    assert run(f"count {options}").stdout == f"{len(family)}\n"
    assert run(f"sample {options} -n 3 --seed 1").stdout.splitlines() == list(
        map(str, family.sample(3, 1))
    )


def test_info(run):
    lines = run("info ((1)3)1").stdout.splitlines()
    assert [line.split()[-1] for line in lines] == ["(1,1)3;", "5", "3", "2", "2", "-4"]
    assert "S_f  1/3" in run("info", "(1)1; (1)1;").stdout
    assert "needs odd sizes" in run("info (1)2").stdout
    assert run("info - --format csv", stdin="3;\n").stdout.endswith('"3;",-18,1\n')


def test_convert_and_notes(run):
    run("list 7 --sizes 1 -o trees.s6")
    assert run("convert trees.s6 --format newick").stdout == run("list 7 --sizes 1").stdout
    result = run("convert - --format levels", stdin="(a:1,b:2);\n(a,b);")
    assert (result.stdout, result.stderr.count("note: ")) == ("1 2 2\n1 2 2\n", 1)


def test_draw(run):
    run("draw --size 6 -o g6.svg")
    run("draw (1,1)3 --theta --seed 2 --standalone -o theta.tex")
    assert Path("g6.svg").read_text() == ts.to_svg(ts.trees(6))
    assert Path("theta.tex").read_text().count("$i_{4}$") == 2


def test_cumulants_in_every_format(run):
    assert "4158/1625" in run(RING).stdout
    assert (
        run(f"{RING} --order 2 --format csv --method markov").stdout
        == "order,cumulant\n1,6/5\n2,4158/1625\n"
    )
    assert json.loads(run(f"{RING} --format json --digits 5").stdout)["cumulants"]["2"] == "2.5588"
    assert r"2 & $\frac{4158}{1625}$" in run(f"{RING} --format latex").stdout
    assert "E_1 = 9*(1 - x)/5" in run(RING.replace("1/3", "x")).stdout.replace(
        "-9*(x - 1)", "9*(1 - x)"
    )
    assert run("cumulants --formula --order 3").stdout == f"{asep.forest_formula(3)}\n"
    run(f"{RING} --plot deviation -o g.pdf")
    assert Path("g.pdf").read_bytes().startswith(b"%PDF")


def test_long_fractions(run):
    request = "cumulants --sites 400 --particles 200 --q 1/2 --order 3"
    assert max(map(len, run(request).stdout.splitlines())) <= 80
    *_, (_, text) = csv.reader(run(f"{request} --format csv").stdout.splitlines())
    numerator, denominator = (int(Decimal(part)) for part in text.split("/"))
    assert len(text) > 2 * 4300
    assert Fraction(numerator, denominator) == asep.Ring(400, 200, 1, "1/2").cumulants(3)[3]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("count -1", "at least 0"),
        ("list 6 --sizes even", "odd, any"),
        ("list 6 --part 8/8", "0 to 7"),
        ("list 6 --part half", "like 3/8"),
        ("list 6 --format sparse6", "cannot hold sizes"),
        ("list 6 -o missing/a.nwk", "folder missing does not exist"),
        ("list 6 -o a.docx", "does not tell the format"),
        ("sample 0", "empty"),
        ("info (1,x)3;", "column 4"),
        ("info missing.nwk", "missing.nwk: No such file"),
        ("info .", "directory"),
        ("convert [note]", "holds no tree"),
        ("draw -o a.svg", "either a tree or file"),
        ("cumulants", "which ring"),
        (f"{RING} --p 0,5", "decimal point"),
        (f"{RING} --method guess", "series, trees"),
        (f"{RING} --plot regimes", "needs a file"),
    ],
)
def test_bad_input(run, line, message):
    result = run(line, status=2)
    assert message in result.stderr
    assert (result.stdout, result.stderr.count("\n")) == ("", 1)


def test_an_argument_of_several_lines_is_text(run):
    assert run("convert", "ant bee\nbee fly").stdout == "(1,1)1;\n"
