"""Carry an index through the recurrence: for the distribution of its sums, or for their moments."""

from __future__ import annotations

from typing import Any, NamedTuple

from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.indexed import IndexedAutomaton
from treespecies.counting.arithmetic.indexed_ranking import SelectingAutomaton
from treespecies.counting.arithmetic.sums import Distributions, Histograms, Moments
from treespecies.counting.masses import weighed_recurrence
from treespecies.counting.problem import Problem
from treespecies.measures.schemes import scheme_for
from treespecies.measures.terms import Terms
from treespecies.progress import Progress
from treespecies.rules.models import Model
from treespecies.rules.request import Request

# Sums that may lie further apart than this are kept in dicts, not in dense polynomials.
_WIDEST_POLYNOMIAL = 1_000_000


class Totals(NamedTuple):
    """Totals over the members, each weighted by its chance, up to a common factor."""

    of_ones: int = 0
    of_sums: int = 0
    of_squares: int = 0


def selecting_automaton(
    terms: Terms, request: Request, rules: FoldAutomaton, unit: int = 1
) -> SelectingAutomaton[Any]:
    """The automaton for the distribution of an index. All unfolded conditions must be on it."""
    sets = [condition.wanted for condition in request.unfolded_conditions if condition.wanted]

    def is_wanted(total: int) -> bool:
        return all(terms.value(total) in wanted for wanted in sets)

    lowest, highest = terms.bounds
    width = (highest - lowest) * request.most_nodes
    sums: Distributions[Any] = Histograms(rules.budget, unit, width.bit_length())
    if width <= _WIDEST_POLYNOMIAL:
        from treespecies.counting.arithmetic.polynomials import Polynomials

        sums = Polynomials(rules.budget, unit)
    return SelectingAutomaton(rules, scheme_for(terms, request), sums, is_wanted)


def moment_totals(terms: Terms, problem: Problem, model: Model, progress: Progress) -> Totals:
    """What the mean and the variance of an index follow from. Sums are in the unit of the terms."""
    request, rules = problem.request, problem.automaton()
    moments = Moments(rules.budget, model.unit(request))
    automaton = IndexedAutomaton(rules, scheme_for(terms, request), moments)
    wholes = weighed_recurrence(request, automaton, model, progress).all_structures()
    members = moments.total(value for key, value in wholes.items() if rules.accepts(key.state))
    return Totals(*map(int, members))
