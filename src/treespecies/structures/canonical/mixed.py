"""The canonical form of a rooted tree in which each node has its own grouping.

Branches compare by their weight, then by the size, the colour and the grouping of their root, and
last by its group. Groups compare as they do in a tree that has only their grouping: form.py has the
order of multisets, and ordered.py those of sequences and cycles.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import cached_property
from itertools import groupby

from treespecies.numerals import factorial, product
from treespecies.structures.canonical.cycles import cut, least_rotation, rotated
from treespecies.structures.canonical.ordered import OrderedForm
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.labels.groupings import MARKED, MARKS, GroupingName

_MARK = re.compile(rf"\]([{re.escape(''.join(MARKS.values()))}]?)")
_NO_MARKS = str.maketrans("", "", "".join(MARKS.values()))
# As steps, these write down the numbers 1 and 2. They stand for the ranks of a few choices.
_FIRST, _SECOND, _THIRD = -1, -2, -3


class MixedSkeleton(Skeleton):
    """A coloured skeleton with a grouping for each node. Siblings ascend from left to right."""

    groupings: list[GroupingName]

    @classmethod
    def grouped(cls, skeleton: Skeleton, groupings: list[GroupingName]) -> MixedSkeleton:
        """A leaf has no branches to order, so it becomes a multiset, whatever it is given."""
        mixed, inner = cls(*skeleton), set(skeleton.parents)
        mixed.groupings = [own if n in inner else "multiset" for n, own in enumerate(groupings)]
        return mixed

    @classmethod
    def of_mixed(cls, text: str) -> MixedSkeleton:
        """Read a canonical text from left to right."""
        skeleton, marks = Skeleton.of_ordered(without_marks(text)), _MARK.findall(text)
        # Before the label of a node stand those of all earlier nodes but its ancestors, and those
        # of its own branches.
        spans, depths = skeleton.branch_totals([1] * len(marks)), skeleton.depths()
        places = (node - depth + span - 1 for node, (depth, span) in enumerate(zip(depths, spans)))
        return cls.grouped(skeleton, [MARKED[marks[place]] for place in places])

    def grouping(self, node: int) -> GroupingName:
        return self.groupings[node]


def without_marks(text: str) -> str:
    return text.translate(_NO_MARKS)


class MixedForm(OrderedForm):
    """A tree with each multiset sorted, and each cycle turned, as the canonical text has them."""

    def __init__(self, skeleton: Skeleton) -> None:
        super().__init__(skeleton)
        self._weights = weights = skeleton.weights()
        self._ranks = [0] * len(weights)
        """The order of the branches. Just the identical ones have equal ranks."""
        labels, known = skeleton.labels(), 0
        lightest_first = sorted(range(len(weights)), key=weights.__getitem__)
        for _, alike in groupby(lightest_first, weights.__getitem__):
            keys = {node: (labels[node], self._arranged(node)) for node in alike}
            ranks = {key: rank for rank, key in enumerate(sorted(set(keys.values())), known)}
            known += len(ranks)
            for node, key in keys.items():
                self._ranks[node] = ranks[key]

    def _arranged(self, node: int) -> tuple[int, ...]:
        """Put the branches of a node in their places, and return the key of their group."""
        grouping, branches, ranks = self._skeleton.grouping(node), self._children[node], self._ranks
        if grouping == "multiset":
            branches.sort(key=ranks.__getitem__)
        elif grouping == "cycle":
            start, length = least_rotation([-self._weights[branch] for branch in branches])
            beads = cut(rotated(branches, start), length)
            keys = [tuple(ranks[branch] for branch in self._filled(bead)) for bead in beads]
            beads = rotated(beads, least_rotation(keys)[0])
            branches[:] = [branch for bead in beads for branch in bead]
        return tuple(
            -step if step < 0 else ranks[step] for step in self._steps(node, self._weights)
        )

    def _filled(self, bead: list[int]) -> list[int]:
        """The branches of a bead in fill order."""
        return sorted(bead, key=self._weights.__getitem__)

    def _steps(self, node: int, weights: list[int]) -> list[int]:
        grouping, branches = self._skeleton.grouping(node), self._children[node]
        if grouping == "sequence":
            return [_SECOND, *super()._steps(node, weights)]
        word = [-weights[branch] for branch in branches]
        if grouping == "multiset":
            return [_FIRST, *reversed(word), *branches]
        has_lone_top, beads = word.count(word[0]) == 1, cut(branches, least_rotation(word)[1])
        steps = [_THIRD, word[0], _FIRST if has_lone_top else _SECOND, *word]
        return steps + [branch for bead in beads for branch in self._filled(bead)]

    def _labels(self) -> list[str]:
        grouping = self._skeleton.grouping
        return [label + MARKS[grouping(node)] for node, label in enumerate(super()._labels())]

    @cached_property
    def _places(self) -> list[list[int]]:
        """For each node, a number for each branch. Those that a symmetry exchanges share one."""
        places = []
        for node, branches in enumerate(self._children):
            grouping, ranks = self._skeleton.grouping(node), [self._ranks[b] for b in branches]
            period = least_rotation(ranks)[1] if grouping == "cycle" else len(ranks)
            places.append(
                ranks if grouping == "multiset" else [k % period for k in range(len(ranks))]
            )
        return places

    def automorphism_count(self) -> int:
        """A multiset permutes its identical branches, and a cycle turns by whole periods."""
        factors: list[int] = []
        for node, places in enumerate(self._places):
            copies = Counter(places).values()
            is_multiset = self._skeleton.grouping(node) == "multiset"
            factors += map(factorial, copies) if is_multiset else [max(copies)]
        return product(factors)

    def orbits(self) -> list[tuple[int, ...]]:
        """The classes of nodes that automorphisms exchange, if the skeleton is canonical."""
        # The first node of each class stands for it.
        first_of = list(range(len(self._children)))
        firsts: dict[tuple[int, int], int] = {}
        orbits: dict[int, list[int]] = {}
        for node, (branches, places) in enumerate(zip(self._children, self._places)):
            orbits.setdefault(first_of[node], []).append(node)
            for branch, place in zip(branches, places):
                first_of[branch] = firsts.setdefault((first_of[node], place), branch)
        return [tuple(orbit) for orbit in orbits.values()]
