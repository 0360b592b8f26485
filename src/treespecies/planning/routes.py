"""The table of routes. A *route* is one algorithm for one question.

The planner takes the first route that serves. So each row need only say what the rows above it have
left. A route foresees its own cost, and raises `LimitError` as soon as that shows too much.
docs/routes.md shows this table and defines its terms, and a test keeps the two equal.

Tables can carry any number of *folds*, which are statistics (rules/fold.py), and one index. They
cannot carry a plain function. A model is *local* if they can apply it: see `Model.is_local_on`.

The answers import their algorithms when they run, so that a small count starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from treespecies.errors import HopelessError, LimitError
from treespecies.planning import counts, extremes, large_samples, listed, samples, tallies
from treespecies.planning.listed_order import ListedTables
from treespecies.planning.query import Query, Question
from treespecies.rules.models import Model

# An index is found sooner on so many members than its tables are made for the whole family.
_SHORT_SLICE = 1000
# Where an index selects, one unrank costs about as much as listing so many members.
_MEMBERS_FOR_AN_UNRANK, _MOST_LISTED_TO_SAMPLE = 300, 500_000


class Route(NamedTuple):
    """One row of the table."""

    name: str
    when: str
    """`serves`, in the words of the manual."""
    serves: Callable[[Query], bool]
    answer: Callable[[Query], Any]
    gives_way_on: tuple[type[LimitError], ...] = ()
    """The refusals after which the next route that serves is tried."""


def _always(_query: Query) -> bool:
    return True


def _has_series(query: Query) -> bool:
    """Whether the family is all that the counting series of its species counts."""
    request = query.request
    return (
        not query.subject.is_slice and not request.conditions and not request.rule.color_groupings
    )


def _allows_any_branches(query: Query) -> bool:
    """Whether any node may stand on any branches, so that tables can hold bare counts."""
    settled, is_open = query.request.rule.child_limits(query.request.size + 2)
    return _has_series(query) and not query.request.by_leaves and is_open and not settled


def _has_only_folds(query: Query) -> bool:
    return not query.unfolded


def _has_one_index(query: Query) -> bool:
    """Whether all that is no fold is one and the same index."""
    return [measure.is_sum for measure in query.unfolded] == [True]


def _shares_series(query: Query) -> bool:
    return _has_series(query) and not any(each.request.conditions for each in query.smaller)


def _shares_folds(query: Query) -> bool:
    """Whether the tables of the largest size hold the counts of the smaller ones too."""
    request = query.request
    is_shared = all(each.request.conditions == request.conditions for each in query.smaller)
    return is_shared and _has_only_folds(query) and not request.by_leaves


def _fits_tables(query: Query) -> bool:
    """Whether tables can carry the measures, weigh the members, and cut out the slice."""
    subject = query.subject
    if not (_has_only_folds(query) or _has_one_index(query)):
        return False
    if not subject.is_slice:
        return query.model.is_local_on(query.request)
    is_long = subject.cardinality > (_SHORT_SLICE if query.unfolded else 0)
    return is_long and not subject.has_gaps and query.model is Model.UNIFORM


def _is_alone(query: Query) -> bool:
    """Whether the family is whole, and only folds select it."""
    return not query.subject.is_slice and not query.request.unfolded_conditions


def _has_moments(query: Query) -> bool:
    return query.measures[0].is_sum and _is_alone(query) and query.model.is_local_on(query.request)


def _takes_better_parts(query: Query) -> bool:
    """Whether a better part may take the place of any part. In a set, it may be there already."""
    request = query.request
    # A condition that sees twins is left aside, which keeps the shapes but not the colours.
    measures = [*query.measures, *(each.measure for each in request.conditions)]
    loses_colors = request.sees_twins and any(each.sees_colors for each in measures)
    return _is_alone(query) and request.allows_repeats and not loses_colors


def _has_least_sums(query: Query) -> bool:
    return query.measures[0].is_sum and _takes_better_parts(query)


def _is_listed_for_extremes(query: Query) -> bool:
    [measure] = query.measures
    return _has_least_sums(query) or not (measure.is_sum or measure.is_fold or measure.is_users_own)


def _has_fronts(query: Query) -> bool:
    return query.measures[0].is_monotone and _takes_better_parts(query)


def _is_uniform(query: Query) -> bool:
    return query.model is Model.UNIFORM


def _is_cheaper_to_list(query: Query) -> bool:
    """Whether testing an index on each member of a wider family costs less than the unranks."""
    if not _is_uniform(query) or not _has_one_index(query):
        return False
    wider = query.whole.with_only_folds()
    return wider.count() <= min(_MEMBERS_FOR_AN_UNRANK * query.draws, _MOST_LISTED_TO_SAMPLE)


def _has_few_symmetries(query: Query) -> bool:
    """Whether only a member as a whole can be symmetric, as a plane tree can turn."""
    request = query.request
    is_labeled = query.model is Model.LABELED and not query.subject.is_slice
    has_rigid_nodes = all(each.is_rigid for each in request.rule.groupings.values())
    return is_labeled and (request.is_rigid if request.kind.is_forest else has_rigid_nodes)


def _is_yule_process(query: Query) -> bool:
    """Whether the members are just the shapes that Yule's process grows."""
    is_yule = query.model is Model.YULE and query.model.is_local_on(query.request)
    return is_yule and _has_series(query) and not query.request.rule.colors


_ANY_REFUSAL = (LimitError,)
_WITHOUT_SETS = "A lone sum, where any branch may replace another"
_MONOTONE = "A lone monotone statistic, where any branch may replace another"
_IF_REFUSED = "The same, if that is refused"
_OR_NO_TABLES = f"{_IF_REFUSED}; and a named invariant that no table carries"

ROUTES: dict[Question, tuple[Route, ...]] = {
    Question.COUNT: (
        Route("series", "No conditions or grammar", _has_series, counts.from_series),
        Route("tables of the order", "Any other", _always, counts.from_tables),
    ),
    Question.COUNTS: (
        Route("one series", "No conditions or grammar", _shares_series, counts.all_from_series),
        Route(
            "one table of states",
            "Conditions on statistics only, and not sized by leaves",
            _shares_folds,
            counts.all_from_states,
        ),
        Route("size by size", "Any other", _always, counts.size_by_size),
    ),
    Question.ORDER: (
        Route(
            "tables of counts",
            "No conditions or grammar, no limit on degrees or children, and not sized by leaves",
            _allows_any_branches,
            counts.tables_of_counts,
        ),
        Route(
            "tables of states",
            "No condition on an index or a function",
            _has_only_folds,
            counts.tables_of_states,
            _ANY_REFUSAL,
        ),
        Route(
            "tables of sums",
            "Conditions on one index, and none on a function",
            _has_one_index,
            counts.tables_of_sums,
            _ANY_REFUSAL,
        ),
        Route(
            "listing",
            "Any other. It tests the conditions on functions and on all indices but the first, or "
            "else those whose tables were refused, on each member of the family that lacks them",
            lambda query: bool(query.request.where_conditions),
            ListedTables,
        ),
    ),
    Question.MASS: (
        Route(
            "count",
            "No member has a symmetry",
            lambda query: query.request.is_rigid,
            counts.mass_from_count,
        ),
        Route(
            "series",
            "A whole family without conditions or a grammar",
            _has_series,
            counts.mass_from_series,
        ),
        Route("tally", "Any other", _always, counts.mass_from_tally),
    ),
    Question.TALLY: (
        Route(
            "rising bounds",
            "It fits tables, and `diameter`, `radius` or `max_degree` is tallied",
            lambda query: _fits_tables(query) and any(each.ceiling for each in query.measures),
            tallies.by_bounds,
            _ANY_REFUSAL,
        ),
        Route(
            "tables",
            "It fits tables, and none of those is tallied",
            lambda query: _fits_tables(query) and not any(each.ceiling for each in query.measures),
            tallies.by_states,
            _ANY_REFUSAL,
        ),
        Route("listing", "Any other", _always, listed.tally),
    ),
    Question.MOMENTS: (
        Route(
            "tables of moments",
            "A lone sum, under a local model",
            _has_moments,
            tallies.powers_from_moments,
            _ANY_REFUSAL,
        ),
        Route("listing", _IF_REFUSED, _has_moments, tallies.powers_from_listing),
        Route("tally", "Any other", _always, tallies.powers_from_tally),
    ),
    Question.BEST_VALUE: (
        Route(
            "least sums",
            _WITHOUT_SETS,
            _has_least_sums,
            extremes.value_from_best_parts,
            _ANY_REFUSAL,
        ),
        Route("listing", _OR_NO_TABLES, _is_listed_for_extremes, extremes.value_from_listing),
        Route("fronts", _MONOTONE, _has_fronts, extremes.value_from_best_parts, _ANY_REFUSAL),
        Route("tally", "Any other", _always, extremes.value_from_tally),
    ),
    Question.BEST_MEMBERS: (
        Route(
            "least sums",
            _WITHOUT_SETS,
            _has_least_sums,
            extremes.members_from_best_parts,
            _ANY_REFUSAL,
        ),
        Route("listing", _OR_NO_TABLES, _is_listed_for_extremes, extremes.members_from_listing),
        Route("fronts", _MONOTONE, _has_fronts, extremes.members_from_best_parts, _ANY_REFUSAL),
        Route(
            "tally",
            "Any other. It then selects the best value",
            _always,
            extremes.members_from_tally,
        ),
    ),
    # Each sampler fixes what its seeds give. So none gives way for lack of effort.
    Question.SAMPLE: (
        Route(
            "plain recursive method",
            "Uniform, on a whole family in which only the sizes of nodes are limited",
            lambda query: _is_uniform(query) and _has_series(query) and query.request.is_plain,
            samples.plain,
        ),
        Route(
            "recursive method",
            "Uniform or labeled, on a whole family without conditions or a grammar that is neither "
            "ordered nor asymmetric",
            lambda query: (
                query.model is not Model.YULE
                and _has_series(query)
                and query.request.has_only_multisets
            ),
            samples.recursive,
        ),
        Route(
            "ranks in a listing",
            "Uniform, with conditions on one index, if the family without them has at most "
            f"{_MOST_LISTED_TO_SAMPLE:,} members, and at most {_MEMBERS_FOR_AN_UNRANK} for a draw",
            _is_cheaper_to_list,
            samples.by_ranks_in_a_listing,
        ),
        Route("ranks", "Uniform", _is_uniform, samples.by_ranks),
        Route(
            "ranks, with rejection",
            "Labeled, on a whole family that has only sequences and sets",
            _has_few_symmetries,
            samples.by_ranks_with_rejection,
        ),
        Route(
            "Yule's process",
            "Yule's model, if it is local, on a whole family without conditions or colours",
            _is_yule_process,
            large_samples.draw,
        ),
        Route(
            "tables of masses",
            "A local model, on a whole family with no condition on an index or a function",
            lambda query: _has_only_folds(query) and _fits_tables(query),
            samples.by_masses,
        ),
        Route("listing", "Any other", _always, listed.samples),
    ),
    Question.LARGE_SAMPLE: (
        Route(
            "lone node",
            "No tree with an edge has this size",
            large_samples.has_no_edges,
            large_samples.lone_nodes,
        ),
        Route(
            "Yule's process",
            "Yule's model, with trees of every height",
            large_samples.is_yule_process,
            large_samples.yule_trees,
        ),
        Route(
            "paths",
            "The species has only paths",
            large_samples.has_only_paths,
            large_samples.paths,
            (HopelessError,),
        ),
        Route(
            "fixed tree",
            "The species has trees of every height that fork",
            large_samples.has_forks,
            large_samples.fixed_trees,
            (HopelessError,),
        ),
        Route("sample", "Uniform", _is_uniform, large_samples.exact_instead),
        Route("listing", "Any other, up to 10,000 members", _always, large_samples.listed_instead),
    ),
}
