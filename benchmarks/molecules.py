"""The isomers of a formula. surge is not packaged, so the peer is gentreeg, which writes trees."""

import io

from timing import COMMAND, alternately, command, count, job, nauty, row, within

_TREES_OF_25_NODES = 104_636_890
# The options, and the least share of the peer's rate.
_LISTED = {
    "--formula C14H26O3": 1,
    "--formula C14H26O3 --stereo --part 3/8": 0.5,
    "--formula C10H17NO4 --part 1/4": 0.5,
    "--formula C16H34O3": 0.25,
    "--formula C25H52": 0.25,
}


def molecules():
    for options, least in _LISTED.items():
        line = f"list {options} --format smiles"
        lines = count(f"list {options}")
        name, target = f"`{line}` ({lines:,} lines)", f"{least}x, 300 MB"
        if not (path := nauty("gentreeg")):
            row(name, command(line), "gentreeg is not installed", "", target, None)
            continue
        ours, peer = alternately([*COMMAND, *line.split()], [path, "-q", "-l", "25"])
        ratio = lines / ours.seconds / (_TREES_OF_25_NODES / peer.seconds)
        is_met = ratio >= least and ours.megabytes < 300
        row(name, ours, f"`gentreeg -l 25`: {peer}", f"{ratio:.2f}x its rate", target, is_met)
    within("`count --formula C30H50O`", command("count --formula C30H50O"), 2)
    within("Count C27H45NO5S, and draw ten", job("molecules.sampled", "C27H45NO5S"), 60)
    small, large = (job("molecules.read", atoms) for atoms in (5_000, 20_000))
    ratio = large.seconds / small.seconds
    name, peer = "Read a SMILES of 20,000 atoms", f"5,000 atoms: {small}"
    row(name, large, peer, f"{ratio:.2f}x the time", "5x", ratio <= 5)


# The jobs, which run in processes of their own.


def sampled(formula):
    from treespecies import chemistry

    return lambda: chemistry.isomers(formula).sample(10, seed=1)


def read(atoms):
    import treespecies as ts

    list(ts.read(io.StringIO("CC"), "smiles"))
    return lambda: list(ts.read(io.StringIO("C" * int(atoms)), "smiles"))


GROUPS = {"molecules": molecules}
