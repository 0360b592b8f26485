"""Automorphisms and symmetry factors, read off a skeleton in canonical order.

Every automorphism of a rooted tree permutes identical branches of one node. A free tree, rooted at
its centroid, can also swap the two sides of a central edge.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import pairwise

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import factorial, product, ratio
from treespecies.structures.canonical.skeleton import Skeleton


class Symmetry:
    """The group of a canonical tree."""

    def __init__(self, skeleton: Skeleton, rooted: bool) -> None:
        self._skeleton = skeleton
        labels, parents = skeleton.labels(), skeleton.parents
        nodes = len(labels)
        # The branch at a node is the next span[node] nodes, so equal branches are equal slices.
        span = skeleton.branch_totals([1] * nodes)
        # Ranges, unlike lists, give the garbage collector nothing to track in a large tree.
        runs: dict[int, range] = {}
        for node, length in enumerate(span):
            after = node + length
            if (
                after < nodes
                and span[after] == length
                and parents[after] == parents[node]
                and labels[after] == labels[node]
                and (
                    length == 1
                    or (
                        span[node:after] == span[after : after + length]
                        and labels[node:after] == labels[after : after + length]
                    )
                )
            ):
                first = runs.pop(node).start if node in runs else node
                runs[after] = range(first, after + 1, length)
        self.twins = list(runs.values())
        """The runs of two or more identical branches on one node."""
        half = nodes // 2
        self.swaps_halves = (
            not rooted
            and nodes > 1
            and 2 * span[1] == nodes
            and labels[0] == labels[1]
            and labels[2 : half + 1] == labels[half + 1 :]
            and span[2 : half + 1] == span[half + 1 :]
        )
        """Whether nodes 0 and 1 are the ends of a central edge with identical sides."""

    def order(self) -> int:
        """The number of automorphisms."""
        runs = Counter(map(len, self.twins))
        factors = [factorial(length) ** count for length, count in runs.items()]
        return product(factors) << self.swaps_halves

    def orbits(self) -> list[tuple[int, ...]]:
        """The classes of nodes that automorphisms exchange, each and all in ascending order."""
        parents = self._skeleton.parents
        # A node with a shift is equivalent to the node that lies so many places before it.
        shift = [0] * len(parents)
        for run in self.twins:
            for earlier, later in pairwise(run):
                shift[later] = later - earlier
        if self.swaps_halves:
            half = len(parents) // 2
            shift[half + 1 :] = [half - 1] * (half - 1)
        first = list(range(len(parents)))
        orbits = {0: [0]}
        for node in range(1, len(parents)):
            shift[node] = shift[parents[node]] or shift[node]
            first[node] = 0 if node == 1 and self.swaps_halves else first[node - shift[node]]
            orbits.setdefault(first[node], []).append(node)
        return [tuple(orbit) for orbit in orbits.values()]


def symmetry_factor(skeleton: Skeleton, automorphisms: int, rooted: bool) -> Fraction:
    """S(g), or the rooted factor with `automorphisms` those that fix the root.

    A node of size c gives 1/S the coefficient of y^c in arcsinh(y), and a factor c per child.
    Without a root, the root's size divides that.
    """
    sizes = skeleton.sizes
    limits.FACTOR_SIZE.check(sum(sizes))
    above, below = [automorphisms, 1 if rooted else sizes[0]], [1]
    if max(sizes) > 1:
        children = Counter([sizes[parent] for parent in skeleton.parents[1:]])
        for size, count in Counter(sizes).items():
            if size % 2 == 0:
                raise InputError(
                    f"the symmetry factor S needs odd sizes, and node {sizes.index(size)} has "
                    f"size {size}; automorphism_count (P) is defined for all sizes"
                )
            half = size // 2
            above += [(-1) ** half * size * factorial(half), factorial(half) << 2 * half] * count
            below += [factorial(2 * half)] * count + [size] * children[size]
    return ratio(product(above), product(below))
