"""The least value of an index, and the trees that have it.

Every part of a best tree is itself the best among the parts of its weight and its key: otherwise a
better part could take its place. So the best trees are just those in which every part is as good as
the table of least sums says. That test is a fold, and with it they are a family like any other.

Sets of branches are not served here, since a better part might make two branches equal.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from treespecies.counting.arithmetic.base import Role
from treespecies.counting.arithmetic.indexed import ByKey, Indexed, IndexedAutomaton, Key
from treespecies.counting.arithmetic.sums import Least, Minima
from treespecies.counting.problem import Problem
from treespecies.counting.recurrence import BestRecurrence
from treespecies.measures.schemes import ByDegree, scheme_for
from treespecies.measures.terms import Terms
from treespecies.measures.ties import Ties
from treespecies.progress import Progress, between
from treespecies.rules.fold import Fold, Node
from treespecies.rules.index_definition import Over

# Beyond what the product of the two entries charges.
_STEPS_OF_A_MERGE = 110


class _Best(NamedTuple):
    """The state of the fold: a part's weight, and the keys under which it is as good as can be."""

    weight: int
    keys: frozenset[Key]


class _Reached(NamedTuple):
    """By weight, the least sums of just those parts that some best member holds."""

    groups: dict[int, ByKey[Least]]
    wholes: dict[int, ByKey[Least]]
    """Trees, or forests."""


class LeastTables:
    """The least sum of the parts of each weight and key."""

    def __init__(self, terms: Terms, problem: Problem, all_ties: bool, progress: Progress) -> None:
        """Without `all_ties`, only the least sum is sure to be right, and not the fold."""
        request, rules = problem.request, problem.automaton()
        scheme, share = scheme_for(terms, request), 0.0
        # The first pass merges branches in any order.
        self._sees_order = any(fold.prepend for fold in problem.folds)
        if terms.definition.over in (Over.DEGREES, Over.NODES) and not self._sees_order:
            from treespecies.measures.degree_search import DegreeSearch

            share = 0.9
            search = DegreeSearch(terms, problem, between(progress, 0, share))
            parents = search.degrees_of_parents(all_ties)

            def parents_of(weight: int, state: int) -> list[int]:
                # The search has no state for the species' own rule, which comes first.
                return parents.get((weight, rules.meaning(state)[1:]), [])

            scheme = ByDegree(terms, request, parents_of)
        self._ties = Ties(terms, request.most_nodes)
        self._minima = Minima(rules.budget, self._ties.census)
        self._automaton = IndexedAutomaton(rules, scheme, self._minima)
        recurrence = BestRecurrence(request, self._automaton, between(progress, share, 1))
        self._recurrence = recurrence
        self._members = {
            (size, key): best
            for size in recurrence.sizes
            for key, best in recurrence.structures(size).items()
            if rules.accepts(key.state)
        }
        self.bytes = rules.budget.bytes + 200 * len(terms.table)
        rules.budget.finish()
        least = min(self._members.values(), default=None)
        self.total = least and terms.total(least[0])
        """The index of the best members, before any rounding; or None in an empty family."""

    def _winners(self) -> set[tuple[int, Key]]:
        """The sizes and the keys of the best members."""
        least = min(self._members.values(), default=())
        return {member for member, best in self._members.items() if self._ties(best, least)}

    def _split(
        self,
        all_members: list[ByKey[Least]],
        totals: list[ByKey[Least]],
        arithmetic: Indexed[Least],
        weight: int,
        groups: dict[int, set[Key]],
    ) -> None:
        """Add to `groups` the parts of those of a weight.

        A group is one member and a smaller group, and that member is a group too. The smaller one
        may be the empty sequence, which makes a sequence of the member.
        """
        wanted, bests = groups[weight], totals[weight]
        for own in filter(all_members.__getitem__, range(weight, 0, -1)) if wanted else ():
            members, rests = all_members[own], totals[weight - own]
            for member, rest, (key, term) in arithmetic.merges_of(members, rests):
                if key in wanted:
                    (first, census), (second, other_census) = members[member], rests[rest]
                    both = self._minima.shifted((first + second, census + other_census), term)
                    if self._ties(both, bests[key]):
                        groups[own].add(member)
                        groups[weight - own].add(rest)

    def _reached(self) -> _Reached:
        """Follow the tables back from the best members to their parts."""
        recurrence, automaton = self._recurrence, self._automaton
        branches, totals = recurrence.branch_series.members, recurrence.all_groups()
        groups: dict[int, set[Key]] = defaultdict(set)

        def reach_below(weight: int, role: Role, trees: ByKey[Least]) -> None:
            """Add the groups that give some trees of a weight their least sums."""
            for node in recurrence.nodes(weight) if trees else ():
                closing = automaton.closing(node, role)
                own_groups = recurrence.groups_below(node).series.totals
                for below, best in own_groups[weight - node.size].items():
                    for key, term in closing.steps(below):
                        if key in trees and self._ties(
                            self._minima.shifted(best, term), trees[key]
                        ):
                            groups[weight - node.size].add(below)

        wholes: dict[int, set[Key]] = defaultdict(set)
        for size, key in self._winners():
            wholes[size].add(key)
        for size in reversed(range(1, recurrence.sizes[-1] + 1)):
            if recurrence.kind.is_forest:
                forests = recurrence.forests
                self._split(forests.members, forests.totals, automaton.joining, size, wholes)
            bests = {key: recurrence.structures(size)[key] for key in wholes[size]}
            reach_below(size + recurrence.kind.shift, Role.ROOT, bests)
        for weight in reversed(range(1, len(totals))):
            self._split(branches, totals, automaton.branching, weight, groups)
            reach_below(weight, Role.BRANCH, {key: totals[weight][key] for key in groups[weight]})
        groups[0].update(totals[0])
        if recurrence.kind.is_forest:
            wholes[0].update(automaton.joining.one)
        return _Reached(
            {weight: {key: totals[weight][key] for key in keys} for weight, keys in groups.items()},
            {
                size: {key: recurrence.structures(size)[key] for key in keys}
                for size, keys in wholes.items()
            },
        )

    def _best(self, weight: int, entry: ByKey[Least], least: ByKey[Least]) -> _Best | None:
        """The state of a part with this entry, or None if it is worse than the table."""
        keys = [key for key in entry if key in least and self._ties(entry[key], least[key])]
        return _Best(weight, frozenset(keys)) if keys else None

    @cached_property
    def fold(self) -> Fold:
        """Rules out every part that no best tree holds."""
        automaton, reached = self._automaton, self._reached()
        if not self._ties.judge_claims():
            reached = self._reached()
        kind, winners = self._recurrence.kind, self._winners()

        def group(state: _Best) -> ByKey[Least]:
            return {key: reached.groups[state.weight][key] for key in state.keys}

        def wholes(size: int) -> ByKey[Least]:
            return reached.wholes.get(size, {})

        def merge(left: _Best, right: _Best) -> _Best | None:
            weight = left.weight + right.weight
            least = reached.groups.get(weight)
            if not least:
                return None
            return self._best(weight, automaton.branching.times(group(left), group(right)), least)

        def close(node: Node, below: _Best) -> _Best | None:
            weight, closing = below.weight + node.size, automaton.closing(node, Role.BRANCH)
            return self._best(weight, closing.entry(group(below)), reached.groups.get(weight, {}))

        def value(node: Node, below: _Best) -> _Best | None:
            size, closing = (
                below.weight + node.size - kind.shift,
                automaton.closing(node, Role.ROOT),
            )
            return self._best(size, closing.entry(group(below)), wholes(size))

        def join(left: _Best, right: _Best) -> _Best | None:
            entries = ({key: wholes(size)[key] for key in keys} for size, keys in (left, right))
            size = left.weight + right.weight
            return self._best(size, automaton.joining.times(*entries), wholes(size))

        def accepts(whole: _Best) -> bool:
            return any((whole.weight, key) in winners for key in whole.keys)

        no_branches = _Best(0, frozenset(automaton.branching.one))
        no_trees = _Best(0, frozenset(automaton.joining.one))
        fold = Fold(no_branches, merge, close, value, join, no_trees, accepts, _STEPS_OF_A_MERGE)
        no_sequence = _Best(0, frozenset(automaton.branching.no_sequence))
        return fold._replace(prepend=merge, no_sequence=no_sequence) if self._sees_order else fold
