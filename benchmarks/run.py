"""Run each job beside its peer, and print a Markdown table of times, ratios and peak memory.

`python benchmarks/run.py [GROUP ...]` runs only the named groups. Every measurement is a new
process. A job runs three times, unless it is long, and the best time counts.
"""

import sys

import deviations
import grammars
import groupings
import growth
import indices
import invariants
import molecules
import reading
import species
import writing
from timing import against_gentreeg, command, count, job, measure, race, row, within


def listing():
    ours = against_gentreeg("list 25 --sizes 1", "-l 25", 5)
    rate, peak = count("list 25 --sizes 1") / ours.seconds, ours.megabytes
    for line in ("list 24", "list 21 --kind rooted", "list 21 --kind forests"):
        other, lines = command(line), count(line)
        share, peak = lines / other.seconds / rate, max(peak, other.megabytes)
        name = f"`{line}` ({lines:,} lines)"
        row(name, other, "the first row", f"{share:.2f} of its rate", "0.5", share >= 0.5)
    row("Peak memory of these lists", f"{peak:.0f} MB", "", "", "300 MB", peak < 300)


def objects():
    peer = "`nonisomorphic_trees`"
    race("`trees(18, sizes=1)` as objects", job("objects", "ours"), peer, job("objects", "nx"), 25)
    race("The same, reading all edges", job("edges", "ours"), peer, job("edges", "nx"), 1)


def sums():
    within("Z_16 summed over its trees", job("summed", 16), 2)
    within("Z_22 summed over its trees", job("summed", 22), 60)


def counting():
    within("`count 1000`", command("count 1000"), 1)
    within("`count 10000`", command("count 10000"), 30)
    ours, peer = command("count 6"), measure([sys.executable, "-c", "import networkx"])
    ratio = ours.seconds / peer.seconds
    row("`count 6`", ours, f"`import networkx`: {peer}", f"{ratio:.2f}x the time", "2x", ratio <= 2)


def canonical():
    ours, peer = (job("canonical", who, "random", 10**5) for who in ("ours", "nx"))
    race("Canonical form and P of two trees, 10^5 nodes", ours, "`tree_isomorphism`", peer, 4)
    for shape in ("random", "path", "star", "caterpillar"):
        small, large = (job("canonical", "ours", shape, nodes) for nodes in (10**5, 10**6))
        ratios = [after / before for before, after in zip(small, large)]
        scaling = "{:.1f}x the time, {:.1f}x the memory".format(*ratios)
        row(
            f"The same, 10^6 nodes, {shape}",
            large,
            f"10^5: {small}",
            scaling,
            "15x",
            max(ratios) <= 15,
        )


def sampling():
    ours, peer = job("sample", "ours"), job("sample", "nx")
    race("100 uniform trees of size 1,000", ours, "`random_unlabeled_tree`", peer, 3)
    for direction in ("rank", "unrank"):
        within(f"100 times {direction} at size 200", job("ranking", direction), 1)


def cumulants():
    within("Exact cumulants to order 10, L = 100", job("cumulants", 100, 10), 0.7)
    within("Exact cumulants to order 3, L = 1,000", job("cumulants", 1000, 3), 10)
    ours, peer = (job("cumulants", 14, 10, method) for method in ("series", "markov"))
    race("Exact cumulants to order 10, L = 14", ours, "the Markov route", peer, 1)
    small, large = (job("cumulants", sites, 10, "series", 15) for sites in (10**5, 10**6))
    ratio = large.seconds / small.seconds
    name, met = "Ten cumulants to 15 digits, L = 10^6", ratio <= 5 and large.seconds < 20
    row(name, large, f"10^5: {small}", f"{ratio:.1f}x the time", "20 s, 5x", met)


GROUPS = {
    group.__name__: group
    for group in (listing, objects, sums, counting, canonical, sampling, cumulants)
}
for module in (
    species,
    groupings,
    grammars,
    molecules,
    indices,
    invariants,
    growth,
    writing,
    reading,
    deviations,
):
    GROUPS |= module.GROUPS

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        raise SystemExit(f"no group {', '.join(unknown)}; there are {', '.join(GROUPS)}")
    print("| Job | treespecies | Peer | Ratio | Target | |\n|---|---|---|---|---|---|")
    for chosen in sys.argv[1:] or GROUPS:
        GROUPS[chosen]()
