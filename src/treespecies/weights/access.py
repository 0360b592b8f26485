"""What other modules may use of a tree or forest of elementary nodes, beyond its public members.

The results must not be changed.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.weights.graph_input import Link
from treespecies.weights.linear_forms import ElementaryGraph


def links_of(theta: ElementaryGraph) -> Mapping[int, Link]:
    """The link from each node but the roots to its parent, every parent before its children."""
    return theta._descent


def roots_of(theta: ElementaryGraph) -> Mapping[int, int]:
    """For each node, the root of its tree."""
    return theta._root_of


def tops_of(theta: ElementaryGraph) -> Mapping[int, int]:
    """For each node, the member of its composite node that is nearest to the root."""
    return theta._top_of


def composite_skeletons(theta: ElementaryGraph) -> Sequence[Skeleton]:
    """The composite tree of each component, with its composite root as node 0."""
    return theta._composite_skeletons()
