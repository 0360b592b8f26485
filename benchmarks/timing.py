"""Measure a command or a job in a new process, and print it as a row of the table."""

import os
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


def measure_once(command, times_itself):
    start = time.perf_counter()
    output = subprocess.PIPE if times_itself else subprocess.DEVNULL
    with subprocess.Popen(command, stdout=output) as process:
        printed = process.stdout.read() if times_itself else None
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    seconds = float(printed) if times_itself else time.perf_counter() - start
    return Measure(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def measure(command, times_itself=False):
    return min(measure_once(command, times_itself) for _ in range(3))


def job(*arguments):
    return measure([sys.executable, JOBS, *map(str, arguments)], times_itself=True)


def command(line):
    return measure([*COMMAND, *line.split()])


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
