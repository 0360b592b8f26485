"""Measure a command or a job in a new process, and print it as a row of the table."""

import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

JOBS = str(Path(__file__).with_name("jobs.py"))
COMMAND = [sys.executable, "-m", "treespecies"]


class Measure(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


@cache
def gnu_time():
    """The path of GNU time, which starts every command and reports its peak memory.

    A process starts as a copy of its parent, and that copy counts towards its peak. If Python were
    the parent, every small program would seem to be as large as Python. GNU time takes about 1 MB.
    """
    for path in filter(None, map(shutil.which, ["gtime", "time"])):
        if b"GNU" in subprocess.run([path, "--version"], capture_output=True).stdout:
            return path
    raise SystemExit("the benchmarks need GNU time: apt install time, or brew install gnu-time")


def measure_once(command, times_itself, piped):
    output = subprocess.PIPE if times_itself or piped else subprocess.DEVNULL
    with tempfile.NamedTemporaryFile("r") as report:
        watched = [gnu_time(), "--format=%M", f"--output={report.name}", *command]
        start = time.perf_counter()
        with subprocess.Popen(watched, stdout=output) as process:
            printed = process.stdout.read() if times_itself else None
            if piped:
                subprocess.run(
                    ["wc", "-l"], stdin=process.stdout, stdout=subprocess.DEVNULL, check=True
                )
        elapsed = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"failed: {' '.join(map(str, command))}")
        kilobytes = int(report.read())
    return Measure(float(printed) if times_itself else elapsed, kilobytes / 1024)


def measure(command, times_itself=False, piped=False, runs=3):
    return min(measure_once(command, times_itself, piped) for _ in range(runs))


def alternately(*commands, piped=False):
    """The best of each command. They take turns, since the speed of a shared machine drifts."""
    rounds = [[measure_once(line, False, piped) for line in commands] for _ in range(3)]
    return [min(column) for column in zip(*rounds)]


def job(*arguments, runs=3):
    return measure([sys.executable, JOBS, *map(str, arguments)], times_itself=True, runs=runs)


def command(line, piped=False):
    return measure([*COMMAND, *line.split()], piped=piped)


def written(command):
    """The bytes that a command writes."""
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        return int(subprocess.check_output(["wc", "-c"], stdin=process.stdout))


def nauty(program):
    return shutil.which(f"nauty-{program}") or shutil.which(program)


def gentreeg(options):
    return (path := nauty("gentreeg")) and measure([path, "-q", *options.split()])


def count(line):
    return int(subprocess.check_output([*COMMAND, *line.replace("list", "count").split()]))


def row(name, ours, peer, ratio, target, met):
    verdict = "skipped" if met is None else "met" if met else "MISSED"
    print(f"| {name} | {ours} | {peer} | {ratio} | {target} | {verdict} |", flush=True)


def race(name, ours, peer_name, peer, factor):
    ratio = peer.seconds / ours.seconds
    row(name, ours, f"{peer_name}: {peer}", f"{ratio:.3g}x as fast", f"{factor}x", ratio >= factor)


def within(name, ours, seconds):
    row(name, ours, "", "", f"{seconds} s", ours.seconds < seconds)


def against_gentreeg(line, options, factor, piped=False, megabytes=None):
    name = f"`{line}`{' into a pipe' * piped}"
    target = f"{factor}x" + (f", {megabytes} MB" if megabytes else "")
    if path := nauty("gentreeg"):
        lines = [*COMMAND, *line.split()], [path, "-q", *options.split()]
        ours, peer = alternately(*lines, piped=piped)
        ratio = peer.seconds / ours.seconds
        met = ratio >= factor and ours.megabytes < (megabytes or float("inf"))
        row(name, ours, f"`gentreeg {options}`: {peer}", f"{ratio:.3g}x as fast", target, met)
    else:
        row(name, ours := command(line, piped), "gentreeg is not installed", "", target, None)
    return ours
