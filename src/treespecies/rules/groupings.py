"""Groupings: how the branches of a node make a group. Each node has its own.

These are the constructions MSET, PSET, SEQ and CYC of Flajolet and Sedgewick (2009). A grouping
holds the numbers from which its groups are counted, and says what it can do. counting/groups.py
turns those numbers into tables, and order/order.py names the class that puts its groups in order.

Write p_i for the ways to take one branch i times. The groups of k branches, h_k, follow from

    marks(k) h_k = s_1 p_1 h_(k-1) + s_2 p_2 h_(k-2) + ... + s_k p_k h_0.

| Grouping          | marks(k) | The signs s_i     | So h_k is                       |
|-------------------|----------|-------------------|---------------------------------|
| Multiset          | k        | 1, 1, 1, ...      | Newton's identity, as in Polya  |
| Set               | k        | 1, -1, 1, ...     | The same without equal branches |
| Sequence          | 1        | 1, 0, 0, ...      | p_1^k                           |
| Multiset, by mass | k        | 1, 0, 0, ...      | p_1^k / k!                      |

A cycle is counted from the sequences that cutting it open gives: see counting/cycles.py.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Self

from treespecies.errors import InputError

if TYPE_CHECKING:
    from treespecies.structures.labels.groupings import GroupingName


@dataclass(frozen=True)
class Grouping:
    """What all groupings share. The answers here are those of a multiset."""

    by_mass: bool = False
    """Whether a group counts as 1 over the number of its symmetries."""

    name: ClassVar[GroupingName] = "multiset"
    """How a tree knows a node that has this grouping."""
    allows_repeats: ClassVar[bool] = True
    """Whether a group may hold equal branches. If so, any branch may take the place of another."""
    is_rigid: ClassVar[bool] = False
    """Whether no group has a symmetry."""
    has_pole: ClassVar[bool] = False
    """Whether the groups of y different things have the series 1 / (1 - y), and not exp(y)."""
    arguments: ClassVar[dict[str, bool]] = {}
    """The last arguments of a `Species` whose nodes all have this grouping."""

    def weighed(self, by_mass: bool) -> Self:
        """The same grouping, for counts or for masses."""
        return replace(self, by_mass=by_mass and not self.is_rigid)

    @property
    def cut_open(self) -> Grouping:
        """The grouping of the other branches, once one branch of a group is marked."""
        return self

    @property
    def at_centre(self) -> Grouping:
        """The grouping of a node that has no parent to mark a place among its neighbours."""
        return self

    @property
    def of_whole_trees(self) -> Grouping:
        """The grouping of the two halves on a central edge, and of the trees of a forest."""
        return Multiset(self.by_mass)

    @property
    def repeat_sign(self) -> int:
        """Each further copy multiplies the sign by this: s_i = repeat_sign^(i - 1)."""
        return 0 if self.by_mass else 1

    def most_copies(self, members: int) -> int:
        """The last i whose term is not zero, in a group of so many members."""
        return members if self.repeat_sign else min(members, 1)

    def marks(self, places: int) -> int:
        """How often the identity finds a group that has so many places for a mark."""
        return places

    def log_permutations(self, members: int) -> float:
        """The logarithm of the number of lists that are one group of different members."""
        return math.lgamma(members + 1)

    def choices(self, things: int, members: int) -> int:
        """h_k in closed form, out of so many things. Only multisets and sets are asked for it."""
        return math.comb(things + members - 1, members) if members else 1


class Multiset(Grouping):
    """The order of the branches does not matter."""


class Set(Grouping):
    """The order of the branches does not matter, and they all differ."""

    allows_repeats, is_rigid = False, True
    arguments: ClassVar = {"ordered": False, "asymmetric": True}

    @property
    def of_whole_trees(self) -> Grouping:
        return self

    @property
    def repeat_sign(self) -> int:
        return -1

    def choices(self, things: int, members: int) -> int:
        return math.comb(things, members)


class Sequence(Grouping):
    """The branches stand from left to right."""

    name = "sequence"
    is_rigid, has_pole = True, True
    arguments: ClassVar = {"ordered": True, "asymmetric": False}

    @property
    def at_centre(self) -> Grouping:
        return CYCLE

    @property
    def repeat_sign(self) -> int:
        return 0

    def marks(self, places: int) -> int:
        return 1

    def log_permutations(self, members: int) -> float:
        return 0


class Cycle(Grouping):
    """The branches are a sequence up to rotation, as around the centre of a plane tree."""

    name = "cycle"

    @property
    def cut_open(self) -> Grouping:
        return SEQUENCE


MULTISET, SET, SEQUENCE, CYCLE = Multiset(), Set(), Sequence(), Cycle()


def read_grouping(ordered: bool, asymmetric: bool) -> Grouping:
    """The grouping that the two flags of a `Species` stand for."""
    for name, flag in (("ordered", ordered), ("asymmetric", asymmetric)):
        if flag not in (True, False):
            raise TypeError(f"{name} must be True or False, not {flag!r:.40}")
    if ordered and asymmetric:
        raise InputError(
            "a species is ordered or asymmetric, not both: an ordered tree has no symmetry "
            "anyway, and among plane trees you can test automorphism_count == 1"
        )
    return SEQUENCE if ordered else SET if asymmetric else MULTISET
