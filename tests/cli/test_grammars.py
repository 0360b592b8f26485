"""The option --grammar, and the kind rooted-forests."""

from pathlib import Path

import pytest
from grammars import EXPRESSIONS

SUMS = "E=x|add{E,E}|sub(E,E)"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_grammar_in_a_file(run, encoding):
    Path("a=b.txt").write_text(EXPRESSIONS, encoding, newline="\r\n")
    assert run("count 30 --grammar a=b.txt").stdout == "793781975716328371\n"


def test_every_command_takes_a_grammar(run):
    assert run(f"list 3 --grammar {SUMS}").stdout == "add{x,x}\nsub(x,x)\n"
    assert run(f"count 1:3 --leaves --grammar {SUMS}").stdout == "1 1\n2 2\n3 6\n"
    assert run(f"count 5 --mass --grammar {SUMS}").stdout == "9/2\n"
    assert run(f"series 4 --grammar {SUMS}").stdout == "x + 2*x**3 + O(x**4)\n"
    assert run(f"list 7 --grammar {SUMS} --minimizing sackin --part 0/7").stdout == (
        "add{add{x,x},add{x,x}}\n"
    )
    drawn = run(f"sample 9 -n 3 --seed 1 --grammar {SUMS}").stdout
    assert run("convert -", stdin=drawn).stdout == drawn
    assert "checks passed" in run(f"verify --size 7 --grammar {SUMS}").stdout
    run(f"draw --size 5 --grammar {SUMS} -o sums.svg")
    assert all(word in Path("sums.svg").read_text() for word in ("add", "sub", "in this order"))


def test_info_on_a_term(run):
    lines = run("info ring<a,b,a,b>").stdout.splitlines()
    assert lines[0].split() == ["mixed", "tree", "ring<a,b,a,b>"]
    assert "automorphisms P      2" in lines
    table = run("info f(a,b) --index wiener --format csv").stdout
    assert table == 'term,S,P,wiener\n"f(a,b)",,1,4\n'


def test_rooted_forests(run):
    listed = run("list 3 --kind rooted-forests --children :1").stdout
    assert listed == "1; 1; 1;\n1; (1)1;\n((1)1)1;\n"
    assert run("convert - --kind rooted-forests", stdin=listed).stdout == listed
    assert "rooted forest" in run("info - --kind rooted-forests", stdin=listed).stdout
    run("draw - --kind rooted-forests --caption height -o forests.svg", stdin=listed)
    assert "height = 2" in Path("forests.svg").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"count 5 --grammar {SUMS} --degrees :3", "leave out --degrees"),
        (f"count 5 --grammar {SUMS} --kind trees", "describes rooted trees"),
        (f"growth --grammar {SUMS}", "not found for a grammar"),
        (f"list 5 --grammar {SUMS} --format newick", "use term"),
        ("count 5 --grammar missing.txt", "there is no file"),
        ("count 5 --grammar bad.txt", "bad.txt: line 2, column 7: the type V"),
        ("draw f(x,y) --theta -o a.svg", "leave out --theta"),
        ("count 5 --grammar .", "directory"),
    ],
)
def test_errors(run, line, message):
    Path("bad.txt").write_text("T = x\nU = f(V)\n")
    assert message in run(line, status=2).output
