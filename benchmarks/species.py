"""Species and statistics: against gentreeg, and against kauri and tskit if installed."""

import importlib.util
import random
from collections import deque

from timing import against_gentreeg, command, job, race, row, within


def _race_if_installed(package, name, ours, peer_job, factor):
    if importlib.util.find_spec(package):
        race(name, ours, package, job(*peer_job, runs=1), factor)
    else:
        row(name, ours, f"{package} is not installed", "", f"{factor}x", None)


def species():
    against_gentreeg("list 26 --degrees :4", "-l -D4 26", 4, megabytes=300)
    against_gentreeg("list 26 --degrees 0,1,3:", "-l -i 26", 8)
    for options in ("--degrees :4", "--degrees 0,1,3:", "--colors 2"):
        within(f"`count 1000 {options}`", command(f"count 1000 {options}"), 2)
    within("100 uniform alkanes of size 1,000", job("species.sampled"), 5)
    for direction in ("rank", "unrank"):
        name = f"100 times {direction} an alkane of size 200"
        within(name, job("species.ranked", direction), 2)
    name, ours = "Rooted trees of order 9 in two colours", job("species.colored", "ours")
    _race_if_installed("kauri", name, ours, ("species.colored", "kauri"), 25)


def statistics():
    against_gentreeg("list 26 --sizes 1 --where diameter=8:9", "-l -Z8:9 26", 1)
    for size, name, seconds in (
        (100, "leaves", 3),
        (100, "matching_number", 3),
        (60, "diameter", 10),
    ):
        line = f"count {size} --sizes 1 --tally {name}"
        within(f"`{line}`", command(line), seconds)
    line = "count 100 --sizes 1 --where diameter=30"
    within(f"`{line}`", command(line), 2)
    within("100 times unrank one of those", job("species.selected"), 5)
    for task, name, factor in (
        ("count", "Count the multifurcating shapes with 50 leaves", 5),
        ("unrank", "Unrank one with 20 leaves, tables included", 100),
    ):
        ours = job("species.shapes", "ours", task)
        _race_if_installed("tskit", name, ours, ("species.shapes", "tskit", task), factor)
    within("Binary shapes with 1,000 leaves: count, sample, rank", job("species.binary"), 10)


# The jobs, which run in processes of their own.


def _species(**rule):
    import treespecies as ts

    return ts.Species(**rule)


def _ranks(family):
    pick = random.Random(1)
    return [pick.randrange(family.cardinality) for _ in range(100)]


def sampled():
    alkanes = _species(degrees=":4")
    return lambda: alkanes.trees(1000).sample(100, seed=1)


def ranked(direction):
    family = _species(degrees=":4").trees(200)
    members = [family[rank] for rank in _ranks(family)]
    if direction == "rank":
        return lambda: list(map(family.index, members))
    return lambda: [family[rank] for rank in _ranks(family)]


def selected():
    family = _species().trees(100).where(diameter=30)
    ranks = _ranks(family)
    return lambda: [family[rank] for rank in ranks]


def colored(who):
    if who == "ours":
        two = _species(colors=2)
        return lambda: deque(two.rooted_trees(9), maxlen=0)
    import kauri

    return lambda: deque(kauri.colored_trees_of_order(9, 2), maxlen=0)


def shapes(who, task):
    if who == "ours":
        rooted_trees = _species(children="0,2:").rooted_trees
        if task == "count":
            return lambda: rooted_trees(leaves=50).cardinality
        return lambda: rooted_trees(leaves=20)[10**8]
    from tskit import combinatorics

    if task == "count":
        return lambda: combinatorics.num_shapes(50)
    return lambda: combinatorics.RankTree.shape_unrank(20, 10**8)


def binary():
    family = _species(children="0,2").rooted_trees(leaves=1000)
    return lambda: family.index(family.sample(1, seed=1)[0])


GROUPS = {group.__name__: group for group in (species, statistics)}
