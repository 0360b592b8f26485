"""Narrow down the branches of the best trees, for an index of degrees.

The term of a branch depends on the degree p of its parent, so the recurrence needs a table for each
p, and in it the groups of up to p branches. That is too much for Python at a thousand nodes. So the
recurrence is first solved in floats, by powers.py, and then followed back from the best trees. What
remains is a short list of the degrees of parents that are worth trying for each sort of branch.
The exact tables are made from that list, so the rounding of floats does not reach the result.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from treespecies import limits
from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.base import Role
from treespecies.counting.budget import Budget
from treespecies.counting.problem import Problem
from treespecies.errors import LimitError
from treespecies.measures.min_plus import Coefficient, Floats, near_the_least
from treespecies.measures.powers import Powers
from treespecies.measures.schemes import ByDegree
from treespecies.measures.terms import Terms, possible_degrees
from treespecies.progress import Progress
from treespecies.rules.fold import Product, product
from treespecies.rules.index_definition import Over
from treespecies.rules.reals import TOLERANCE

# Longer terms are scaled down to this length, so that their sums are within the range of floats.
_BITS_OF_A_TERM = 900
# Floats find a sum well enough if they err by at most this share of it.
_CLOSE = 1e-8
_SHORT_WALK = limits.Limit("the work of following ties", 400_000, "follow one of them")


# By the weight of a branch and the states of the conditions, the degrees that its parent may have.
Parents: TypeAlias = dict[tuple[int, Product], list[int]]


class _Top(NamedTuple):
    """One way to put a node on a group."""

    state: int
    group_state: int
    group_weight: int
    sums: Floats
    """The least sum for each degree of the node."""


class _Part(NamedTuple):
    """A branch of a best tree, or such a tree."""

    weight: int
    state: int
    parent: int | None
    """The column of its parent's degree."""


class DegreeSearch:
    """Each column of the arrays stands for one degree."""

    def __init__(self, terms: Terms, problem: Problem, progress: Progress) -> None:
        self._terms, self._request, self._budget = terms, problem.request, Budget()
        self._rule, kind = self._request.finite_rule, self._request.kind
        largest = self._request.total_sizes[-1] + kind.shift
        self._nodes = self._rule.nodes(largest)
        self._degrees = degrees = np.array(possible_degrees(self._request), np.intp)
        # The columns tell the numbers of branches apart, so the states need not.
        self._rules = FoldAutomaton(product(problem.folds), self._budget)
        self._read_terms()
        heaviest_branch = largest - 1 if kind.is_rooted else largest // 2
        rules = self._rules.branching
        self._powers = Powers(rules, degrees, largest - 1, heaviest_branch, self._budget)
        for weight in range(1, largest):
            branches = self._branches(weight) if weight <= heaviest_branch else {}
            self._powers.append(weight - 1, branches)
            # The columns run out of room one by one, so the last steps cost little.
            self._budget.foresee_series(weight, largest * 2 // 3)
            share = weight / largest
            progress(share**2 * (3 - 2 * share))

    def _read_terms(self) -> None:
        """Set the terms of edges and of nodes. What is forbidden costs infinity."""
        terms, degrees = self._terms, self._degrees.tolist()
        longest = max(bound.bit_length() for bound in terms.bounds)
        self._scale = 1 << max(longest - _BITS_OF_A_TERM, 0)
        self._edge_terms = np.zeros((len(degrees), len(degrees)))
        if terms.definition.over is Over.DEGREES:
            self._edge_terms += np.inf
            places = np.searchsorted(degrees, np.array(list(terms.table), np.intp).reshape(-1, 2))
            values = [term / self._scale for term in terms.table.values()]
            self._edge_terms[places[:, 0], places[:, 1]] = values
            self._edge_terms[places[:, 1], places[:, 0]] = values
        own = list(map(ByDegree(terms, self._request).node_term, degrees))
        node_terms = np.array([np.inf if term is None else term / self._scale for term in own])
        self._node_terms = {
            (role, color): np.where([d - parents in counts for d in degrees], node_terms, np.inf)
            for role, parents, by_color in (
                (Role.BRANCH, 1, self._rule.in_branch),
                (Role.ROOT, 0, self._rule.at_root),
            )
            for color, counts in by_color.items()
        }

    def _tops(self, weight: int, role: Role) -> Iterator[_Top]:
        """Yield each way to put a node on a group, for the trees of a weight."""
        for node in self._nodes:
            if node.size > weight:
                return
            states = self._rules.closing(node, role).states
            for below, sums in self._powers.groups(weight - node.size, role).items():
                self._budget.spend(100)
                sums = sums + self._node_terms[role, node.color]
                if np.isfinite(sums).any() and states[below]:
                    yield _Top(states[below], below, weight - node.size, sums)

    def _closed(self, weight: int, role: Role) -> Coefficient:
        """The least sums of the trees of a weight, by their state and the degree of their root."""
        least: Coefficient = {}
        for top in self._tops(weight, role):
            least[top.state] = np.minimum(least.get(top.state, top.sums), top.sums)
        return least

    def _branches(self, weight: int) -> Coefficient:
        """The least sums of the branches of a weight, with their edge, by the parent's degree."""
        branches = {}
        for state, sums in self._closed(weight, Role.BRANCH).items():
            own = np.flatnonzero(np.isfinite(sums))
            self._budget.spend(100 + len(own) * len(sums) // 40)
            branches[state] = (sums[own, None] + self._edge_terms[own]).min(axis=0)
        return branches

    def degrees_of_parents(self, all_ties: bool) -> Parents:
        """For the weight and the states of a branch, the degrees of its parents in the best trees.

        Without `all_ties`, one best tree is enough, as long as floats can tell which is the best.
        """
        request, is_forest = self._request, self._request.kind.is_forest
        largest = request.total_sizes[-1] + request.kind.shift
        # A forest may need the best tree of any weight and state.
        trees = {
            (weight, state): float(sums.min())
            for weight in (range(1, largest + 1) if is_forest else request.total_sizes)
            for state, sums in self._closed(weight, Role.ROOT).items()
            if is_forest or self._rules.accepts(state)
        }
        if not trees:
            return {}
        least = min(trees.values())
        # The most by which the rounding of floats, or a tie within rounding, can move a sum.
        size = max(map(abs, trees.values())) if is_forest else abs(least)
        error = 4 * TOLERANCE * (size + largest * self._terms.cancelling / self._scale)
        error += largest * sys.float_info.min  # Terms that were scaled down may underflow.
        best = [tree for tree, total in trees.items() if is_forest or total <= least + error]
        # Exact sums are whole numbers, so floats tell them apart if they err by less than a half.
        if not all_ties and error < 0.5 and self._scale == 1:
            return self._follow_back(best, None)
        if all_ties or self._terms.number_type is not float or error > _CLOSE * abs(least):
            return self._follow_back(best, error)
        with suppress(LimitError):
            return self._follow_back(best, error, _SHORT_WALK)
        # Of very many close trees, any one gives a value of floats up to its last bits.
        return self._follow_back(best, None)

    def _follow_back(
        self,
        trees: list[tuple[int, int]],
        slack: float | None,
        most_work: limits.Limit | None = None,
    ) -> Parents:
        """Take the best trees of some weights and states apart, down to their leaves.

        Every way within the slack of the best is followed, or with None just one.
        """
        # Where nearly all trees tie, the exact tables would cost many times this walk.
        self._budget.begin_stage(share_done=1 / 30)
        # The list grows as it is read.
        parts = [_Part(weight, state, None) for weight, state in trees]
        seen_parts, seen_groups = set(parts), set()
        parents = defaultdict(set)
        for part in parts:
            if most_work:
                most_work.check(int(self._budget.work))
            role = Role.ROOT if part.parent is None else Role.BRANCH
            tops = [top for top in self._tops(part.weight, role) if top.state == part.state]
            edge_terms = 0 if part.parent is None else self._edge_terms[part.parent]
            for place, column in near_the_least([top.sums + edge_terms for top in tops], slack):
                group = column, tops[place].group_state, tops[place].group_weight
                if (role, group) in seen_groups:
                    continue
                seen_groups.add((role, group))
                for state, weight in self._powers.best_branches(role, *group, slack):
                    parents[weight, self._rules.meaning(state)].add(int(self._degrees[column]))
                    if (branch := _Part(weight, state, column)) not in seen_parts:
                        seen_parts.add(branch)
                        parts.append(branch)
        return {branch: sorted(degrees) for branch, degrees in parents.items()}
