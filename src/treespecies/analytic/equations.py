"""The equations that define the series of branches, rooted trees and trees."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable

import sympy
from sympy.utilities.iterables import partitions

from treespecies.analytic import limits
from treespecies.analytic.branching import Branching, Children
from treespecies.errors import InputError
from treespecies.rules.groupings import CYCLE, MULTISET, SEQUENCE, SET, Grouping
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.numbers import NumberSet

_X = sympy.Symbol("x")
_I = sympy.Symbol("i", integer=True, positive=True)
_EVERY_POWER = _I, 1, sympy.oo
_B, _R, _T = map(sympy.Function, "BRT")


def species_equations(rule: LocalRule, by_leaves: bool) -> sympy.Tuple:
    """The equations of B, R and, unless the rule needs a root, T."""
    if rule.grammar:
        raise InputError(
            "a grammar has no equations here, since its rules may derive one tree twice; "
            "take the first terms of its series"
        )
    branching = Branching(rule, by_leaves)
    branching.check_finite_counts(Kind.ROOTED if rule.needs_root else Kind.TREES)
    branches = _nodes(branching, branching.in_branch, rule.grouping)
    rooted = _nodes(branching, branching.at_root, rule.grouping)
    equations = [sympy.Eq(_B(_X), branches, evaluate=False)]
    equations.append(sympy.Eq(_R(_X), _B(_X) if rooted == branches else rooted, evaluate=False))
    if not rule.needs_root:
        equations.append(sympy.Eq(_T(_X), _trees(branching), evaluate=False))
    return sympy.Tuple(*equations)


def _trees(branching: Branching) -> sympy.Expr:
    """Otter (1948): trees marked at a node, less those marked at an edge with unequal halves.

    Asymmetric trees also lose those with equal halves.
    """
    grouping, at_node = branching.grouping, _R(_X)
    if grouping.at_centre != grouping:
        at_node = _nodes(branching, branching.at_root, grouping.at_centre)
    if branching.by_leaves:
        # Without its mark, a root with one child is a leaf.
        ends = len(branching.at_root.colors(1)) * len(branching.rule.sizes.listed)
        at_node += ends * (_X - 1) * _B(_X)
    sign = grouping.of_whole_trees.repeat_sign
    return at_node - _B(_X) ** 2 / 2 + sign * _B(_X**2) / 2


def _nodes(branching: Branching, children: Children, grouping: Grouping) -> sympy.Expr:
    """The series of a node on a group of branches."""
    groups = _GROUPS[grouping](grouping)
    colors_of_set = Counter(children.by_color.values())
    total = sympy.Add(*(colors * groups.of(numbers) for numbers, colors in colors_of_set.items()))
    sizes = branching.rule.sizes
    if branching.by_leaves:
        return len(sizes.listed) * (total + len(children.colors(0)) * (_X - 1))
    limits.EQUATION_TERMS.check(len(sizes.listed))
    endless = _X**sizes.first / (1 - _X**sizes.step) if sizes.step else 0
    return sympy.Add(*(_X**size for size in sizes.listed), endless) * total


class _Groups(ABC):
    """The series of groups of branches, in terms of B(x), B(x^2), ..."""

    def __init__(self, grouping: Grouping) -> None:
        self._grouping, self._terms = grouping, 0

    def of(self, numbers: NumberSet) -> sympy.Expr:
        """The groups whose number of branches lies in a set."""
        if not numbers.is_open:
            return sympy.Add(*map(self._exactly, numbers))
        missing = (number for number in range(numbers.settled) if number not in numbers)
        return self._all() - sympy.Add(*map(self._exactly, missing))

    @abstractmethod
    def _all(self) -> sympy.Expr:
        """The groups of any number of branches."""

    @abstractmethod
    def _exactly(self, number: int) -> sympy.Expr:
        """The cycle index of the permutations that keep a group of so many: see Polya (1937)."""

    def _count_term(self) -> None:
        self._terms += 1
        limits.EQUATION_TERMS.check(self._terms)


class _Multisets(_Groups):
    """Multisets or sets, as the signs of the grouping say."""

    def _all(self) -> sympy.Expr:
        return sympy.exp(sympy.Sum(self._cycle(_I), _EVERY_POWER))

    def _exactly(self, number: int) -> sympy.Expr:
        terms = []
        for cycles in partitions(number):
            self._count_term()
            factors = (self._cycle(i) ** n / math.factorial(n) for i, n in cycles.items())
            terms.append(sympy.Mul(*factors))
        return sympy.Add(*terms)

    def _cycle(self, length: int | sympy.Symbol) -> sympy.Expr:
        """The factor for one cycle of a permutation. In a set, even lengths count negatively."""
        sign = sympy.Integer(self._grouping.repeat_sign) ** (length - 1)
        return sign * _B(_X**length) / length


class _Sequences(_Groups):
    def _all(self) -> sympy.Expr:
        return 1 / (1 - _B(_X))

    def _exactly(self, number: int) -> sympy.Expr:
        self._count_term()
        return _B(_X) ** number


class _Cycles(_Groups):
    def _all(self) -> sympy.Expr:
        return 1 - sympy.Sum(sympy.totient(_I) * sympy.log(1 - _B(_X**_I)) / _I, _EVERY_POWER)

    def _exactly(self, number: int) -> sympy.Expr:
        self._count_term()
        turns = (sympy.totient(i) * _B(_X**i) ** (number // i) for i in sympy.divisors(number))
        return sympy.Add(*turns) / number if number else sympy.S.One


_GROUPS: dict[Grouping, Callable[[Grouping], _Groups]] = {
    MULTISET: _Multisets,
    SET: _Multisets,
    SEQUENCE: _Sequences,
    CYCLE: _Cycles,
}
