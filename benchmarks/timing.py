"""Measure a command or a job in a new process, and print it as a row of the table."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

JOBS = str(Path(__file__).with_name("jobs.py"))
COMMAND = [sys.executable, "-m", "treespecies"]


class Measure(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


def measure_once(command, times_itself, piped):
    start = time.perf_counter()
    output = subprocess.PIPE if times_itself or piped else subprocess.DEVNULL
    with subprocess.Popen(command, stdout=output) as process:
        printed = process.stdout.read() if times_itself else None
        if piped:
            subprocess.run(
                ["wc", "-l"], stdin=process.stdout, stdout=subprocess.DEVNULL, check=True
            )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, command))}")
    seconds = float(printed) if times_itself else time.perf_counter() - start
    return Measure(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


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
    # Asked of the command: a child's peak memory is never below that of this process.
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
