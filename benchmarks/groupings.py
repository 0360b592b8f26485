"""Ordered, plane and asymmetric trees: beside rooted trees, and beside Sage if it is installed."""

import importlib.util
import random
from collections import deque

from timing import COMMAND, alternately, command, count, job, race, row, within

_ROOTED = "list 21 --sizes 1 --kind rooted"
_FAMILIES = {
    "ordered": "--ordered --kind rooted",
    "plane": "--ordered",
    "asymmetric": "--asymmetric",
}


def groupings():
    for name, size, factor in (("ordered", 17, 2), ("plane", 20, 5), ("asymmetric", 30, 5)):
        line = f"list {size} {_FAMILIES[name]}"
        ours, rooted = alternately(*([*COMMAND, *each.split()] for each in (line, _ROOTED)))
        ratio = ours.seconds / count(line) / (rooted.seconds / count(_ROOTED))
        row(
            f"`{line}` ({count(line):,} lines)",
            ours,
            f"`{_ROOTED}`: {rooted}",
            f"{ratio:.2f}x the time a tree",
            f"{factor}x, 300 MB",
            ratio <= factor and ours.megabytes < 300,
        )
    name, ours = "The ordered trees of 11 nodes as objects", job("groupings.objects", "ours")
    if importlib.util.find_spec("sage"):
        race(name, ours, "Sage's `OrderedTrees`", job("groupings.objects", "sage"), 100)
    else:
        row(name, ours, "Sage is not installed", "", "100x", None)
    for name, options in _FAMILIES.items():
        within(f"`count 1000 {options}`", command(f"count 1000 {options}"), 2)
        within(f"100 times unrank one of 200 nodes: {name}", job("groupings.unranked", name), 5)


# The jobs, which run in processes of their own.


def objects(who):
    if who == "ours":
        import treespecies as ts

        ordered = ts.Species(ordered=True)
        # Sage has its imports behind it when the clock starts, and so must we.
        deque(ordered.rooted_trees(2), maxlen=0)
        return lambda: deque(ordered.rooted_trees(11), maxlen=0)
    importlib.import_module("sage.all__sagemath_graphs")
    from sage.combinat.ordered_tree import OrderedTrees

    deque(OrderedTrees(2), maxlen=0)
    return lambda: deque(OrderedTrees(11), maxlen=0)


def unranked(name):
    import treespecies as ts

    species = ts.Species(asymmetric=name == "asymmetric", ordered=name != "asymmetric")
    family = species.rooted_trees(200) if name == "ordered" else species.trees(200)
    pick = random.Random(1)
    ranks = [pick.randrange(family.cardinality) for _ in range(200)]
    deque(map(family.__getitem__, ranks[100:]), maxlen=0)
    return lambda: [family[rank] for rank in ranks[:100]]


GROUPS = {"groupings": groupings}
