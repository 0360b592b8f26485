"""Draw the atoms of some trees that have an exact weight in all, by rejection.

N atoms with N - r fixed children in all can be rotated into a sequence of r trees in r of N ways:
that is the cycle lemma of Dvoretzky and Motzkin (1947), used as in Devroye (2012). So a list of
atoms counts with the factor r / N. If two trees are joined into an unrooted one, their edge could
be any of N - 1, which gives a further 1 / (N - 1).

A trial draws atoms until their excesses add up exactly. It leaves out the lightest leaves, whose
excess is 0 and whose number then follows. It is accepted in proportion to the binomial chance of
that number of leaves, times the factors above. The expected number of trials does not grow with
the weight.
"""

from __future__ import annotations

import math
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from treespecies.errors import HopelessError
from treespecies.sampling.linear.atoms import Atoms, AtomTables
from treespecies.sampling.linear.chance import (
    Floats,
    Integers,
    Steps,
    Trials,
    cumulative_shares,
)

# The tilts that are tried, as multiples of the singularity's rate or, if that is
# smaller, of one over the weight of a leaf.
_TILTS = [0.0, *(2.0**power for power in range(-16, 4))]


class Rooting(NamedTuple):
    """What the trees of atoms hang from: a root, an edge, or a centre of rotation."""

    trees: int
    weight_below: int
    """The weight that is left for the trees."""
    log: float
    """The logarithm of the ways to make it, with x for each other unit and B(x) for each tree."""


class _Tilt:
    """Trials that favour each unit of weight by exp(tilt), which the acceptance undoes."""

    def __init__(self, atoms: Atoms, rootings: Floats, tilt: float, is_edge: bool) -> None:
        """Each row of `rootings` is a Rooting."""
        self._atoms, self._is_edge = atoms, is_edge
        trees, weights, logs = rootings.T
        self.rooting_logs: Floats = logs + np.log(trees) - tilt * weights
        self.log_factor = log_sum(self.rooting_logs)
        self._logs = atoms.logs + tilt * atoms.own_weights
        # The first atom is the lightest leaf, and the only one without excess.
        self._log_leaf, self._log_other = float(self._logs[0]), log_sum(self._logs[1:])
        self._log_total = float(np.logaddexp(self._log_leaf, self._log_other))

    def steps(self) -> Steps:
        """What draws the atoms after the first."""
        return Steps(self._atoms.excesses[1:], np.exp(self._logs[1:] - self._log_other))

    def log_chance(self, leaves: int, others: int) -> float:
        """What the acceptance of a trial must be in proportion to."""
        atoms = leaves + others
        places = math.lgamma(atoms + 1) - math.lgamma(leaves + 1) - math.lgamma(others + 1)
        weights = leaves * self._log_leaf + others * self._log_other
        return places + weights + self._log_rotations(atoms)

    def log_cap(self, atoms: range) -> float:
        """A bound on `log_chance` for some numbers of atoms. It is convex, so the ends decide.

        A binomial probability is less than 1 / sqrt(2 e variance).
        """
        log_spread = self._log_leaf + self._log_other - 2 * self._log_total
        return max(
            end * self._log_total
            + self._log_rotations(end)
            - (math.log(2 * math.e * end) + log_spread) / 2
            for end in (atoms[0], atoms[-1])
        )

    def _log_rotations(self, atoms: int) -> float:
        return -math.log(atoms * (atoms - 1) if self._is_edge else atoms)


def log_sum(logs: Floats) -> float:
    """The logarithm of a sum, from those of its terms."""
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))


class Stratum:
    """The trials for the trees whose number of atoms lies in a range."""

    def __init__(
        self, tables: AtomTables, rootings: list[Rooting], numbers: range, tilt: _Tilt
    ) -> None:
        self._tables, self._rootings, self._numbers, self._tilt = tables, rootings, numbers, tilt
        self._log_cap = tilt.log_cap(numbers)
        self.log_share = tilt.log_factor + self._log_cap
        """How often it must be tried."""

    @cached_property
    def _steps(self) -> Steps:
        return self._tilt.steps()

    @cached_property
    def _rooting_shares(self) -> tuple[Integers, Floats]:
        return cumulative_shares(np.exp(self._tilt.rooting_logs - self._tilt.log_factor))

    def trial(
        self, random: Random, generator: np.random.Generator, trials: Trials
    ) -> tuple[int, Integers] | None:
        """The place of a rooting, and the atoms below it, breadth first. None is a rejection."""
        places, shares = self._rooting_shares
        place = int(places[shares.searchsorted(random.random(), side="right")])
        rooting, fixed = self._rootings[place], self._tables.atoms.fixed
        excess = self._tables.excess_of(rooting.trees, rooting.weight_below)
        trials.spend(excess / self._steps.mean)
        taken = self._steps.reaching(excess, generator)
        if taken is None:
            return None
        others = taken + 1
        leaves = rooting.trees + int(fixed[others].sum()) - len(others)
        if leaves < 0 or leaves + len(others) not in self._numbers:
            return None
        if random.random() >= math.exp(self._tilt.log_chance(leaves, len(others)) - self._log_cap):
            return None
        shuffled = [*others.tolist(), *[0] * leaves]
        random.shuffle(shuffled)
        atoms = np.array(shuffled, np.int64)
        # A rotation is valid if it starts where this walk first reaches one of its lowest levels.
        walk = (fixed[atoms] - 1).cumsum()
        level = walk.min() + random.randrange(rooting.trees)
        return place, np.roll(atoms, -1 - int(np.argmax(walk == level)))


def strata(tables: AtomTables, rootings: list[Rooting], is_edge: bool = False) -> list[Stratum]:
    """Split the numbers of atoms in two, so that the fewest trials are needed.

    Trees of few atoms are accepted most readily, but are rare. Trying them apart lets the others
    be accepted at a rate that does not fall with the weight.
    """
    if not rootings:
        return []
    atoms, branching = tables.atoms, tables.scale.branching
    step = max(int(np.gcd.reduce(atoms.excesses)), 1)
    if all(tables.excess_of(rooting.trees, rooting.weight_below) % step for rooting in rootings):
        # Only atoms that are too rare for the table could make up the weight.
        raise HopelessError
    unit = max(tables.scale.rate, 1 / branching.leaf_weight)
    rows = np.array(rootings, dtype=float)
    tilts = [_Tilt(atoms, rows, share * unit, is_edge) for share in _TILTS]

    def best(numbers: range) -> Stratum:
        tilted = (Stratum(tables, rootings, numbers, tilt) for tilt in tilts)
        return min(tilted, key=lambda stratum: stratum.log_share)

    weight = max(rooting.weight_below for rooting in rootings)
    most = 2 * weight if branching.by_leaves else weight // branching.leaf_weight
    numbers = range(2 if is_edge else 1, most + 1)
    typical = weight / float((np.exp(atoms.logs) * atoms.own_weights).sum())
    splits = sorted({int(typical * (1 - 2 ** (-step / 2))) for step in range(20)})
    choices = [
        [best(part) for part in (numbers[:split], numbers[split:]) if part] for split in splits
    ]
    return min(choices, key=lambda parts: log_sum(np.array([part.log_share for part in parts])))
