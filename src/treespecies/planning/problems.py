"""Prepare a family for tables: its conditions as folds, and the terms of an index."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, TypeAlias

from treespecies import limits, meter
from treespecies.counting.problem import Problem
from treespecies.errors import InputError
from treespecies.memo import Memo
from treespecies.planning.query import Question, Whole
from treespecies.progress import Progress, silent
from treespecies.rules.local import BINARY
from treespecies.rules.models import Model
from treespecies.rules.request import Goal, Optimum
from treespecies.structures.canonical.skeleton import Skeleton

if TYPE_CHECKING:
    from treespecies.measures.fronts import FrontTables
    from treespecies.measures.least import LeastTables
    from treespecies.measures.terms import Terms
    from treespecies.rules.fold import Fold
    from treespecies.rules.measures import KnownMeasure

BestTables: TypeAlias = "LeastTables | FrontTables"
# The tables of recent optima, with or without all the ties, by their bytes.
_RECENT: Memo[tuple[Optimum, bool], BestTables] = Memo(100_000_000)


def problem_of(whole: Whole) -> Problem:
    """The family as tables take it. Conditions on indices and on functions are no part of that."""
    request = whole.request
    folds = [
        _fold_of(whole, each) if isinstance(each, Optimum) else each.fold(request.kind)
        for each in request.conditions
        if each.is_fold
    ]
    return Problem.of(request, folds)


def _fold_of(whole: Whole, optimum: Optimum) -> Fold:
    """Only a family from a pickle has an optimum whose fold is not yet known."""
    if optimum not in whole.optimal_folds:
        with meter.metered():
            whole.optimal_folds[optimum] = best_tables(whole, optimum, True, silent).fold
    return whole.optimal_folds[optimum]


def best_tables(whole: Whole, optimum: Optimum, all_ties: bool, progress: Progress) -> BestTables:
    """The tables of least sums for an index, and else those of fronts."""
    tables = _RECENT.get((optimum, True)) or _RECENT.get((optimum, all_ties))
    if tables is not None:
        return tables
    base = whole.related(optimum.base.blind_to_twins)
    if optimum.measure.is_sum:
        from treespecies.measures.least import LeastTables

        of_forks = optimum.measure.on_binary_trees
        terms = terms_of(of_forks if of_forks and _is_binary(base) else optimum.measure, base)
        # The greatest value is the least of the negated terms.
        terms = terms if optimum.goal is Goal.LEAST else terms.negated()
        tables = LeastTables(terms, problem_of(base), all_ties, progress)
    else:
        from treespecies.measures.fronts import FrontTables

        tables = FrontTables(optimum.measure, problem_of(base), optimum.goal, progress)
        all_ties = True
    return _RECENT.keep((optimum, all_ties), tables, tables.bytes)


def new_optimum(whole: Whole, index: KnownMeasure, goal: Goal) -> Optimum:
    """The condition for the best members. A user's function may have changed since a like one."""
    optimum = Optimum(index, whole.request, goal)
    if index.is_users_own or whole.request.calls_users_code:
        for all_ties in (False, True):
            _RECENT.pop((optimum, all_ties), None)
    return optimum


def terms_of(index: KnownMeasure, whole: Whole) -> Terms:
    """The terms, or an error if the index is not defined on some member.

    Conditions on indices and on functions are left aside in that.
    """
    from treespecies.measures.terms import Terms

    whole = whole.with_only_folds()
    limits.STATE_SIZE.check(whole.request.total_sizes[-1])
    if index.definition.needs_binary_trees:
        check_binary(whole, str(index.definition))
    terms = Terms.of(index.definition, whole.request)
    # A function may fail on arguments that no member has.
    if terms.failures and _fails_on_a_member(terms, whole):
        raise next(iter(terms.failures.values()))
    return terms


def _fails_on_a_member(terms: Terms, whole: Whole) -> bool:
    """Whether some member needs a term that the function did not give."""
    from treespecies.measures.least import LeastTables
    from treespecies.measures.sums import moment_totals

    if not whole.request.conditions and whole.count():
        # Most failures show in any member, and then raise here.
        for text in whole.ask(Question.SAMPLE, draws=3, random=Random(0)):
            terms.definition.value(Skeleton.of(text))
    failures, problem = terms.of_failures(), problem_of(whole)
    if whole.request.allows_repeats and not whole.request.sees_twins:
        return bool(LeastTables(failures, problem, False, silent).total)
    return bool(moment_totals(failures, problem, Model.UNIFORM, silent).of_sums)


def _is_binary(whole: Whole) -> bool:
    """Whether all the members are rooted, with 0 or 2 children at each node."""
    request, rule = whole.request, whole.request.rule
    if not request.kind.is_rooted or rule.is_binary:
        return request.kind.is_rooted
    binary = replace(request, rule=replace(rule, children=rule.children & BINARY))
    return whole.related(binary).count() == whole.count()


def check_binary(whole: Whole, subject: str) -> None:
    """Raise unless all the members are binary rooted trees. `subject` is what needs that."""
    if _is_binary(whole):
        return
    way_out = "use Species(children={0, 2}).rooted_trees (--kind rooted --children 0,2)"
    if whole.request.rule.grammar:
        way_out = "give each node of the grammar two branches or none"
    elif whole.request.is_of_a_formula:
        way_out = "a molecule has no root, so choose another model or index"
    raise InputError(
        f"{subject} is defined on rooted trees whose nodes have 0 or 2 children, and this family "
        f"has others: {way_out}"
    )
