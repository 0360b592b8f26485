"""Indices: extremal trees, distributions and moments. The peer is gentreeg with a numpy loop."""

import subprocess

from timing import job, nauty, race, row, within

# The numbers of nodes at which a loop over gentreeg's trees still ends soon.
_LISTED_NODES = 22


def _reach(name, call, seconds, megabytes=None, runs=1):
    ours = job("indices.call", call, runs=runs)
    target = f"{seconds} s" + (f", {megabytes:,} MB" if megabytes else "")
    met = ours.seconds < seconds and ours.megabytes < (megabytes or float("inf"))
    row(name, ours, "", "", target, met)


def _against_a_loop(name, call, task):
    ours = job("indices.call", call)
    if nauty("gentreeg"):
        race(name, ours, "gentreeg and numpy", job("indices.looped", task, runs=1), 1)
    else:
        row(name, ours, "gentreeg is not installed", "", "1x", None)


def extremes():
    call = f"list(trees({_LISTED_NODES}).minimizing('abc'))"
    _against_a_loop(f"The least-ABC trees of {_LISTED_NODES} nodes", call, "abc")
    for nodes, seconds, megabytes in (
        (300, 2, None),
        (800, 20, None),
        (1100, 60, 1000),
        (2000, 600, None),
    ):
        call = f"list(trees({nodes}).minimizing('abc'))"
        _reach(
            f"The least-ABC trees of {nodes:,} nodes",
            call,
            seconds,
            megabytes,
            3 if nodes < 500 else 1,
        )
    _reach("The least-ABC alkanes of 1,000 nodes", "alkanes(1000).minimizing('abc')[0]", 3, runs=3)
    for condition in ("leaves=12", "leaves=25", "diameter=12", "diameter=25", "matching_number=15"):
        call = f"trees(40).where({condition}).minimizing('abc')[0]"
        _reach(f"The least-ABC trees of 40 nodes with {condition}", call, 60)
    for leaves in (511, 512):
        call = f"shapes(leaves={leaves}).minimizing('colless').cardinality"
        _reach(f"Count the least-Colless shapes with {leaves} leaves", call, 10)


def distributions():
    call = f"trees({_LISTED_NODES}).tally('wiener')"
    _against_a_loop(f"Wiener tally, {_LISTED_NODES} nodes", call, "wiener")
    _reach("Wiener tally, 50 nodes", "trees(50).tally('wiener')", 4, runs=3)
    _reach("Wiener tally, 70 nodes", "trees(70).tally('wiener')", 45, 2000)
    call = "(family := trees(1000)).mean('wiener'), family.variance('wiener')"
    _reach("Mean and variance of Wiener, 1,000 nodes", call, 15)
    within("Second Zagreb tally, 30 nodes", job("indices.call", "trees(30).tally('zagreb2')"), 5)
    for index in ("colless", "sackin"):
        for model in ("uniform", "labeled", "yule"):
            call = f"shapes(leaves=100).distribution('{index}', model='{model}')"
            _reach(f"The distribution of {index}, 100 leaves, {model}", call, 20)


# The jobs, which run in processes of their own.


def call(expression):
    import treespecies as ts

    names = {
        "trees": ts.Species().trees,
        "alkanes": ts.Species(degrees=":4").trees,
        "shapes": ts.Species(children="0,2").rooted_trees,
    }
    return lambda: eval(expression, names)


def looped(task):
    """What one does without a recurrence: take every tree, many at a time."""
    import numpy as np

    nodes = _LISTED_NODES

    def wiener(parents):
        below, rows = np.ones(parents.shape, np.int32), np.arange(len(parents))
        for node in range(nodes - 1, 0, -1):
            below[rows, parents[:, node]] += below[:, node]
        return np.bincount((below * (nodes - below)).sum(axis=1), minlength=nodes**3)

    def abc(parents):
        degrees, rows = np.ones(parents.shape, np.int32), np.arange(len(parents))
        degrees[:, 0] = 0
        for node in range(1, nodes):
            degrees[rows, parents[:, node]] += 1
        own, above = degrees[:, 1:], np.take_along_axis(degrees, parents[:, 1:], axis=1)
        return np.sqrt((own + above - 2) / (own * above)).sum(axis=1).min()

    def loop():
        measure, combine = {"wiener": (wiener, sum), "abc": (abc, min)}[task]
        command = [nauty("gentreeg"), "-q", "-p", str(nodes)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            chunks = iter(lambda: b"".join(process.stdout.readlines(1 << 20)), b"")
            arrays = (np.fromstring(chunk, np.int32, sep=" ") for chunk in chunks)
            return combine(measure(array.reshape(-1, nodes) - 1) for array in arrays)

    return loop


GROUPS = {group.__name__: group for group in (extremes, distributions)}
