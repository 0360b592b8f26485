"""The invariants that ask which branches are alike. No small state can tell that."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

from treespecies.rules.fold import Fold, Node
from treespecies.rules.invariants.basic import added_tables
from treespecies.rules.invariants.record import ROOTED, Invariant, folded
from treespecies.rules.kinds import Kind

if TYPE_CHECKING:
    from treespecies.structures.canonical.batch import Column, Skeletons


def _uneven_nodes(trees: Skeletons) -> Column | None:
    """Among bare shapes, each branch of a symmetry node but the first has a twin before it."""
    from treespecies.structures.canonical.batch import Column

    if not trees.are_shapes:
        return None
    return Column.of((trees.count_children(trees.twin_offsets == 0) > 1).sum(axis=0))


@folded(
    "The nodes that are no symmetry nodes: their branches do not all have one shape",
    kinds=ROOTED,
    fits_states=False,
    of_batch=_uneven_nodes,
)
def symmetry_nodes(_wanted: Any, _kind: Kind) -> Fold:
    """The state is the count so far, and a table of how many branches have each shape."""
    # Shapes get numbers as they are met, so that no state nests as deeply as the tree.
    numbers: dict[tuple[Any, ...], int] = {}

    def value(_node: Node, below: Any) -> Any:
        return below[0] + (len(below[1]) > 1)

    return Fold(
        empty=(0, ()),
        merge=lambda a, b: (a[0] + b[0], tuple(sorted(added_tables(a[1], b[1]).items()))),
        close=lambda node, s: (value(node, s), ((numbers.setdefault(s[1], len(numbers)), 1),)),
        value=value,
        join=operator.add,
        work=30,
    )


def _automorphism_counts(members: Skeletons) -> Column:
    return members.automorphism_counts()


automorphism_count = Invariant(
    "automorphism_count",
    "The paper's P: the automorphisms that keep sizes, colours, and any root or order",
    of_batch=_automorphism_counts,
    of_member=operator.attrgetter("automorphism_count"),
    sees_root=True,
)
