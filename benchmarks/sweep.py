"""Ask each question about each named measure, up a ladder of sizes, and find any that hangs.

A request must end or be refused within the deadline. Each runs in a new process. This prints a row
for each measure and question, and exits with status 1 if some request did neither.
"""

import argparse
import multiprocessing
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from invariants import family_for

import treespecies as ts
from treespecies import meter
from treespecies.rules.index import NAMED_INDICES
from treespecies.rules.invariants.catalog import INVARIANTS

SIZES = (12, 20, 30, 50, 80, 130, 200, 350, 600, 1000, 2000)
# "About two minutes" at the usual effort, and the time to start.
DEADLINE, SECONDS_TO_START = 150, 3


def where_and_sample(family, measure):
    """Select the value of a random member. The sample then needs the order of the selection."""
    [member] = family.sample(1, seed=1)
    value = NAMED_INDICES.get(measure, lambda tree: ts.statistics(tree)[measure])(member)
    return family.where(measure, value).sample(3, seed=1)


QUESTIONS = {
    "tally": lambda family, measure: family.tally(measure),
    "mean": lambda family, measure: family.mean(measure),
    "minimizing": lambda family, measure: family.minimizing(measure)[0],
    "maximum": lambda family, measure: family.maximum(measure),
    "where": where_and_sample,
}


class Outcome(NamedTuple):
    size: int
    verdict: str
    seconds: float


def ask(measure, question, size, effort, pipe):
    """Run in a new process, and send the verdict with its time."""
    invariant = INVARIANTS[measure]
    family = family_for(invariant, size // 2 if invariant.needs_root else size)
    start = time.perf_counter()
    try:
        # A chain of calls is several requests, and one meter holds them to the limit of one.
        with ts.effort(effort), meter.metered():
            QUESTIONS[question](family, measure)
        verdict = "ended"
    except ts.LimitError:
        verdict = "refused"
    except ts.InputError:
        verdict = "undefined"
    pipe.send((verdict, time.perf_counter() - start))


def outcome(measure, question, size, effort):
    context = multiprocessing.get_context("forkserver")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=ask, args=(measure, question, size, effort, sender))
    process.start()
    sender.close()
    deadline = DEADLINE * effort + SECONDS_TO_START
    try:
        return Outcome(size, *(receiver.recv() if receiver.poll(deadline) else ("HUNG", deadline)))
    except EOFError:
        return Outcome(size, "CRASHED", 0)
    finally:
        process.kill()
        process.join()


def ladder(measure, question, effort):
    """Print the row of one measure and question, and return its outcomes."""
    found = [outcome(measure, question, size, effort) for size in SIZES]
    ended, refused = ([o for o in found if o.verdict == v] for v in ("ended", "refused"))
    slowest = max(refused, key=lambda each: each.seconds, default=None)
    cells = [
        measure,
        question,
        f"{ended[-1].size}: {ended[-1].seconds:.1f} s" if ended else "",
        f"{slowest.size}: {slowest.seconds:.1f} s" if slowest else "",
        ", ".join(f"{each.size} {each.verdict}" for each in found if each.verdict.isupper()),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", help="by default all")
    parser.add_argument("--effort", type=float, default=1, help="scales the deadline too")
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    measures = given.measures or list(INVARIANTS)
    multiprocessing.set_forkserver_preload(["treespecies.families.species"])
    print(
        "| Measure | Question | Largest that ends | Slowest refusal | Neither |\n"
        + "|---" * 5
        + "|"
    )
    with ThreadPoolExecutor(given.jobs) as pool:
        rows = [pool.submit(ladder, m, q, given.effort) for m in measures for q in QUESTIONS]
    found = [each for row in rows for each in row.result()]
    refusals = [each.seconds for each in found if each.verdict == "refused"]
    failures = sum(each.verdict.isupper() for each in found)
    print(
        f"\n{len(found)} requests, {len(refusals)} refused, {failures} neither ended nor refused."
    )
    print(f"The longest took {max(each.seconds for each in found):.0f} s.")
    if refusals:
        print(f"The median refusal took {statistics.median(refusals):.1f} s.")
    raise SystemExit(bool(failures))


if __name__ == "__main__":
    main()
