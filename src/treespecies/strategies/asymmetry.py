"""Turn any grown tree or forest into an asymmetric member of its species.

Identical branches are made to differ by hanging one below the other, which keeps the total size.
An asymmetric tree stays as it is, so every member can be drawn, and shrinking still deletes nodes.
"""

from __future__ import annotations

from typing import Any, TypeVar, cast

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from treespecies.families.access import family_for
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.request import Request
from treespecies.strategies.growth import NOTHING, SEEDS
from treespecies.structures.access import from_skeleton, skeleton_of, symmetry_of
from treespecies.structures.bases.forest import ForestGraph
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

_Connected = TypeVar("_Connected", bound=Tree | RootedTree)
_MOST_ROUNDS = 30
_MOST_EXTRA_SIZE = 12


def asymmetric_member(
    draw: st.DrawFn, grown: Any, kind: Kind, totals: range, rule: LocalRule
) -> CompositeGraph:
    """The grown structure with its symmetry broken, or failing that a sample of about its size."""
    mended: CompositeGraph
    if isinstance(grown, ForestGraph):
        trees = {_without_twins(tree) for tree in grown.trees}
        mended = type(grown)(tree for tree in trees if tree.automorphism_count == 1)
    else:
        mended = _without_twins(grown)
    size = _size(mended, kind)
    if size in totals and mended in family_for(Request(kind, size, rule)):
        return mended
    return sampled_instead(draw, grown, kind, totals, rule)


def sampled_instead(
    draw: st.DrawFn, grown: CompositeGraph, kind: Kind, totals: range, rule: LocalRule
) -> CompositeGraph:
    """A member of about the size of a structure that is none."""
    # Small sizes have few asymmetric members or none, so the sample may be somewhat larger.
    wanted = _size(grown, kind) + draw(st.integers(0, _MOST_EXTRA_SIZE))
    for size in sorted(totals, key=lambda size: abs(size - wanted)):
        if family := family_for(Request(kind, size, rule)):
            return cast(CompositeGraph, family.sample(1, draw(SEEDS))[0])
    raise InvalidArgument(NOTHING)


def _size(structure: CompositeGraph, kind: Kind) -> int:
    trees = len(structure.trees) if isinstance(structure, Forest) else 1
    return structure.total_size - kind.shift * trees


def _without_twins(tree: _Connected) -> _Connected:
    """Pair identical branches, and hang one of each pair from a leaf of the other. It may fail."""
    for _ in range(_MOST_ROUNDS):
        runs = symmetry_of(tree).twins
        if not runs:
            break
        sizes, parents, colors = skeleton_of(tree)
        parents = parents.copy()
        for run in runs:
            # A branch follows the last leaf of the one before it. Half of a long run stays, so
            # that a node of high degree remains one.
            for twin in run[len(run) // 2 + 1 :: 2] or run[1:]:
                parents[twin] = twin - 1
        tree = from_skeleton(type(tree), Skeleton(sizes, parents, colors))
    return tree
