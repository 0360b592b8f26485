"""The examples of the README and the manual run, and their tables match the code."""

import doctest
import importlib
import io
import os
import re
import shlex
import subprocess
import sys
import tokenize
from fractions import Fraction
from pathlib import Path

import pytest

from treespecies import asep, limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Scripts import this `print`, which keeps the output of each of their lines in a file of its own.
RECORDER = """
import builtins
import sys

def print(*values, **options):
    with open(f"line-{sys._getframe(1).f_lineno}.txt", "a", encoding="utf-8") as file:
        builtins.print(*values, **options | {"file": file})
"""


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pages_with("pycon")
def test_sessions(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(test).failed == 0


def is_true_of(comment, output):
    """A comment on a `print` line is that line's output, and a comma and words may follow it.

    Only a comment that is nothing but two or more words in lower case promises no output.
    """
    result = re.escape(" ".join(output.split()))
    return re.fullmatch(rf"{result}(, [a-z].*)?|[a-z]+( [a-z]+)+", comment)


def false_comments(script, folder):
    """Run a script and the tests in it. Return its false comments, each with the true output."""
    calls = "".join(f"{name}()\n" for name in re.findall(r"^def (test_\w+)", script, re.M))
    source = f"from recorder import print\n{script}{calls}"
    (folder / "recorder.py").write_text(RECORDER)
    (folder / "example.py").write_text(source, "utf-8")
    for record in folder.glob("line-*.txt"):
        record.unlink()
    subprocess.run([sys.executable, "example.py"], cwd=folder, check=True)
    found = []
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        line, column = token.start
        if token.type == tokenize.COMMENT and re.search(r"\bprint\(", token.line[:column]):
            record = folder / f"line-{line}.txt"
            output = record.read_text("utf-8").strip() if record.exists() else ""
            comment = token.string.removeprefix("#").strip()
            if not is_true_of(comment, output):
                found.append((comment, output))
    return found


@pages_with("python")
def test_scripts(page, tmp_path):
    for script in blocks(page, "python"):
        assert false_comments(script, tmp_path) == []


def test_false_comments_are_noticed(tmp_path):
    script = """
print({3: 1})  # {3: 1}
print({3: 1})  # {3: 2}
print(12)  # 12, a dozen
print(12)  # 1, a part of it
print(1)  # 12
print(1)  # 1, 2
print(1 > 2)  # True
print("#")  # a plain remark
"""
    noticed = [comment for comment, _ in false_comments(script, tmp_path)]
    assert noticed == ["{3: 2}", "1, a part of it", "12", "1, 2", "True"]


@pages_with("console")
def test_commands(page, tmp_path, run):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    for entry in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, expected = entry.split("\n", 1)
        if "|" in command or page.name == "README.md":
            printed = subprocess.check_output(
                command, shell=True, cwd=tmp_path, env=environment, text=True
            )
        else:
            # A new process for each would spend most of its time on imports.
            program, *arguments = shlex.split(command)
            assert program == "treespecies"
            printed = run(*arguments).stdout
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_links_lead_somewhere():
    for page in PAGES:
        prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))
        for target in re.findall(r"\]\((?!https:)([^)]+)\)", prose):
            assert (page.parent / target.partition("#")[0]).exists(), (page, target)


def test_the_page_of_limits_is_complete():
    page = (ROOT / "docs/limits.md").read_text().lower()
    package = Path(limits.__file__).parent
    for path in package.rglob("limits.py"):
        name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        for limit in vars(importlib.import_module(name)).values():
            if isinstance(limit, limits.Limit):
                row = f"| {limit.subject.lower().rstrip(',')} | {limit.most:,} |"
                assert row in page
                assert (f"{row} yes |" in page) == limit.scales


def test_the_map_of_the_paper_names_real_tests():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py"))
    for name in re.findall(r"`(test_\w+)`", (ROOT / "docs/paper.md").read_text()):
        assert f"def {name}(" in sources


def test_the_table_of_the_conjecture():
    page = (ROOT / "docs/cumulants.md").read_text()
    for order in range(3, 11):
        slope, phi = asep.small_phi_slope(order), Fraction(1, 10)
        ratio = float(asep.crossover(order, phi) / phi ** (order - 1) / slope)
        assert f"| {order} | {slope} | {ratio:.7f} |" in page
