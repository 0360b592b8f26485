"""Exact samples under the labelled and Yule models, for any rules.

The tables hold masses by state. A draw goes from the top down. At each step it picks the weight and
the state of one part, in proportion to the mass of all the structures that have such a part there.
These models have no terms for repeats, so the parts are then drawn independently. A set is drawn as
a multiset, again and again until its branches differ.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple, TypeVar, cast

from treespecies import limits, meter
from treespecies.counting.arithmetic.base import Role
from treespecies.counting.arithmetic.vectors import Vector, Vectors
from treespecies.counting.groups import GroupCounts, series_of_groups
from treespecies.counting.masses import weighed_recurrence
from treespecies.counting.problem import Problem
from treespecies.progress import Progress
from treespecies.rules.fold import Node
from treespecies.rules.groupings import MULTISET
from treespecies.rules.kinds import Kind
from treespecies.rules.members import forest_text, tree_text
from treespecies.rules.models import Model
from treespecies.structures.canonical.skeleton import Skeleton

Choice = TypeVar("Choice")


class _Part(NamedTuple):
    """A tree or a branch that is still to be drawn."""

    weight: int
    state: int


class _Top(NamedTuple):
    """A node that is drawn, and its branches. Those that are a part are still to be."""

    node: Node
    branches: list[_Part | _Top]


class MassSampler:
    """Draws canonical texts of trees and forests that have no cycle at a centre."""

    def __init__(self, problem: Problem, model: Model, random: Random, progress: Progress) -> None:
        self._request, self._random = problem.request, random
        self._unit = model.unit(self._request)
        self._steps_of_a_product = meter.product_steps(2 * self._unit.bit_length())
        self._automaton = problem.automaton_for_seeds(self._unit)
        self._recurrence = weighed_recurrence(self._request, self._automaton, model, progress)
        self._multisets = self._stand_in_for_sets()
        self._wholes = [
            (_Part(size, value), mass)
            for size in self._recurrence.sizes
            for value, mass in self._recurrence.structures(size).items()
            if self._automaton.accepts(value)
        ]
        self._automaton.budget.finish()

    def _stand_in_for_sets(self) -> GroupCounts[Vector] | None:
        """The masses of the multisets of branches, if some node holds a set."""
        if self._request.allows_repeats:
            return None
        grouping, members = MULTISET.weighed(True), self._recurrence.branch_series.members
        vectors = self._automaton.branching
        return GroupCounts(grouping, series_of_groups(vectors, grouping, members, len(members)))

    def _pick(self, options: Iterable[tuple[Choice, int]], total: int) -> Choice:
        """Draw a choice in proportion to its mass. The masses add up to `total`."""
        target = self._random.randrange(total)
        for choice, mass in options:
            meter.charge(5 + self._steps_of_a_product, limits.SAMPLE_WORK)
            target -= mass
            if target < 0:
                return choice
        raise IndexError(target)

    def _pick_among(self, options: Iterable[tuple[Choice, int]]) -> Choice:
        listed = list(options)
        return self._pick(listed, sum(mass for _, mass in listed))

    def draw(self) -> str:
        whole, kind = self._pick_among(self._wholes), self._request.kind
        if not kind.is_forest:
            return self._tree(whole)
        forests = GroupCounts(self._recurrence.of_whole_trees, self._recurrence.forests)
        parts = self._group(forests, *whole, cap=whole.weight)
        trees = [self._tree(_Part(weight + kind.shift, state)) for weight, state in parts]
        return forest_text(trees, kind)

    def _group(self, groups: GroupCounts[Vector], weight: int, state: int, cap: int) -> list[_Part]:
        """Take the marked member out of a group, again and again. See counting/groups.py.

        In a sequence that is the first. A cycle leaves a sequence once its first is taken.
        """
        series, parts = groups.series, []
        vectors = cast(Vectors, series.arithmetic)
        marks, masses = groups.grouping.marks, groups.up_to(weight, cap)
        rests = (
            groups if groups.grouping == series.grouping else GroupCounts(series.grouping, series)
        )

        def options(weight: int, state: int) -> Iterator[tuple[tuple[_Part, int], int]]:
            """Each marked member, with the state of the others."""
            for own in range(min(weight, cap), 0, -1):
                members, others = series.members[own], rests.up_to(weight - own, cap)
                meter.charge(10 + len(members) * (3 + len(others) / 2), limits.SAMPLE_WORK)
                for own_state, mass in members.items():
                    merges = vectors.merges(own_state)
                    for rest, rest_mass in others.items():
                        if merges[rest] == state:
                            yield (_Part(own, own_state), rest), marks(own) * mass * rest_mass

        while weight:
            total = marks(weight) * masses[state] * self._unit
            member, state = self._pick(options(weight, state), total)
            parts.append(member)
            weight -= member.weight
            marks, masses = series.grouping.marks, rests.up_to(weight, cap)
        return parts

    def _top(self, tree: _Part, role: Role, cap: int) -> _Top:
        """Draw the top node of a tree, and the group below it."""
        groups_below = self._recurrence.groups_below
        node, below = self._pick_among(
            ((node, below), mass)
            for node in self._recurrence.nodes(tree.weight)
            for below, mass in groups_below(node).up_to(tree.weight - node.size, cap).items()
            if self._automaton.closing(node, role).states[below] == tree.state
        )
        groups, weight = groups_below(node), tree.weight - node.size
        if groups.grouping.allows_repeats or not self._multisets:
            return _Top(node, [*self._group(groups, weight, below, cap)])
        while True:
            multiset = self._group(self._multisets, weight, below, cap)
            if (branches := self._different(multiset)) is not None:
                return _Top(node, branches)

    def _different(self, parts: list[_Part]) -> list[_Part | _Top] | None:
        """Draw the parts that could be equal, and return None if two are.

        Each of those weighs at most half of its group, so this nests only log2(size) deep.
        """
        branches: list[_Part | _Top] = []
        for part, copies in Counter(parts).items():
            if copies == 1:
                branches.append(part)
                continue
            tops = [self._rooted(part, Role.BRANCH) for _ in range(copies)]
            if len({self._text(top, Kind.ROOTED) for top in tops}) < copies:
                return None
            branches += tops
        return branches

    def _rooted(self, tree: _Part, role: Role) -> _Top:
        return self._top(tree, role, tree.weight)

    def _centre(self, tree: _Part) -> _Top:
        """The central node of an unrooted tree, or one half with the other as a further branch."""
        recurrence, (weight, value) = self._recurrence, tree
        at_an_edge = recurrence.with_central_edge(weight).get(value, 0)
        if self._random.randrange(recurrence.trees(weight)[value]) >= at_an_edge:
            return self._top(tree, Role.ROOT, (weight - 1) // 2)
        halves = recurrence.halves(weight // 2)
        first, second = self._pick_among(
            ((first, second), halves[first] * halves[second])
            for first in halves
            for second in halves
            if self._automaton.pairing.merges(first)[second] == value
        )
        node, branches = self._rooted(_Part(weight // 2, first), Role.HALF)
        return _Top(node, [*branches, _Part(weight // 2, second)])

    def _tree(self, tree: _Part) -> str:
        kind = self._request.kind
        return self._text(
            self._rooted(tree, Role.ROOT) if kind.is_rooted else self._centre(tree), kind
        )

    def _text(self, first: _Top, kind: Kind) -> str:
        """Draw all below a top, and keep it there. The list of tops grows as it is read."""
        tops, parents = [first], [-1]
        for parent, (_, branches) in enumerate(tops):
            drawn = [b if isinstance(b, _Top) else self._rooted(b, Role.BRANCH) for b in branches]
            branches[:] = drawn
            tops += drawn
            parents += [parent] * len(drawn)
        colors = [top.node.color for top in tops if top.node.color]
        skeleton = Skeleton([top.node.size for top in tops], parents, colors or None)
        return tree_text(skeleton, kind, self._request.rule)
