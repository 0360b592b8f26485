"""What the command does only for a person at a terminal."""

import os
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty")


def on_a_terminal(stream, *arguments):
    """What the command writes to one of its streams, if only that one is a terminal."""
    reader, terminal = pty.openpty()
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, stream: terminal}
    subprocess.run([sys.executable, "-m", "treespecies", *arguments], check=True, **streams)
    os.write(terminal, b"end")
    text = b""
    while not text.endswith(b"end"):
        text += os.read(reader, 1000)
    os.close(reader)
    os.close(terminal)
    return text.decode().removesuffix("end").replace("\r", "")


def test_a_count_says_what_it_leaves_out(run):
    assert "these are the paper's trees" in on_a_terminal("stderr", "count", "10")
    assert "rings are left out" in on_a_terminal("stderr", "count", "--formula", "C6H6")
    assert "rings" not in on_a_terminal("stderr", "count", "--formula", "C6H14")
    assert run("count 10").stderr == run("count --formula C6H6").stderr == ""


def test_terms_and_smiles_are_the_default(run, tmp_path):
    grammar, formula = ("3", "--grammar", "E = x | add(E, E)"), ("--formula", "C4H10")
    assert on_a_terminal("stdout", "list", *grammar) == "add(x,x)\n"
    assert on_a_terminal("stdout", "sample", *grammar) == "add(x,x)\n"
    assert on_a_terminal("stdout", "list", *formula) == "CC(C)C\nCCCC\n"
    newick = run("list", *formula).stdout
    assert newick.startswith("(1[&C]")
    assert on_a_terminal("stdout", "list", *formula, "--format", "newick") == newick
    on_a_terminal("stdout", "list", *formula, "-o", "file.txt")
    assert (tmp_path / "file.txt").read_text() == newick
