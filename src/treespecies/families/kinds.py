"""The four kinds of family: what each holds, and which species and sampler serve it."""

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
    species: Callable[[NodeSizes, int], species.Species]
    draw: Callable[[Sampler, int], str]
    shift: int = 0


def _forests(shift: int) -> Kind:
    return Kind(
        Forest,
        lambda sizes, length: species.forest_species(sizes, length, shift),
        lambda sampler, size: sampler.forest(size, shift),
        shift,
    )


# Each key is the name of the function that makes the family, and is stored in pickles.
KINDS = {
    "trees": Kind(Tree, species.free_species, Sampler.free),
    "rooted_trees": Kind(RootedTree, species.rooted_species, Sampler.rooted),
    **{name: _forests(shift) for name, shift in counting.FOREST_SHIFTS.items()},
}
