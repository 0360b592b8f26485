"""The indices of distances. Most are sums over the edges, of the nodes on their two sides."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

from treespecies.rules.fold import Fold, Node
from treespecies.rules.index_definition import Over
from treespecies.rules.invariants.record import CONNECTED, Invariant, folded, summed
from treespecies.rules.kinds import Kind

if TYPE_CHECKING:
    from treespecies.structures.canonical.batch import Column, Skeletons

wiener = summed("wiener", "Over pairs of nodes, their distance", Over.SPLITS, lambda a, b: a * b)
gutman = summed(
    "gutman",
    "Over pairs of nodes, their distance times their two degrees",
    Over.SPLITS,
    # The degrees on a side of k nodes add up to 2k - 1.
    lambda a, b: (2 * a - 1) * (2 * b - 1),
)
mostar = summed(
    "mostar",
    "Over edges, by how many nodes the two sides differ",
    Over.SPLITS,
    lambda a, b: abs(a - b),
)
polarity = summed(
    "polarity", "The pairs of nodes at distance 3", Over.DEGREES, lambda a, b: (a - 1) * (b - 1)
)


@folded("Over pairs of nodes at distance d, (d + d^2) / 2", is_monotone=True)
def hyper_wiener(_wanted: Any, _kind: Kind) -> Fold:
    """With f(d) = (d + d^2) / 2, a path of two parts has f(c + d) = f(c) + f(d) + cd.

    The state is the number of nodes in the branches, the sums of d and of f(d) for their distances
    to the node above, and the index of that node on these branches.
    """

    def merge(a: tuple[int, ...], b: tuple[int, ...]) -> tuple[int, ...]:
        across = a[2] * b[0] + b[2] * a[0] + a[1] * b[1]
        return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3] + across

    def close(_node: Node, below: tuple[int, ...]) -> tuple[int, ...]:
        nodes = below[0] + 1
        distances = below[1] + nodes
        to_parent = below[2] + distances
        return nodes, distances, to_parent, below[3] + to_parent

    return Fold((0, 0, 0, 0), merge, close, value=lambda node, s: s[3], join=operator.add)


def _balaban(trees: Skeletons) -> Column:
    import numpy as np

    from treespecies.structures.canonical.batch import Column

    spans = trees.spans
    nodes = spans[0]
    # A step down to a node comes nearer to its branch, and moves away from all other nodes.
    changes = np.where(trees.has_parent, nodes - 2 * spans, spans.sum(axis=0) - nodes)
    distances = trees.path_totals(changes).astype(float)
    products = np.where(trees.has_parent, distances * trees.at_parents(distances), np.inf)
    return Column.of((nodes - 1) * (1 / np.sqrt(products)).sum(axis=0))


balaban = Invariant(
    "balaban",
    "The number of edges, times the sum over edges of 1 / sqrt(st), where s and t add up the "
    "distances from the two ends",
    CONNECTED,
    of_batch=_balaban,
)
