"""The trees of a family by weight, for any automaton: a tree is a node on a group of branches.

An unrooted tree is counted once, from its centre, which is the centroid of Jordan (1869). That is
either a node whose branches all weigh less than half of the tree, or an edge between two halves of
equal weight.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, Generic

from treespecies.counting.arithmetic.base import Automaton, Entry, Role
from treespecies.counting.cycles import CycleCounts
from treespecies.counting.groups import GroupCounts, GroupSeries, groups_by_number, solve
from treespecies.counting.series import series_of
from treespecies.progress import Progress, between, silent
from treespecies.rules.fold import Node
from treespecies.rules.groupings import CYCLE, SEQUENCE, Grouping
from treespecies.rules.models import Model
from treespecies.rules.request import Request

# The groupings whose entries are not simply those of their series.
_COUNTS: dict[Grouping, type[GroupCounts[Any]]] = {CYCLE: CycleCounts}


class Recurrence(Generic[Entry]):
    """Solved when it is made. Weights are total sizes, also where a family is sized by leaves."""

    def __init__(
        self,
        request: Request,
        automaton: Automaton[Entry],
        *,
        sizes: Sequence[int] | None = None,
        model: Model = Model.UNIFORM,
        progress: Progress = silent,
    ) -> None:
        """`sizes` are those of the family by default, and may add smaller ones."""
        self.kind, self.rule = request.kind, request.finite_rule
        self.automaton, self._model = automaton, model
        self.sizes = sizes or request.total_sizes
        self.largest = self.sizes[-1] + self.kind.shift
        """The weight of the heaviest tree."""
        self.of_whole_trees = self.rule.grouping.of_whole_trees.weighed(model.by_mass)
        """The grouping of two halves, and of the trees of a forest."""
        self._nodes = self.rule.nodes(self.largest)
        self._trees: dict[int, Entry] = {}
        self._halves: dict[int, Entry] = {}

        groupings = list(self.rule.groupings.values())
        if not self.kind.is_rooted:
            groupings.append(self.rule.grouping.at_centre)
        # A cycle is counted from the sequences that cutting it gives. Those never see an order,
        # since any branch may come first. Otherwise the two share a series.
        self.sees_order = automaton.branching.no_sequence != automaton.branching.one
        keys = {each: each if self.sees_order else each.cut_open for each in groupings}
        series = {key: self._group_series(key) for key in dict.fromkeys(keys.values())}
        self.branch_series = series[keys[groupings[0]]]
        """One of the series of groups. Its members are the branches, as in all the others."""
        self.groups: dict[Grouping, GroupCounts[Entry]] = {}
        """The entries of the groups of branches, for each grouping that some node has."""
        for grouping, key in keys.items():
            self.groups[grouping] = self._group_counts(grouping, series[key])

        share = 0.5 if self.kind.is_forest else 1
        self._solve_branches(series.values(), between(progress, 0, share))
        if self.kind.is_forest:
            self.forests = self._solve_forests(between(progress, share, 1))

    @property
    def _heaviest_group(self) -> int:
        return max(self.largest - self.rule.sizes.least, 0)

    @property
    def heaviest_branch(self) -> int:
        """The weight past which no branch is needed. At a centre, that is under half."""
        if self.kind.is_rooted:
            return self._heaviest_group
        return min(self._heaviest_group, (self.largest - 1) // 2)

    def _group_series(self, grouping: Grouping) -> GroupSeries[Entry]:
        """An empty series for the groups of a grouping, or for what cutting them open gives."""
        weighed = grouping.cut_open.weighed(self._model.by_mass)
        sees_order = self.sees_order and grouping == SEQUENCE
        length = self._heaviest_group + 1
        return GroupSeries(self.automaton.branching, weighed, length, sees_order=sees_order)

    def _group_counts(self, grouping: Grouping, series: GroupSeries[Entry]) -> GroupCounts[Entry]:
        return _COUNTS.get(grouping, GroupCounts)(grouping.weighed(self._model.by_mass), series)

    def _solve_branches(self, series: Collection[GroupSeries[Entry]], progress: Progress) -> None:
        """Fill the series of groups, and with them the branches."""
        heaviest = self._heaviest_group
        # Beyond half the size, an unrooted tree gets no new branches, and its cost grows slowly.
        horizon = heaviest if self.kind.is_rooted else heaviest * 7 // 8

        def branches_of(weight: int) -> Entry:
            self._note_cost(series, weight, horizon)
            progress((weight / heaviest) ** 2)
            if weight > self.heaviest_branch:
                return self.automaton.branching.zero
            return self.rooted(weight, Role.BRANCH)

        self.automaton.budget.begin_stage()
        solve(series, branches_of)

    def _solve_forests(self, progress: Progress) -> GroupSeries[Entry]:
        heaviest = self.sizes[-1]
        forests = GroupSeries(self.automaton.joining, self.of_whole_trees, heaviest + 1)

        def trees_of(weight: int) -> Entry:
            self._note_cost([forests], weight, heaviest)
            progress((weight / heaviest) ** 2)
            return self.trees(weight + self.kind.shift)

        self.automaton.budget.begin_stage()
        solve([forests], trees_of)
        return forests

    def _note_cost(
        self, all_series: Collection[GroupSeries[Entry]], weight: int, horizon: int
    ) -> None:
        """Note the memory of the last weight, and foresee the cost up to the weight `horizon`."""
        budget = self.automaton.budget
        for series in all_series:
            rows = series.totals, series.marked, series.members
            budget.hold(sum(series.arithmetic.memory(row[weight - 1]) for row in rows))
        budget.foresee_series(weight, horizon)

    def nodes(self, weight: int) -> Iterator[Node]:
        """The nodes that can be on top of a tree of a weight, in the order of the family."""
        for node in self._nodes:
            if node.size > weight:
                return
            yield node

    def groups_below(self, node: Node) -> GroupCounts[Entry]:
        """The groups on which a node stands, unless it is the centre of an unrooted tree."""
        return self.groups[self.rule.groupings[node.color]]

    @property
    def groups_at_centre(self) -> GroupCounts[Entry]:
        return self.groups[self.rule.grouping.at_centre]

    def _closed(self, weight: int, role: Role, below: Callable[[Node], Entry]) -> Entry:
        """The trees of a weight that are any node, on the groups that `below` gives for it."""
        arithmetic = self.automaton.joining if role is Role.ROOT else self.automaton.branching
        trees = arithmetic.total(
            self.automaton.closing(node, role).entry(below(node)) for node in self.nodes(weight)
        )
        rarity = self._model.rarity_of_top(weight // self.rule.sizes.least)
        return trees if rarity == 1 else arithmetic.divided(trees, rarity)

    def rooted(self, weight: int, role: Role) -> Entry:
        """The trees of a weight that are any node on any group of its own grouping."""
        return self._closed(
            weight, role, lambda node: self.groups_below(node).of_weight(weight - node.size)
        )

    def halves(self, weight: int) -> Entry:
        """What can stand on one side of a central edge."""
        if weight not in self._halves:
            self._halves[weight] = self.rooted(weight, Role.HALF)
        return self._halves[weight]

    def with_central_node(self, weight: int) -> Entry:
        """The unrooted trees whose centre is a node."""
        groups, cap = self.groups_at_centre, (weight - 1) // 2
        return self._closed(weight, Role.ROOT, lambda node: groups.up_to(weight - node.size, cap))

    def with_central_edge(self, weight: int) -> Entry:
        """The unrooted trees whose centre is an edge."""
        pairing = self.automaton.pairing
        halves = pairing.zero if weight % 2 else self.halves(weight // 2)
        return groups_by_number(pairing, self.of_whole_trees, halves, 2)[2]

    def _count_trees(self, weight: int) -> Entry:
        if self.kind.is_rooted:
            return self.rooted(weight, Role.ROOT)
        return self.automaton.joining.plus(
            self.with_central_node(weight), self.with_central_edge(weight)
        )

    def trees(self, weight: int) -> Entry:
        """The whole trees of a weight, rooted if the family is. Their states are their values."""
        if weight not in self._trees:
            self._trees[weight] = self._count_trees(weight)
        return self._trees[weight]

    def structures(self, size: int) -> Entry:
        """The trees or the forests of a size."""
        return self.forests.totals[size] if self.kind.is_forest else self.trees(size)

    def all_structures(self) -> Entry:
        """The trees or the forests of all the sizes."""
        return self.automaton.joining.total(map(self.structures, self.sizes))


class BestRecurrence(Recurrence[Entry]):
    """For entries that keep only the best things. To find a tree twice does them no harm.

    So a half is just a branch, and the labelled model serves, which has no terms for repeats.
    """

    def __init__(self, request: Request, automaton: Automaton[Entry], progress: Progress) -> None:
        super().__init__(request, automaton, model=Model.LABELED, progress=progress)

    @property
    def heaviest_branch(self) -> int:
        return super().heaviest_branch if self.kind.is_rooted else self.largest // 2

    def _count_trees(self, weight: int) -> Entry:
        return self.rooted(weight, Role.ROOT)

    def all_groups(self) -> list[Entry]:
        """By weight, the groups of every grouping. Only their states tell sequences from others."""
        if not self.sees_order:
            return self.branch_series.totals
        arithmetic = self.automaton.branching
        rows = [groups.series.totals for groups in self.groups.values()]
        totals = list(map(arithmetic.total, zip(self.branch_series.members, *rows)))
        return [arithmetic.plus(arithmetic.one, arithmetic.no_sequence), *totals[1:]]


class CountedRecurrence(Recurrence[int]):
    """Where the entries are bare numbers, the series of the species has them already."""

    def __init__(self, request: Request, automaton: Automaton[int]) -> None:
        self._counts = series_of(request)
        super().__init__(request, automaton)

    def _group_series(self, grouping: Grouping) -> GroupSeries[int]:
        return self._counts.branches

    def _solve_branches(self, series: Collection[GroupSeries[int]], progress: Progress) -> None:
        """They are solved."""

    def _solve_forests(self, progress: Progress) -> GroupSeries[int]:
        return self._counts.forests(self.kind)

    def _count_trees(self, weight: int) -> int:
        return (self._counts.rooted if self.kind.is_rooted else self._counts.free)[weight]
