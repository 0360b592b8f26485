"""Trees of an exact weight in linear time, through the nodes that an automorphism fixes.

By Burnside's lemma, a uniform unlabelled tree is a uniform pair of a labelled tree and one of its
automorphisms. The fixed nodes form a tree, and each carries a forest of repeated branches. At the
singularity these forests are small and independent, as in the samplers of Panagiotou, Ramzews and
Stufler (2021) and of Stufler (2026). Ordered trees and the labelled model have no forests.

Each way in which a tree can arise has its own trials, and is tried in proportion to a bound on
its share. Nearly all large trees have many fixed nodes. Small ones may have only one, or none.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np

from treespecies.analytic.branching import Branching
from treespecies.errors import HopelessError
from treespecies.rules.groupings import CYCLE
from treespecies.sampling.linear.atoms import tables_of
from treespecies.sampling.linear.chance import (
    Integers,
    Lottery,
    Trials,
    numpy_generator,
)
from treespecies.sampling.linear.groups import Growth, Top
from treespecies.sampling.linear.rejection import Rooting, Stratum, strata
from treespecies.sampling.linear.rotations import Rotation, rotations
from treespecies.structures.canonical.skeleton import Skeleton

# Makes the tree from the place of a rooting and the atoms below it.
_Build = Callable[[int, Integers], Skeleton]


class _Way(NamedTuple):
    """One way in which a tree can arise. A trial gives None if it is rejected."""

    log_share: float
    trial: Callable[[], Skeleton | None]


class FixedTreeSampler:
    """Draws skeletons of one weight. What a seed gives depends on the order of the draws."""

    def __init__(self, branching: Branching, rooted: bool, weight: int, random: Random) -> None:
        self._branching, self._weight, self._random = branching, weight, random
        self._generator = numpy_generator(random)
        self._tables = tables_of(branching, rooted, weight % branching.period)
        self._trials = Trials()
        ways = [*self._one_fixed_node(), *(self._below_roots() if rooted else self._below_edge())]
        if not rooted and not branching.labeled:
            ways += self._rotated() if branching.grouping.at_centre == CYCLE else self._flipped()
        if not ways:
            raise HopelessError
        logs = np.array([way.log_share for way in ways])
        self._ways = Lottery(np.exp(logs - logs.max()), ways.__getitem__)

    def draw(self) -> Skeleton:
        self._trials = Trials()
        while True:
            skeleton = self._ways.draw(self._random).trial()
            if skeleton is not None:
                return skeleton

    def _one_fixed_node(self) -> Iterator[_Way]:
        """The trees in which the automorphism moves all the branches of the top node."""
        tops = self._tables.tops
        excess = self._weight // self._branching.period
        for atom in np.flatnonzero((tops.fixed == 0) & (tops.excesses == excess)).tolist():
            yield _Way(tops.logs[atom], partial(self._grown, tops.top(atom), 0, tops.fixed[:0]))

    def _below_roots(self) -> list[_Way]:
        """The rooted trees whose root has fixed children."""
        tops, branching = self._tables.tops, self._branching
        roots, rootings = [], []
        for atom, (trees, excess) in enumerate(zip(tops.fixed.tolist(), tops.excesses.tolist())):
            own_weight = tops.base + excess * branching.period - trees * branching.leaf_weight
            if trees and self._tables.can_reach(trees, self._weight - own_weight):
                roots.append(atom)
                rootings.append(Rooting(trees, self._weight - own_weight, tops.logs[atom]))

        def build(place: int, atoms: Integers) -> Skeleton:
            return self._grown(tops.top(roots[place]), rootings[place].trees, atoms)

        return self._tried(strata(self._tables, rootings), build)

    def _below_edge(self) -> list[_Way]:
        """The unrooted trees with a fixed edge, as two trees of atoms that it joins."""
        if not self._tables.can_reach(2, self._weight):
            return []
        edge = Rooting(2, self._weight, 2 * self._tables.log_children(1) - math.log(2))
        found = strata(self._tables, [edge], is_edge=True)
        return self._tried(found, lambda _, atoms: self._grown(None, 2, atoms))

    def _flipped(self) -> list[_Way]:
        """The trees whose central edge joins two copies of one branch."""
        forests, weight = self._tables.forests, self._weight
        if weight % 2 or not self._tables.can_reach(1, weight // 2):
            return []
        excess = self._tables.excess_of(1, weight // 2)
        if excess >= len(forests.branches) or not forests.branches[excess]:
            return []

        def trial() -> Skeleton:
            growth = Growth(forests, self._random, [-1, 0])
            growth.label([0, 1], forests.branch(excess), is_forest=False)
            return growth.finished()

        log = math.log(forests.branches[excess] / 2) - self._tables.scale.rate * weight / 2
        return [_Way(log, trial)]

    def _rotated(self) -> list[_Way]:
        """The plane trees that a rotation maps to themselves."""
        found: list[Rotation] = list(rotations(self._tables, self._weight))

        def build(place: int, atoms: Integers) -> Skeleton:
            rooting, _, center = found[place]
            top = center and Lottery(np.ones(1), lambda _: center)
            return found[place].applied(self._grown(top, rooting.trees, atoms))

        return self._tried(strata(self._tables, [rotation.rooting for rotation in found]), build)

    def _tried(self, found: list[Stratum], build: _Build) -> list[_Way]:
        """A way for each stratum, which builds the tree of a trial that is accepted."""

        def trial(stratum: Stratum) -> Skeleton | None:
            accepted = stratum.trial(self._random, self._generator, self._trials)
            return None if accepted is None else build(*accepted)

        return [_Way(stratum.log_share, partial(trial, stratum)) for stratum in found]

    def _grown(self, top: Lottery[Top] | None, trees: int, atoms: Integers) -> Skeleton:
        """Hang so many trees of atoms from a top or, if there is none, from the first of them."""
        first = 0 if top is None else 1
        table = self._tables.atoms
        below = np.repeat(
            np.arange(first, first + len(atoms), dtype=np.int64), table.fixed[atoms]
        ).tolist()
        parents = [-1, *[0] * (first + trees - 1), *below]
        growth = Growth(self._tables.forests, self._random, parents)
        if top is not None:
            growth.label([0], top, is_forest=True)
        for node, atom in enumerate(atoms.tolist(), first):
            growth.label([node], table.top(atom), is_forest=True)
        return growth.finished()
