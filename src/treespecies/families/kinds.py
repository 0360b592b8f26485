"""The four kinds of family: what each holds, and which series, species and sampler serve it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from treespecies.families import counting, species
from treespecies.families.sampling import Sampler
from treespecies.structures.forest import Forest
from treespecies.structures.sizes import NodeSizes
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree


class Kind(NamedTuple):
    member_type: type[CompositeGraph]
    counts: Callable[[NodeSizes, int], list[int]]
    species: Callable[[NodeSizes, int], species.Species]
    draw: Callable[[Sampler, int], str]
    shift: int = 0
    """How much less than its total size a tree of a forest weighs."""


def _forests(shift: int) -> Kind:
    return Kind(
        Forest,
        lambda sizes, length: counting.forest_series(sizes, length, shift).totals,
        lambda sizes, length: species.forest_species(sizes, length, shift),
        lambda sampler, size: sampler.forest(size, shift),
        shift,
    )


# Each key is the name of the function that makes the family, and is stored in pickles.
KINDS = {
    "trees": Kind(Tree, counting.free_counts, species.free_species, Sampler.free),
    "rooted_trees": Kind(
        RootedTree,
        lambda sizes, length: counting.rooted_series(sizes, length).members,
        species.rooted_species,
        Sampler.rooted,
    ),
    "forests": _forests(1),
    "forests_of_size": _forests(0),
}
