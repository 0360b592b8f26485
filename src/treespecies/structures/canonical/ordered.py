"""The canonical text and the sort key of ordered trees and plane trees.

In a skeleton given here, siblings stand from left to right in ascending order of their numbers.
The *weight* of a branch is its total size. The *fill order* of a list of branches has the lightest
first, and equal weights from left to right.

An ordered tree has only one text. Ordered trees compare by weight, then by the size and the colour
of the root, and then by their sequences of branches. A sequence is a first branch and the sequence
of the others. Sequences compare by the weight of the first branch, then by the lighter of those two
parts (the first branch, in a tie), and last by the heavier. That keeps the blocks of a listing
long.

In a plane tree the neighbours of a node form a cycle, counter-clockwise: its parent, and then its
children from left to right. The tree is written from its centre, which is one of two things.

- A central node, whose branches all weigh less than half of the tree. Its cycle is turned to make
  the list of weights greatest. If that list repeats, each shortest period is a *bead*, and the
  cycle is turned by whole beads to make the branches least, bead after bead and each in fill order.
- A central edge, with half of the weight on each side. Each half is an ordered tree whose children
  start just after that edge. The larger half is written as the last branch of the smaller.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from treespecies.structures.canonical.cycles import after, cut, least_rotation, rotated
from treespecies.structures.canonical.skeleton import Skeleton, label_text

# A flat tuple, so that comparing two does not recurse.
Key = tuple[int | str, ...]


def ordered_text(skeleton: Skeleton) -> str:
    """The canonical text of an ordered tree whose root is node 0."""
    return OrderedForm(skeleton).text()


def plane_text(skeleton: Skeleton) -> str:
    """The canonical text of a plane tree."""
    return PlaneForm(skeleton).text()


class OrderedForm:
    """A tree with a root, and with the children of each node from left to right.

    `children`, if given, puts the skeleton's siblings in another order. It is not changed.
    """

    def __init__(self, skeleton: Skeleton, children: list[list[int]] | None = None) -> None:
        self._skeleton = skeleton
        self._children = skeleton.children() if children is None else children.copy()
        self._root = 0

    def move_root(self, root: int, first: int | None = None) -> list[int]:
        """Move the root away from node 0, and keep the cycle around every node.

        The neighbour `first` becomes the leftmost child. Return the way from `root` to node 0.
        """
        parents, children = self._skeleton.parents, self._children
        path = [root]
        while path[-1]:
            path.append(parents[path[-1]])
        for node in path[:-1]:
            children[node] = [parents[node], *children[node]]
        for new_parent, node in pairwise(path):
            children[node] = after(children[node], new_parent)
        if first is not None:
            children[root] = rotated(children[root], children[root].index(first))
        self._root = root
        return path

    def _labels(self) -> list[str]:
        sizes, _, colors = self._skeleton
        return list(map(label_text, sizes, colors) if colors else map(str, sizes))

    def text(self) -> str:
        """The canonical Newick text."""
        labels = self._labels()
        children = self._children
        pieces: list[str] = []
        pending: list[int | str] = [";", self._root]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
            elif children[item]:
                pending.append(f"){labels[item]}")
                for child in reversed(children[item]):
                    pending += child, ","
                pending[-1] = "("
            else:
                pieces.append(labels[item])
        return "".join(pieces)

    def node_order(self) -> list[int]:
        """The given nodes, listed by their canonical numbers."""
        return preorder(self._children, [self._root])

    def key(self) -> Key:
        """The sort key."""
        return self._branches_key([0], self._skeleton.weights())

    def _branches_key(self, branches: list[int], weights: list[int]) -> Key:
        """The keys of the branches at some nodes, joined in fill order."""
        sizes, _, colors = self._skeleton
        key: list[int | str] = []
        pending = sorted(branches, key=weights.__getitem__)[::-1]
        while pending:
            node = pending.pop()
            if node < 0:
                key.append(-node)
                continue
            key += weights[node], sizes[node], colors[node] if colors else ""
            pending += reversed(self._steps(node, weights))
        return tuple(key)

    def _steps(self, node: int, weights: list[int]) -> list[int]:
        """What is compared of the branches of a node, in turn.

        A negative step is a weight to write down, and any other is a branch whose key is due.
        """
        at_once: list[int] = []
        waiting: list[int] = []
        rest = weights[node] - self._skeleton.sizes[node]
        for child in self._children[node]:
            rest -= weights[child]
            at_once.append(-weights[child])
            # A branch that outweighs all that follow it waits until those are done.
            (waiting if weights[child] > rest else at_once).append(child)
        return at_once + waiting[::-1]


class PlaneForm(OrderedForm):
    """A plane tree, with its root moved to the centre and its cycle there turned as it must be."""

    rotations: int
    """The number of ways to turn the tree onto itself."""

    def __init__(self, skeleton: Skeleton, children: list[list[int]] | None = None) -> None:
        super().__init__(skeleton, children)
        self._weights = weights = skeleton.weights()
        self._total = total = weights[0]
        centre = len(weights) - 1
        while 2 * weights[centre] < total:
            centre -= 1
        self.has_central_edge = 2 * weights[centre] == total
        path = self.move_root(centre)
        # Each node on the path now carries all but what was below it.
        weights_on_path = [total, *(total - weights[node] for node in path[:-1])]
        for node, weight in zip(path, weights_on_path):
            weights[node] = weight
        if self.has_central_edge:
            self._sort_halves()
        else:
            self._turn_centre()

    def _sort_halves(self) -> None:
        children, one = self._children, self._root
        other, *own_children = children[one]
        children[one] = own_children
        self._weights[one] = self._weights[other]
        keys = {half: self._branches_key([half], self._weights) for half in (one, other)}
        smaller, larger = sorted(keys, key=keys.__getitem__)
        self._halves_key = keys[smaller] + keys[larger]
        self.rotations = 2 if keys[one] == keys[other] else 1
        children[smaller] = [*children[smaller], larger]
        self._root = smaller

    def _turn_centre(self) -> None:
        cycle, weights = self._children[self._root], self._weights
        start, bead_length = least_rotation([-weights[branch] for branch in cycle])
        self._beads = beads = cut(rotated(cycle, start), bead_length)
        self.rotations = 1
        if len(beads) > 1:
            start, period = least_rotation([self._branches_key(bead, weights) for bead in beads])
            self._beads = rotated(beads, start)
            self.rotations = len(beads) // period
        self._children[self._root] = [branch for bead in self._beads for branch in bead]

    def key(self) -> Key:
        """The sort key: by weight, and then those with a central node first.

        These compare by the size and the colour of that node, by the greatest weight of a branch,
        by whether it repeats, by the weights from left to right, and last by the beads.
        """
        if self.has_central_edge:
            return self._total, 1, *self._halves_key
        sizes, _, colors = self._skeleton
        root = self._root
        branch_weights = [self._weights[branch] for branch in self._children[root]]
        heaviest = max(branch_weights, default=0)
        key: list[int | str] = [self._total, 0, sizes[root], colors[root] if colors else ""]
        key += heaviest, branch_weights.count(heaviest) > 1, *branch_weights
        for bead in self._beads:
            key += self._branches_key(bead, self._weights)
        return tuple(key)

    def orbits(self) -> list[tuple[int, ...]]:
        """The classes of nodes that rotations exchange, by their canonical numbers."""
        nodes = len(self._weights)
        fixed = 0 if self.has_central_edge else 1
        # A rotation takes each run of so many nodes to the next one.
        step = (nodes - fixed) // self.rotations
        moved = [tuple(range(node, nodes, step)) for node in range(fixed, fixed + step)]
        return moved if self.has_central_edge else [(0,), *moved]


def preorder(children: list[list[int]], roots: Iterable[int]) -> list[int]:
    """The nodes of some branches, each before its children, from left to right."""
    order, pending = [], list(roots)[::-1]
    while pending:
        node = pending.pop()
        order.append(node)
        pending += reversed(children[node])
    return order
