"""Reading and canonical form: against nauty's labelg, and as the input grows.

Set TREESPECIES_BASELINE to a folder that holds the package of another version, such as the src of a
checkout of release 0.1.0, to compare `from_networkx` and `parse` with it.
"""

import os
import subprocess
import sys
import tempfile
from collections import deque
from pathlib import Path

from timing import COMMAND, JOBS, alternately, job, measure, nauty, race, row

WRITTEN = ["newick", "shape", "brackets", "json", "jsonl", "graphml", "csv"]
WRITTEN += ["sparse6", "graph6", "edges", "levels", "parents", "parentheses"]
READ_ONLY = ["nexus", "gml", "dot", "edge-rows", "edge-pairs", "neighbors", "neighbor-rows"]


def converting():
    if not all(map(nauty, ("gentreeg", "ranlabg", "labelg"))):
        row("`convert`", "", "nauty is not installed", "", "4x", None)
        return
    with tempfile.TemporaryDirectory() as folder:
        sparse6, newick = Path(folder, "trees.s6"), Path(folder, "trees.nwk")
        trees = subprocess.check_output([nauty("gentreeg"), "-q", "19"])
        sparse6.write_bytes(subprocess.check_output([nauty("ranlabg"), "-q", "-S1"], input=trees))
        subprocess.run([*COMMAND, "convert", sparse6, "-o", newick], check=True)
        for name, source in (
            ("`gentreeg 19 \\| ranlabg`", sparse6),
            ("the same in Newick", newick),
        ):
            for format in ("newick", "sparse6"):
                line = [*COMMAND, "convert", source, "--format", format]
                ours, peer = alternately(line, [nauty("labelg"), "-q", sparse6])
                ratio = ours.seconds / peer.seconds
                title, times = f"`convert` of {name} to {format}", f"{ratio:.2f}x the time"
                row(title, ours, f"`labelg`: {peer}", times, "4x", ratio <= 4)


def single_trees():
    baseline = os.environ.get("TREESPECIES_BASELINE")
    for nodes, trees, factor in ((20, 20_000, 2), (10**5, 1, 1), (10**6, 1, 1)):
        for method in ("from_networkx", "parse"):
            arguments = "reading.built", method, str(nodes), str(trees)
            name, ours = f"`Tree.{method}`, {trees:,} of {nodes:,} nodes", job(*arguments)
            if baseline:
                line = ["env", f"PYTHONPATH={baseline}", sys.executable, JOBS, *arguments]
                race(name, ours, "the baseline", measure(line, times_itself=True), factor)
            else:
                row(name, ours, "no baseline is named", "", f"{factor}x", None)


def growth():
    """Ten times the trees, and a tree ten times as large, in each format."""
    for format in WRITTEN + READ_ONLY:
        for title, usual in (("1,000 trees", (20, 1000)), ("10^4 nodes", (10**4, 1))):
            many = usual[1] > 1
            if format in (("gml", "edge-rows", "neighbor-rows") if many else ("graph6",)):
                continue  # one graph a file; or a limit on the nodes
            large = (usual[0], 10 * usual[1]) if many else (10 * usual[0], 1)
            before, after = (job("reading.filed", format, *size) for size in (usual, large))
            ratios = [b / a for a, b in zip(before, after)]
            shown = "{:.1f}x the time, {:.1f}x the memory".format(*ratios)
            name = f"Write and read {format}, ten times {title}"
            row(name, after, f"{title}: {before}", shown, "20x", max(ratios) <= 20)


# The jobs, which run in processes of their own.


def _graphs(nodes, trees):
    import networkx as nx

    return [nx.random_labeled_tree(int(nodes), seed=seed) for seed in range(int(trees))]


def built(method, nodes, trees):
    import treespecies as ts

    sources = _graphs(nodes, trees)
    if method == "parse":
        # Rooted anywhere, so that the text is not canonical already.
        sources = [str(ts.RootedTree.from_networkx(graph, 0)) for graph in sources]
    return lambda: deque(map(getattr(ts.Tree, method), sources), maxlen=0)


def _foreign_text(format, trees):
    import networkx as nx

    if format == "nexus":
        return "#NEXUS\nbegin trees;\n" + "".join(f"tree t = {tree}\n" for tree in trees) + "end;"
    if format == "neighbors":
        return "\n".join(str(nx.to_dict_of_lists(tree)) for tree in trees)
    if format == "neighbor-rows":
        return "\n".join(f"n {u}: " + ", ".join(f"n {v}" for v in trees[0][u]) for u in trees[0])
    if format == "edge-pairs":
        return "\n".join(str(list(tree.edges)) for tree in trees)
    if format == "dot":
        return "".join(f"graph {{{''.join(f'{u}--{v};' for u, v in t.edges)}}}\n" for t in trees)
    return "\n".join((nx.generate_gml if format == "gml" else nx.generate_edgelist)(trees[0]))


def filed(format, nodes, number):
    import treespecies as ts

    trees = list(map(ts.Tree, _graphs(nodes, number)))
    text = _foreign_text(format, trees) if format in READ_ONLY else None

    def run():
        with tempfile.TemporaryDirectory() as folder:
            if text:
                Path(folder, "trees").write_text(text)
            else:
                ts.write(trees, Path(folder, "trees"), format)
            assert list(ts.read(Path(folder, "trees"))) == trees

    return run


GROUPS = {group.__name__: group for group in (converting, single_trees, growth)}
