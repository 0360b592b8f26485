"""The compact form of a tree: lists by node, with every parent before its children."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

from treespecies.structures.labels.groupings import GroupingName

_TOKEN = re.compile(r"[0-9]+|[()]")
_OPEN, _CLOSE = b"()"
_NOT_MARKS = bytes(set(range(128)).difference(b"(),"))
_SIZE = re.compile(r"[0-9]+")
_COLOR = re.compile(r"\[&(\w+)\]")


class Skeleton(NamedTuple):
    """Node 0 is the root, and its parent is -1. A forest has several such roots."""

    sizes: list[int]
    parents: list[int]
    colors: list[str] | None = None

    @classmethod
    def of(cls, text: str) -> Skeleton:
        """Read canonical text from right to left: depth first, the largest branch first."""
        colors = None
        if has_unit_sizes(text):
            parents = unit_parents(f"{text};" if text.endswith("1") else text)
            return cls([1] * len(parents), parents)
        if "[" in text:
            colors, text = colors_in(text)[::-1], without_colors(text)
        sizes: list[int] = []
        parents = []
        parent = node = -1
        for token in reversed(_TOKEN.findall(text)):
            if token == ")":
                parent = node
            elif token == "(":
                parent = parents[parent]
            else:
                node += 1
                sizes.append(1 if token == "1" else int(token))
                parents.append(parent)
        return cls(sizes, parents, colors)

    @classmethod
    def of_ordered(cls, text: str) -> Skeleton:
        """Read the canonical text of one tree from left to right, each node before its children."""
        parents, node = [-1], 0
        # A label follows the node's branches, so the labels come in the order in which nodes end.
        ended = []
        for mark in text.encode().translate(None, _NOT_MARKS):
            if mark != _OPEN:
                ended.append(node)
                node = parents[node]
            if mark != _CLOSE:
                parents.append(node)
                node = len(parents) - 1
        if has_unit_sizes(text):
            return cls([1] * len(parents), parents)
        places = [len(ended)] * len(parents)
        for place, node in enumerate(ended):
            places[node] = place
        sizes, colors = _SIZE.findall(without_colors(text)), colors_in(text)
        node_colors = [colors[place] for place in places] if colors else None
        return cls([int(sizes[place]) for place in places], parents, node_colors)

    def grouping(self, node: int) -> GroupingName:
        """How a node holds its branches."""
        return "multiset"

    def labels(self) -> list[int] | list[tuple[int, str]]:
        """What an isomorphism must keep of each node, in the order in which roots compare."""
        return list(zip(self.sizes, self.colors)) if self.colors else self.sizes

    def branch_totals(self, values: list[int]) -> list[int]:
        """Sum a value of the nodes over the branch at each node."""
        # The roots of a forest add to one further place, which is then dropped.
        totals, parents = [*values, 0], self.parents
        for node in range(len(values) - 1, 0, -1):
            totals[parents[node]] += totals[node]
        totals.pop()
        return totals

    def weights(self) -> list[int]:
        """The total size of the branch at each node."""
        return self.branch_totals(self.sizes)

    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.sizes]
        for node, parent in enumerate(self.parents):
            if parent >= 0:
                children[parent].append(node)
        return children

    def leaves_below(self) -> list[int]:
        """The number of nodes without children in the branch at each node."""
        inner = set(self.parents)
        return self.branch_totals([int(node not in inner) for node in range(len(self.parents))])

    def forks_with_twins(self) -> set[int]:
        """The nodes that have two identical branches, in a canonical skeleton."""
        labels, children, found = self.labels(), self.children(), set()
        shapes: dict[tuple[object, ...], int] = {}
        shape_of = [0] * len(labels)
        for node in reversed(range(len(labels))):
            below = [shape_of[child] for child in children[node]]
            if len(set(below)) < len(below):
                found.add(node)
            shape_of[node] = shapes.setdefault((labels[node], *below), len(shapes))
        return found

    def depths(self) -> list[int]:
        depths: list[int] = []
        for parent in self.parents:
            depths.append(depths[parent] + 1 if parent >= 0 else 0)
        return depths

    def series_reduced(self, keep_root: bool) -> Skeleton:
        """A tree without its nodes of degree 2. If it is numbered depth first, order is kept."""
        child_counts = Counter(self.parents)
        drops_root = child_counts[0] == 2 and not keep_root
        kept, parents = ([], []) if drops_root else ([0], [-1])
        # For each node, the new number of the nearest node that stays, at or above it.
        nearest = [-1 if drops_root else 0]
        for node, parent in enumerate(self.parents[1:], 1):
            if child_counts[node] == 1:
                nearest.append(nearest[parent])
                continue
            nearest.append(len(kept))
            # Of the two nodes that a dropped root joined, the second hangs from the first.
            parents.append(max(nearest[parent], 0) if kept else -1)
            kept.append(node)
        colors = self.colors and [self.colors[node] for node in kept]
        return Skeleton([self.sizes[node] for node in kept], parents, colors)


class OrderedSkeleton(Skeleton):
    """Siblings stand from left to right, in ascending order of their numbers."""

    __slots__ = ()

    def grouping(self, node: int) -> GroupingName:
        return "sequence"


def has_unit_sizes(text: str) -> bool:
    """Whether a canonical text has only nodes of size 1, and no colours."""
    return not text.encode().translate(None, b"1(),; ") and "11" not in text


def unit_parents(text: str) -> list[int]:
    """The parents of `Skeleton.of(text)`, for a text that has unit sizes and its semicolons."""
    parents: list[int] = []
    parent = -1
    # From the right, each ";" starts a root, each ")" a first child, and each "," a sibling.
    for mark in text.encode().translate(None, b"1 ").lstrip(b"(")[::-1]:
        if mark == _CLOSE:
            parents.append(parent := len(parents) - 1)
        elif mark == _OPEN:
            parent = parents[parent]
        else:
            parents.append(parent)
    return parents


def label_text(size: int, color: str | None) -> str:
    return f"{size}[&{color}]" if color else str(size)


def colors_in(text: str) -> list[str]:
    """The colours of a canonical text, from left to right."""
    return _COLOR.findall(text)


def without_colors(text: str) -> str:
    """The same branches in the same places, so not always canonical."""
    return _COLOR.sub("", text)


def rooted_key(text: str) -> tuple[Any, ...]:
    """The sort key of a canonical rooted tree, flat so that comparison does not recurse."""
    skeleton = Skeleton.of(text)
    weights, children = skeleton.weights(), skeleton.children()
    key: list[int | str] = []
    colors = skeleton.colors or [""] * len(weights)
    pending = [0]
    while pending:
        node = pending.pop()
        key += weights[node], skeleton.sizes[node], colors[node]
        key += [weights[child] for child in children[node]]
        pending += children[node]
    return tuple(key)


def split_branches(text: str) -> tuple[list[str], str]:
    """Split the canonical text of a tree into its branches and the label of its root."""
    inside, _, label = text.rstrip(";").rpartition(")")
    branches, depth, start = [], 0, 1
    for match in re.finditer(r"[(),]", inside):
        depth += {"(": 1, ")": -1, ",": 0}[match[0]]
        if depth == 1 and match[0] == ",":
            branches.append(inside[start : match.start()])
            start = match.end()
    return [*branches, inside[start:]] if inside else [], label


def join_branches(branches: list[str], label: int | str) -> str:
    return f"({','.join(branches)}){label}" if branches else str(label)


def graft(half: str) -> tuple[str, str]:
    """The texts before and after a further, largest branch on the root of a rooted tree."""
    inside, _, label = half.rpartition(")")
    return f"{inside}," if inside else "(", f"){label}"


def halves(text: str) -> tuple[str, str] | None:
    """The two sides of the central edge of a canonical free tree, the smaller first."""
    weights = Skeleton.of(text).weights()
    if len(weights) == 1 or 2 * weights[1] != weights[0]:
        return None
    branches, label = split_branches(text)
    return join_branches(branches[:-1], label), branches[-1]


def free_key(text: str) -> tuple[Any, ...]:
    """The sort key of a canonical free tree: those with a central edge come last."""
    if sides := halves(text):
        smaller, larger = map(rooted_key, sides)
        return 2 * smaller[0], 1, *smaller, *larger
    key = rooted_key(text)
    return key[0], 0, *key
