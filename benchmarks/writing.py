"""Every line format, to /dev/null and into a pipe, and the same trees as arrays."""

import sys

from timing import COMMAND, against_gentreeg, command, count, gentreeg, measure, race, row, written

ORDINARY = "list 25 --sizes 1"
SINKS = {False: "", True: " into a pipe"}


def formats():
    for piped, factor in ((False, 3), (True, 2)):
        for format, flag in (("sparse6", ""), ("levels", "-l "), ("parents", "-p ")):
            line = f"{ORDINARY} --format {format}"
            against_gentreeg(line, f"{flag}25", factor, piped=piped, megabytes=400)
    against_gentreeg(ORDINARY, "-l 25", 2, piped=True)
    against_gentreeg("list 26 --degrees :4 --format sparse6", "-D4 26", 2)


def other_formats():
    for piped, sink in SINKS.items():
        rates = {}
        for format in ("sparse6", "shape", "brackets", "parentheses", "edges", "graph6"):
            line = f"list 23 --sizes 1 --format {format}"
            ours = command(line, piped)
            rates[format] = written([*COMMAND, *line.split()]) / ours.seconds
            if format != "sparse6":
                share = rates[format] / rates["sparse6"]
                ratio = f"{share:.2f} of its bytes a second"
                row(f"`{line}`{sink}", ours, "the same as sparse6", ratio, "0.2", share >= 0.2)
        for size, format, target in (
            (20, "csv", 500_000),
            (20, "json", 70_000),
            (18, "jsonl", 70_000),
        ):
            line = f"list {size} --format {format}"
            ours = command(line, piped)
            rate = count(f"list {size}") / ours.seconds
            row(
                f"`{line}`{sink}",
                ours,
                "",
                f"{rate:,.0f} rows a second",
                f"{target:,}",
                rate >= target,
            )


def ordered_formats():
    """The formats that only respell Newick write ordered families in blocks too."""
    line = "list 16 --kind rooted --ordered"
    newick = command(line, False)
    for format in ("parentheses", "shape", "brackets"):
        ours = command(f"{line} --format {format}", False)
        ratio = ours.seconds / newick.seconds
        title, peer = f"`{line} --format {format}`", f"the same as Newick: {newick}"
        row(title, ours, peer, f"{ratio:.2f}x the time", "4x", ratio <= 4)


def arrays():
    script = "import treespecies as ts\nfor batch in ts.trees(24, sizes=1).arrays(): pass"
    name, ours = "`trees(24, sizes=1).arrays()`", measure([sys.executable, "-c", script])
    if peer := gentreeg("-p 24"):
        race(name, ours, "`gentreeg -p 24`", peer, 2)
    else:
        row(name, ours, "gentreeg is not installed", "", "2x", None)


GROUPS = {group.__name__: group for group in (formats, other_formats, ordered_formats, arrays)}
