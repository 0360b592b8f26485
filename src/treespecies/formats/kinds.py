"""The kinds of structure that a file may hold."""

from treespecies.structures.forest import Forest
from treespecies.structures.mixed import MixedTree
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

Structure = Tree | RootedTree | Forest | OrderedTree | PlaneTree | MixedTree | RootedForest

# The values of `kind` in `read`.
KINDS = ("trees", "rooted", "forests", "ordered", "plane", "mixed", "rooted_forests")
# The names of the functions that make families, which `series` takes as kinds too.
SYNONYMS = {
    "rooted_trees": "rooted",
    "rooted-trees": "rooted",
    "forests_of_size": "forests",
    "forests-of-size": "forests",
    "rooted-forests": "rooted_forests",
}
FOREST_KINDS = ("forests", "rooted_forests")
ROOTED_KINDS = ("rooted", "rooted_forests")
ORDERED_KINDS: dict[str | None, type[OrderedTree | PlaneTree | MixedTree]] = {
    "ordered": OrderedTree,
    "plane": PlaneTree,
    "mixed": MixedTree,
}
# The graph attribute "kind" in a file. Without it, a graph is a tree, rooted if it names a root.
MARKS: dict[type[Structure], str] = {
    Forest: "forest",
    OrderedTree: "ordered",
    PlaneTree: "plane",
    MixedTree: "mixed",
    RootedForest: "rooted_forest",
}
