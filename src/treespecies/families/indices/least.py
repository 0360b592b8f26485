"""The least value of an index, and the trees that have it.

Every part of a best tree is itself the best among the parts of its weight and its key: otherwise a
better part could take its place. So the best trees are just those in which every part is as good as
the table of least sums says. That test is a fold, and with it they are a family like any other.

Asymmetric trees are not served here, since a better part might make two branches equal.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import TypeAlias

from treespecies.families.arithmetic.automaton import FoldAutomaton
from treespecies.families.arithmetic.base import Role
from treespecies.families.arithmetic.budget import Budget
from treespecies.families.arithmetic.indexed import ByKey, IndexedAutomaton, Key
from treespecies.families.arithmetic.sums import Least, Minima
from treespecies.families.indices.schemes import ByDegree, scheme_for
from treespecies.families.indices.terms import Terms
from treespecies.families.models import Model
from treespecies.families.recurrence import Recurrence
from treespecies.families.request import Request
from treespecies.progress import Progress
from treespecies.rules.fold import Fold, Node
from treespecies.rules.index_definition import Number, Over

# The weight of a part, and the keys under which it is as good as can be.
_Best: TypeAlias = tuple[int, frozenset[Key]]


class _LeastRecurrence(Recurrence[ByKey[Least]]):
    """Finding a tree twice does no harm to a least sum, so a half is just a branch."""

    @property
    def heaviest_branch(self) -> int:
        return super().heaviest_branch if self.kind.is_rooted else self.largest // 2

    def _count_trees(self, weight: int) -> ByKey[Least]:
        return self.rooted(weight, Role.ROOT)


class LeastTables:
    def __init__(self, terms: Terms, request: Request, all_ties: bool, progress: Progress) -> None:
        """Without `all_ties`, only the least sum is sure to be right, and not the fold."""
        self._terms, scheme, budget = terms, scheme_for(terms, request), Budget()
        share = 0.0
        if terms.definition.over in (Over.DEGREES, Over.NODES):
            from treespecies.families.indices.degree_search import DegreeSearch

            share = 0.9
            search = DegreeSearch(terms, request, lambda done: progress(done * share))
            scheme = ByDegree(terms, request, search.guesses(all_ties))
        rules = FoldAutomaton(request.fold(), budget)
        self._automaton = IndexedAutomaton(rules, scheme, Minima(), budget)
        # The labelled model has no terms for repeats, which would add nothing here.
        self._recurrence = recurrence = _LeastRecurrence(
            request,
            self._automaton,
            budget,
            model=Model.LABELED,
            progress=lambda done: progress(share + done * (1 - share)),
        )
        members = {
            (size, key): total
            for size in recurrence.sizes
            for key, (total,) in recurrence.structures(size).items()
            if rules.accepts(key[1])
        }
        budget.stop()
        self.bytes = budget.bytes + 200 * len(terms.table)
        self.least = min(members.values(), default=None)
        """The least sum, or None in an empty family."""
        self._winners = {
            member for member, total in members.items() if self._ties(total, self.least)
        }

    @property
    def value(self) -> Number | None:
        return None if self.least is None else self._terms.value(self.least)

    def _ties(self, total: int, least: int | None) -> bool:
        return least is not None and total - least <= self._terms.tolerance(least)

    @cached_property
    def _reached(self) -> dict[int, ByKey[Least]]:
        """By weight, the least sums of just those groups that some best tree holds."""
        recurrence, arithmetic = self._recurrence, self._automaton.branching
        totals, branches = recurrence.branches.totals, recurrence.branches.members
        groups: dict[int, set[Key]] = defaultdict(set)

        def reach_below(weight: int, role: Role, trees: ByKey[Least]) -> None:
            for node in recurrence.nodes(weight):
                closing = self._automaton.closing(node, role)
                for below, (total,) in totals[weight - node.size].items():
                    for key, term in closing.steps(below):
                        if key in trees and self._ties(total + term, trees[key][0]):
                            groups[weight - node.size].add(below)

        if recurrence.kind.is_forest:
            for weight in range(1, recurrence.largest + 1):
                reach_below(weight, Role.ROOT, recurrence.trees(weight))
        else:
            for size, key in self._winners:
                reach_below(size, Role.ROOT, {key: recurrence.trees(size)[key]})
        # A group is one branch and a smaller group, and that branch is a group too.
        for weight in reversed(range(1, len(totals))):
            if not groups[weight]:
                continue
            for own in filter(branches.__getitem__, range(1, weight)):
                rests = totals[weight - own]
                for branch, rest, key, term in arithmetic.merges_of(branches[own], rests):
                    total = branches[own][branch][0] + rests[rest][0] + term
                    if key in groups[weight] and self._ties(total, totals[weight][key][0]):
                        groups[own].add(branch)
                        groups[weight - own].add(rest)
            reach_below(weight, Role.BRANCH, {key: totals[weight][key] for key in groups[weight]})
        groups[0].update(arithmetic.one)
        return {
            weight: {key: totals[weight][key] for key in keys} for weight, keys in groups.items()
        }

    def _best(self, weight: int, entry: ByKey[Least], least: ByKey[Least]) -> _Best | None:
        """The state of a part with this entry, or None if it is worse than the table."""
        keys = [key for key in entry if key in least and self._ties(entry[key][0], least[key][0])]
        return (weight, frozenset(keys)) if keys else None

    @cached_property
    def fold(self) -> Fold:
        """Rules out every part that no best tree holds."""
        recurrence, automaton, reached = self._recurrence, self._automaton, self._reached
        kind = recurrence.kind

        def group(state: _Best) -> ByKey[Least]:
            return {key: reached[state[0]][key] for key in state[1]}

        def wholes(size: int) -> ByKey[Least]:
            is_known = size <= recurrence.sizes[-1] and (kind.is_forest or size in recurrence.sizes)
            return recurrence.structures(size) if is_known else {}

        def merge(left: _Best, right: _Best) -> _Best | None:
            weight = left[0] + right[0]
            least = reached.get(weight)
            if not least:
                return None
            return self._best(weight, automaton.branching.times(group(left), group(right)), least)

        def close(node: Node, below: _Best) -> _Best | None:
            weight, closing = below[0] + node.size, automaton.closing(node, Role.BRANCH)
            return self._best(weight, closing.entry(group(below)), reached.get(weight, {}))

        def value(node: Node, below: _Best) -> _Best | None:
            size, closing = below[0] + node.size - kind.shift, automaton.closing(node, Role.ROOT)
            return self._best(size, closing.entry(group(below)), wholes(size))

        def join(left: _Best, right: _Best) -> _Best | None:
            entries = ({key: wholes(size)[key] for key in keys} for size, keys in (left, right))
            size = left[0] + right[0]
            return self._best(size, automaton.joining.times(*entries), wholes(size))

        def accepts(whole: _Best) -> bool:
            return any((whole[0], key) in self._winners for key in whole[1])

        no_branches, no_trees = frozenset(automaton.branching.one), frozenset(automaton.joining.one)
        work = 60 + 20 * len({key[0][0] for keys in reached.values() for key in keys})
        return Fold((0, no_branches), merge, close, value, join, (0, no_trees), accepts, work)
