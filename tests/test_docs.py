"""The examples of the README and the manual run, and their tables match the code."""

import doctest
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from treespecies import asep, limits
from treespecies.asep import limits as asep_limits
from treespecies.drawing import limits as drawing_limits
from treespecies.formats import limits as formats_limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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


@pages_with("python")
def test_scripts(page, tmp_path):
    for script in blocks(page, "python"):
        calls = "".join(f"{name}()\n" for name in re.findall(r"^def (test_\w+)", script, re.M))
        (tmp_path / "example.py").write_text(script + calls)
        printed = subprocess.check_output([sys.executable, "example.py"], cwd=tmp_path, text=True)
        for promised in re.findall(r"^print.*# ([-\d/ ]+)", script, re.M):
            assert promised in printed.splitlines()


@pages_with("console")
def test_commands(page, tmp_path):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    for entry in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, expected = entry.split("\n", 1)
        printed = subprocess.check_output(
            command, shell=True, cwd=tmp_path, env=environment, text=True
        )
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text("utf-8")):
            assert (page.parent / target.partition("#")[0]).exists(), (page, target)


def test_the_page_of_limits_is_complete():
    page = (ROOT / "docs/limits.md").read_text().lower()
    modules = limits, asep_limits, drawing_limits, formats_limits
    for limit in (value for module in modules for value in vars(module).values()):
        if isinstance(limit, limits.Limit):
            assert f"| {limit.subject.lower().rstrip(',')} | {limit.most:,} |" in page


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
