"""The routes to the best value of a measure in a family, and to the members that have it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any

from treespecies.errors import LimitError
from treespecies.planning import listed
from treespecies.planning.query import Query, Question, Subject
from treespecies.planning.selection import selected
from treespecies.progress import between, silent
from treespecies.rules.request import Goal

if TYPE_CHECKING:
    from treespecies.measures.tally import Tally
    from treespecies.rules.reals import FloatSum

# A member that was selected by an index takes about so many times longer to list.
_COST_OF_SELECTING = 50


def value_from_best_parts(query: Query) -> Any:
    from treespecies.planning.problems import best_tables, new_optimum
    from treespecies.rules.reals import FloatSum

    optimum = new_optimum(query.whole, query.measures[0], query.goal)
    total = best_tables(query.whole, optimum, False, query.progress).total
    if total is None:
        raise _lack_of_a_value(query)
    if not isinstance(total, FloatSum):
        return total
    return float(total) if query.goal is Goal.LEAST else _greatest_key(query, total)


def _greatest_key(query: Query, greatest: FloatSum) -> float:
    """The greatest sum as a tally has it. Where all sums are one value, that is the least."""
    from treespecies.planning.problems import best_tables, new_optimum
    from treespecies.rules.reals import FloatSum, are_close, shared_values
    from treespecies.structures.canonical.skeleton import Skeleton

    whole, [index] = query.whole, query.measures
    with suppress(LimitError):
        # A few members mostly show at once that there is another value.
        drawn = map(Skeleton.of, whole.ask(Question.SAMPLE, draws=2, random=Random(0)))
        if all(are_close(index.definition.value(member), float(greatest)) for member in drawn):
            least = best_tables(whole, new_optimum(whole, index, Goal.LEAST), False, silent).total
            if isinstance(least, FloatSum):
                return shared_values([least, greatest])[greatest]
    return float(greatest)


def value_from_tally(query: Query) -> Any:
    return _best_key(query, query.ask(Question.TALLY))


def value_from_listing(query: Query) -> Any:
    return _best_key(query, listed.tally(query))


def _best_key(query: Query, tally: Tally) -> Any:
    """The least or the greatest value in a tally of one measure."""
    from treespecies.measures.values import rounded

    values = [value for (value,) in rounded(tally, 1)]
    if not values:
        raise _lack_of_a_value(query)
    try:
        return min(values) if query.goal is Goal.LEAST else max(values)
    except TypeError as error:
        given = query.measures[0].given
        raise TypeError(f"the values of {given!r:.60} have no order: {error}") from None


def _lack_of_a_value(query: Query) -> Exception:
    return query.subject.lack_of("least value" if query.goal is Goal.LEAST else "greatest value")


def members_from_best_parts(query: Query) -> Subject:
    """A fold rules out the parts that no best member holds."""
    from treespecies.planning.problems import best_tables, new_optimum
    from treespecies.rules.conditions import Condition

    [measure], request = query.measures, query.request
    optimum = new_optimum(query.whole, measure, query.goal)
    tables = best_tables(query.whole, optimum, True, query.progress)
    if tables.total is None:
        raise _lack_of_a_value(query)
    if measure.is_basic:
        as_where = Condition.of(measure, tables.total, request.kind, request.rule)
        optimum = replace(optimum, as_where=as_where)
    best = query.whole.where(optimum)
    best.optimal_folds[optimum] = tables.fold
    return Subject(best)


def members_from_tally(query: Query) -> Subject:
    first_half = query._replace(progress=between(query.progress, 0, 0.5))
    return _best_members(query, first_half.ask(Question.TALLY))


def members_from_listing(query: Query) -> Subject:
    first_half = query._replace(progress=between(query.progress, 0, 0.5))
    return _best_members(query, listed.tally(first_half))


def _best_members(query: Query, tally: Tally) -> Subject:
    """Select the members that have the best key of their tally."""
    from treespecies.measures.values import float_sums

    [measure] = query.measures
    if sums := set(float_sums(value for (value,) in tally).values()):
        return _with_sums(query, _best_sums(query, sums), sums)
    return _where(query, measure.given, measure.only(_best_key(query, tally)))


def _where(query: Query, measure: object, values: object) -> Subject:
    from treespecies.rules.conditions import Condition

    condition = Condition.of(measure, values, query.request.kind, query.request.rule)
    # A selection by a fold is counted only when that is needed.
    progress = silent if condition.is_fold else between(query.progress, 0.5, 1)
    return selected(query.subject, [condition], progress)


def _best_sums(query: Query, sums: set[FloatSum]) -> set[Fraction]:
    """Of all the sums of floats that occur, those that tie for the best."""
    from treespecies.measures.terms import Terms
    from treespecies.measures.ties import Ties
    from treespecies.structures.access import skeleton_of

    best = min(sums) if query.goal is Goal.LEAST else max(sums)
    terms = Terms.of(query.measures[0].definition, query.request)
    terms = terms if query.goal is Goal.LEAST else terms.negated()
    ties = Ties(terms, query.request.most_nodes)
    widest_gap = ties.widest_gap * abs(terms.unit)
    close = {total.exact for total in sums if abs(total.exact - best.exact) <= widest_gap}
    if len(close) == 1:
        return close
    # Whether close sums tie depends on the terms of their trees.
    candidates = _with_sums(query, close, sums)
    if query.subject.cardinality <= _COST_OF_SELECTING * candidates.cardinality:
        candidates = query.subject
    members = listed.each_member(candidates, query.measures, silent)
    measured = {ties.measured(skeleton_of(member)) for member in members}
    return {units * terms.unit for units in ties.best_sums(measured)}


def _with_sums(query: Query, wanted: set[Fraction], sums: set[FloatSum]) -> Subject:
    """Select some sums by the best float if that takes in no others, and else as Fractions."""
    from treespecies.rules.index import in_fractions
    from treespecies.rules.reals import are_close

    [index] = query.measures
    best = float(min(sums) if query.goal is Goal.LEAST else max(sums))
    if wanted == {total.exact for total in sums if are_close(float(total), best)}:
        return _where(query, index.given, [best])
    return _where(query, in_fractions(index.definition), list(wanted))
