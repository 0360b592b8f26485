"""Canonical form: number the distinct branches in ascending order, from the lightest up.

This is the algorithm of Aho, Hopcroft and Ullman with total size in the place of height. Branches
compare by total size, then by the size of their root, then by the total sizes of their own
branches from the largest down, and last by those branches from the smallest up.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby

from treespecies.structures.skeleton import Skeleton, join_branches

# The text of a branch up to this total size is kept and reused. Keeping all would be quadratic.
_SHORT_BRANCH = 64

# The size of a root, followed by the numbers of its branches' shapes in ascending order.
_Shape = tuple[int, ...]


class CanonicalForm:
    """A tree sorted at a given root, or at its centroid if `root` is None."""

    def __init__(self, skeleton: Skeleton, root: int | None) -> None:
        weights = skeleton.weights()
        total = weights[0]
        self._parents = parents = skeleton.parents.copy()
        twin = None
        if root is None:
            root = len(weights) - 1
            while 2 * weights[root] < total:
                root -= 1
            if 2 * weights[root] == total:
                twin = parents[root]
        _move_root(parents, weights, root)
        if twin is not None:
            parents[twin], weights[root] = -1, total // 2
        self._number_shapes(skeleton.sizes, weights)
        if twin is not None:
            root, twin = sorted((root, twin), key=self._shape_of.__getitem__)
            parents[twin] = root
            self._shapes.append((*self._shapes[self._shape_of[root]], self._shape_of[twin]))
            self._shape_weights.append(total)
        self._root = root

    def _number_shapes(self, sizes: list[int], weights: list[int]) -> None:
        parents = self._parents
        shapes: list[_Shape] = []
        shape_weights: list[int] = []
        shape_of = [0] * len(sizes)
        branches: defaultdict[int, list[int]] = defaultdict(list)

        def order(shape: _Shape) -> tuple[int, list[int], _Shape]:
            return shape[0], [shape_weights[branch] for branch in shape[:0:-1]], shape

        weight_of = weights.__getitem__
        for weight, nodes in groupby(sorted(range(len(sizes)), key=weight_of), weight_of):
            alike: defaultdict[_Shape, list[int]] = defaultdict(list)
            for node in nodes:
                alike[sizes[node], *branches.pop(node, ())].append(node)
            for shape in sorted(alike, key=order) if len(alike) > 1 else alike:
                number = len(shapes)
                shapes.append(shape)
                shape_weights.append(weight)
                for node in alike[shape]:
                    shape_of[node] = number
                    branches[parents[node]].append(number)
        self._shapes, self._shape_weights, self._shape_of = shapes, shape_weights, shape_of

    def text(self) -> str:
        """The canonical Newick text."""
        short: list[str] = []
        for shape, weight in zip(self._shapes, self._shape_weights):
            if weight > _SHORT_BRANCH:
                break
            short.append(join_branches([short[branch] for branch in shape[1:]], shape[0]))
        pieces: list[str] = []
        pending: list[int | str] = [";", len(self._shapes) - 1]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
            elif item < len(short):
                pieces.append(short[item])
            elif len(shape := self._shapes[item]) == 1:
                pieces.append(str(shape[0]))
            else:
                pending.append(f"){shape[0]}")
                for branch in shape[:0:-1]:
                    pending += branch, ","
                pending[-1] = "("
        return "".join(pieces)

    def node_order(self) -> list[int]:
        """The given nodes, listed by their canonical numbers."""
        children = Skeleton(self._shape_of, self._parents).children()
        order, pending = [], [self._root]
        while pending:
            order.append(node := pending.pop())
            pending += sorted(children[node], key=self._shape_of.__getitem__)
        return order


def _move_root(parents: list[int], weights: list[int], root: int) -> None:
    """Reverse the path from the new root to the old one, in place."""
    total, node, below, weight_below = weights[0], root, -1, 0
    while node >= 0:
        above, weight = parents[node], weights[node]
        parents[node], weights[node] = below, total - weight_below
        node, below, weight_below = above, node, weight
