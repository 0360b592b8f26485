"""The command as a real process: pipes, full disks and a memory cap."""

import os
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import treespecies as ts

COMMAND = [sys.executable, "-m", "treespecies"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and RLIMIT_AS")


def test_no_typer_is_allowed_that_crashes_beside_a_new_click():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    [typer] = [one for one in map(Requirement, project["dependencies"]) if one.name == "typer"]
    assert list(typer.specifier.filter(["0.16.1", "0.17.5", "0.18.0"])) == ["0.18.0"]


@pytest.mark.parametrize("kind", ["trees", "rooted", "forests"])
def test_a_closed_pipe_is_a_quiet_stop(kind):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "list", "80", "--kind", kind], **pipes) as process:
        first = process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert ts.Forest(first.decode()).total_size >= 80


@linux_only
@pytest.mark.parametrize("line", ["count 6", "list 14", "list 6 -o /dev/full"])
def test_a_full_disk(line):
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [*COMMAND, *line.split()], stdout=full, stderr=subprocess.PIPE, env=buffered
        )
    assert (result.returncode, result.stderr) == (
        2,
        b"error: cannot write the output: No space left on device\n",
    )


@linux_only
@pytest.mark.parametrize(
    ("line", "way_out"),
    [
        ("count 1000000000", "smaller sizes"),
        ("list 5000", "count or sample"),
        ("info 999999999999;", "automorphism_count"),
        ("draw --size 30 -o a.svg", "a sample"),
        ("cumulants --sites 1000000 --particles 500000 --q 1/2", "--digits"),
        ("cumulants --sites 100000000000 --particles 5000000000 --digits 15", "fewer"),
        ("cumulants --sites 40 --particles 20 --method markov", "series"),
    ],
)
def test_refusals_under_a_memory_cap(line, way_out, tmp_path):
    capped = [
        "sh",
        "-c",
        'ulimit -v 2000000; OPENBLAS_NUM_THREADS=1 exec "$@"',
        "sh",
        *COMMAND,
        *line.split(),
    ]
    result = subprocess.run(capped, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 2
    assert "is limited to" in result.stderr
    assert way_out in result.stderr


def test_counting_imports_nothing_heavy():
    traced = [sys.executable, "-X", "importtime", *COMMAND[1:], "count", "6"]
    result = subprocess.run(traced, capture_output=True, text=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert (result.stdout, "typer" in imported) == ("12\n", True)
    assert not imported & {"networkx", "sympy", "flint", "numpy"}


def shell(script, folder, **variables):
    """Run a script in which "$@" is the command."""
    return subprocess.run(
        ["sh", "-c", script, "sh", *COMMAND],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )


@linux_only
def test_output_to_a_descriptor_keeps_the_log(tmp_path):
    script = """{ echo before; "$@" list 2 -o /dev/stdout; echo between; } > log
        "$@" list 1 -o /dev/fd/3 3>> log"""
    assert shell(script, tmp_path).returncode == 0
    assert (tmp_path / "log").read_text() == "before\n(1)1;\nbetween\n1;\n"


@linux_only
@pytest.mark.parametrize("line", ["list 12", "count 3000"])
def test_a_short_write_is_an_error(line, tmp_path):
    variables = {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    result = shell(f'ulimit -f 1; "$@" {line} > out', tmp_path, **variables)
    assert (result.returncode, result.stderr) == (
        2,
        "error: cannot write the output: File too large\n",
    )


@linux_only
def test_a_stopped_and_continued_pipe_loses_nothing():
    environment = os.environ | {"PYTHONUNBUFFERED": "1"}
    command = [*COMMAND, "list", "18", "--sizes", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        lines = 0
        while data := process.stdout.read(100_000):
            lines += data.count(b"\n")
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.002)
            process.send_signal(signal.SIGCONT)
    assert (process.returncode, lines) == (0, len(ts.trees(18, sizes=1)))


@linux_only
def test_closed_standard_streams(tmp_path):
    script = """"$@" list 2 -o a.nwk >&-; echo $?; "$@" count 2 >&-; echo $?
        "$@" convert '(a,b);' 2>&-"""
    result = shell(script, tmp_path)
    assert (result.stdout, (tmp_path / "a.nwk").read_text()) == ("0\n2\n(1,1)1;\n", "(1)1;\n")
    assert result.stderr == "error: cannot write the output: standard output is closed\n"


@linux_only
def test_termination_leaves_no_draft(tmp_path):
    (path := tmp_path / "a.nwk").write_text("precious")
    with subprocess.Popen([*COMMAND, "list", "40", "--format", "json", "-o", path]) as process:
        while process.poll() is None and len(list(tmp_path.iterdir())) == 1:
            time.sleep(0.01)
        process.terminate()
    assert process.returncode == -signal.SIGTERM
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]
