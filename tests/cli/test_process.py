"""The command as a real process: pipes, full disks and a memory cap."""

import os
import subprocess
import sys

import pytest

import treespecies as ts

COMMAND = [sys.executable, "-m", "treespecies"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and RLIMIT_AS")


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
