"""What the groupings of a rule make of its trees: their class, their text, and what they obey."""

from __future__ import annotations

from typing import TYPE_CHECKING

from treespecies import structures
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.structures.canonical.skeleton import Skeleton, free_key, rooted_key

if TYPE_CHECKING:
    from treespecies.structures.tree import CompositeGraph


def member_type(kind: Kind, rule: LocalRule) -> type[CompositeGraph]:
    if kind.is_forest:
        return structures.RootedForest if kind.is_rooted else structures.Forest
    if rule.shared_grouping == "multiset":
        return structures.RootedTree if kind.is_rooted else structures.Tree
    if rule.shared_grouping == "sequence":
        return structures.OrderedTree if kind.is_rooted else structures.PlaneTree
    return structures.MixedTree


def tree_text(skeleton: Skeleton, kind: Kind, rule: LocalRule) -> str:
    """The canonical text of one tree, whose siblings ascend from left to right."""
    from treespecies.structures.canonical import form, mixed, ordered

    if rule.shared_grouping == "multiset":
        return form.canonical_text(skeleton, kind.is_rooted)
    if rule.shared_grouping == "sequence":
        return ordered.ordered_text(skeleton) if kind.is_rooted else ordered.plane_text(skeleton)
    groupings = [rule.groupings[color].name for color in skeleton.colors or ()]
    return mixed.MixedForm(mixed.MixedSkeleton.grouped(skeleton, groupings)).text()


def forest_text(trees: list[str], kind: Kind) -> str:
    """The canonical text of a forest, from those of its trees."""
    return " ".join(sorted(trees, key=rooted_key if kind.is_rooted else free_key))


def obeys_groupings(structure: CompositeGraph, rule: LocalRule) -> bool:
    """Whether each node has the grouping of its colour, and no set holds equal branches.

    The structure is of the rule's class, and has only its colours.
    """
    from treespecies.structures.access import skeleton_of

    if not rule.color_groupings:
        return rule.grouping.allows_repeats or structure.automorphism_count == 1
    skeleton = skeleton_of(structure)
    groupings = [rule.groupings[color] for color in skeleton.colors or ()]
    forks = set(skeleton.parents) - {-1}
    return all(skeleton.grouping(node) == groupings[node].name for node in forks) and all(
        groupings[node].allows_repeats for node in skeleton.forks_with_twins()
    )
