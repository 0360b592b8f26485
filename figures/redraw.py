"""Redraw the diagrams of the manual, most of them after Prolhac (2010), into this folder."""

import subprocess
import sys
from pathlib import Path

import networkx as nx
import sympy

import treespecies as ts
from treespecies import asep, chemistry

HERE = Path(__file__).parent


def up_to(most, family):
    return [member for size in range(1, most + 1) for member in family(size)]


nodes = up_to(7, ts.composite_nodes)
ts.draw(nodes, HERE / "composite-nodes.png")
structured = up_to(5, lambda size: ts.composite_nodes(size, internal=True))
ts.draw(structured, HERE / "internal-structures.png", columns=5)
ts.draw(up_to(5, ts.rooted_trees), HERE / "rooted-trees.png", columns=13, captions=False)
ts.draw(up_to(6, ts.trees), HERE / "trees.png", columns=5)
ts.draw(ts.trees(6), HERE / "g6.png", columns=6)
ts.draw(up_to(4, ts.forests), HERE / "forests.png", columns=5)
ts.draw(up_to(3, ts.elementary_trees), HERE / "elementary-trees.png", columns=9)

inner, outer = "inner", "outer"
ends = [(0, 1), (0, 2), (1, 3), (2, 4), (5, 4), (4, 6), (5, 7), (8, 6)]
kinds = [inner, inner, outer, outer, inner, inner, outer, outer]
example = ts.ElementaryTree((*edge, kind) for edge, kind in zip(ends, kinds))
ts.draw([example, example.star()], HERE / "theta.png")

for order in (3, 4):
    ts.draw(asep.forest_formula(order), HERE / f"e{order}.png")
h = sympy.Symbol("h")
ts.draw({t: h**4 / t.density for t in ts.rooted_trees(4, sizes=1)}, HERE / "series.png")

molecules = ["(C,C,(O)C)C", "(C,(N)C,O)C", "((C)N,(C)O,S)C"]
ts.draw([ts.Tree.parse(text, labels="colors") for text in molecules], HERE / "colors.png")
apes = nx.DiGraph([(0, "Pongo"), (0, 1), (1, "Gorilla"), (1, 2), (2, "Pan"), (2, "Homo")])
ts.draw(apes, HERE / "names.png", names={node: node for node in apes if isinstance(node, str)})
large = [family(300, sizes=1).sample(1, seed=1)[0] for family in (ts.trees, ts.rooted_trees)]
ts.draw(large, HERE / "large-trees.png", captions=False, columns=2)

ts.draw(ts.Species(degrees="0,1,3:").trees(10), HERE / "series-reduced.png", columns=5)
ordered = ts.Species(ordered=True)
families = [ordered.rooted_trees(5), ordered.trees(7)]
title = "The 14 ordered trees of 5 nodes, and the 14 plane trees of 7 nodes"
ts.draw(families, HERE / "ordered.png", title=title, captions=False, columns=7)
terms = ["sub(x,add{one,neg(x)})", "if(less(x,one),add{x,x},one)", "add{sub(x,one),sub(x,one)}"]
ts.draw(map(ts.MixedTree, [*terms, "o<o<o,o,o>,o,o<o>>"]), HERE / "mixed.png", columns=4)
ts.draw(chemistry.isomers("C4H8O"), HERE / "isomers.png", captions=chemistry.to_smiles, columns=5)
ts.draw(ts.Species().trees(300).minimizing("abc"), HERE / "least-abc.png", captions=["abc"])
for name, options in {
    "diameters": "40 --degrees :4 --tally diameter",
    "colless": "60 --leaves --kind rooted --children 0,2 --tally colless --model yule",
}.items():
    chart = ["count", *options.split(), "-o", HERE / f"{name}.png"]
    subprocess.run([sys.executable, "-m", "treespecies", *chart], check=True)
