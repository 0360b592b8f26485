"""The tables of atoms. An *atom* is a fixed node, its forest, and its number of fixed children.

At the singularity x, with B(x) for each fixed child, the atoms of branches are a probability
distribution with one fixed child on average. The tables stop where the rest is negligible.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from flint import arb

from treespecies.analytic import limits
from treespecies.analytic.branching import Branching, Children
from treespecies.analytic.evaluation import Equation
from treespecies.analytic.singularity import rough_singularity
from treespecies.errors import HopelessError
from treespecies.precision import flint_precision
from treespecies.sampling.linear.chance import (
    MOST_CACHED,
    NEGLIGIBLE,
    Floats,
    Integers,
    Lottery,
)
from treespecies.sampling.linear.groups import GroupTables, NodeWeights, Scale, Top

# GroupTables converge at every rate above half of the singularity's.
_SLOWER = 0.55


class Atoms:
    """The weights of atoms, by their number of fixed children and their excess."""

    def __init__(self, tables: AtomTables, nodes: NodeWeights, most_fixed: int) -> None:
        scale, forests = tables.scale, tables.forests.table
        branching = scale.branching
        self.base = nodes.base
        columns = forests.shape[1] + int(nodes.excesses.max(initial=0))
        widest = columns + int(scale.size_excesses.max())
        limits.TABLE_CELLS.check((most_fixed + 1) * widest)
        limits.TABLE_WORK.check((most_fixed + 1) * columns * len(scale.sizes))
        unsized = np.zeros((most_fixed + 1, columns))
        for number, weight, excess in zip(nodes.numbers, nodes.weights, nodes.excesses):
            fixed = np.arange(
                max(number - len(forests) + 1, 0), min(number, most_fixed) + 1, dtype=np.int64
            )
            unsized[fixed, excess : excess + forests.shape[1]] += weight * forests[number - fixed]
        table = np.zeros((most_fixed + 1, widest))
        for weight, excess in zip(scale.size_weights, scale.size_excesses):
            table[:, excess : excess + columns] += weight * unsized
        self.fixed: Integers
        self.excesses: Integers
        self.fixed, self.excesses = np.nonzero(table)
        log_children = [tables.log_children(fixed) for fixed in range(most_fixed + 1)]
        self.logs: Floats = np.log(table[table > 0]) + np.array(log_children)[self.fixed]
        """The logarithms of the weights."""
        self.own_weights: Floats = (
            float(self.base)
            + float(branching.period) * self.excesses
            - float(branching.leaf_weight) * self.fixed
        )
        """What an atom adds to the weight of the tree."""
        self.top: Callable[[int], Lottery[Top]] = lru_cache(MOST_CACHED)(
            lambda atom: nodes.lottery(forests, int(self.fixed[atom]), int(self.excesses[atom]))
        )


class AtomTables:
    """What the trees of one species share, if their weights are equal modulo the period."""

    def __init__(self, branching: Branching, rooted: bool, residue: int) -> None:
        rate, self._value = rough_singularity(branching)
        roots = branching.roots_by_residue[residue] if rooted else branching.at_root
        reach, most_fixed = _reach(branching, rate, self._value, [branching.in_branch, roots])
        most_children = max(branching.in_branch.numbers.most, branching.at_root.numbers.most)
        most_fixed = min(most_fixed, most_children)
        self.scale = Scale(branching, rate, reach)
        self.forests = GroupTables(self.scale, most_children)
        most_children = most_fixed + len(self.forests.table) - 1
        self.atoms = Atoms(
            self, NodeWeights(self.scale, branching.in_branch, most_children), most_fixed
        )
        self.atoms.logs -= math.log(self._value)
        tops = NodeWeights(self.scale, branching.at_root, most_children, residue)
        self.tops = Atoms(self, tops, most_fixed if rooted else 0)

    def excess_of(self, trees: int, weight: int) -> int:
        """The sum of the excesses of so many branches that have a weight in all."""
        branching = self.scale.branching
        return (weight - trees * branching.leaf_weight) // branching.period

    def can_reach(self, trees: int, weight: int) -> bool:
        """Whether the period lets so many branches have a weight in all."""
        branching = self.scale.branching
        beyond_leaves = weight - trees * branching.leaf_weight
        return beyond_leaves >= 0 and beyond_leaves % branching.period == 0

    def log_children(self, fixed: int) -> float:
        """The logarithm of the weight that so many fixed children give to their parent."""
        return fixed * math.log(self._value) - self.scale.branching.grouping.log_permutations(fixed)


tables_of = lru_cache(maxsize=4)(AtomTables)


def _reach(
    branching: Branching, rate: float, value: float, nodes: list[Children]
) -> tuple[int, int]:
    """The weight and the number of fixed children past which atoms are negligible.

    These are Chernoff's bounds, from the series of a node at a larger x and at a larger y.
    """
    heaviest = 0.0 if rate > 0 else math.inf
    most_fixed = 0.0
    with flint_precision(96):
        here, further = (Equation(branching, arb(rate * share)) for share in (1, _SLOWER))
        for children in nodes:
            function, _ = here.function(children)
            larger = (1 + value) / 2 if function.has_pole else 2 * value
            rare = function(arb(value)).lower() * NEGLIGIBLE
            by_weight = (further.function(children)[0](arb(value)).upper() / rare).log()
            by_children = (function(arb(larger)).upper() / rare).log()
            if not by_weight.is_finite():
                raise HopelessError
            if rate > 0:
                heaviest = max(heaviest, float(by_weight) / (rate * (1 - _SLOWER)))
            most_fixed = max(most_fixed, float(by_children) / math.log(larger / value))
    if branching.is_polynomial_in_x:
        heaviest = min(heaviest, branching.rule.sizes.listed[-1])
    return math.ceil(heaviest), math.ceil(most_fixed)
