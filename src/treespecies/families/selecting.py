"""`where` and `tally` on a whole family, or on the slice of it that has some ranks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from treespecies import limits
from treespecies.errors import InputError
from treespecies.families.engine import Engine, rank_count
from treespecies.families.statistic_checks import check_statistic
from treespecies.families.tally import Values, ascending, tally
from treespecies.progress import Progress
from treespecies.rules.conditions import Condition, read_measure
from treespecies.rules.fold import evaluate, product
from treespecies.structures.access import skeleton_of
from treespecies.structures.tree import CompositeGraph


def _has_gaps(ranks: range) -> bool:
    return abs(ranks.step) > 1 and rank_count(ranks) > 1


def _stretch(engine: Engine, ranks: range) -> tuple[str, str | None]:
    """The lowest member of a slice, and what follows its highest in the whole."""
    low, high = sorted((ranks[0], ranks[-1]))
    after = engine.order.unrank(high + 1) if high + 1 < engine.cardinality else None
    return engine.order.unrank(low), after


def selected(
    engine: Engine, ranks: range | None, asked: Iterable[tuple[object, object]]
) -> tuple[Engine, range | None]:
    request = engine.request
    for measure, values in asked:
        condition = Condition.of(measure, values, request.kind, request.rule)
        check_statistic(condition, engine.request)
        request = request.where(condition)
    narrower = Engine(request)
    if not ranks:
        return narrower, ranks
    if _has_gaps(ranks):
        raise InputError("where needs a slice without gaps: call it first, and slice the result")
    first, after = _stretch(engine, ranks)
    stop = narrower.order.rank(after) if after else narrower.cardinality
    return narrower, range(narrower.order.rank(first), stop)[:: 1 if ranks.step > 0 else -1]


def tallied(
    engine: Engine,
    ranks: range | None,
    members: Iterable[CompositeGraph],
    asked: Sequence[object],
    mass: bool,
    progress: Progress,
) -> dict[Values, int | Fraction]:
    """The members are listed only for a slice with gaps, or for the masses in a slice."""
    request = engine.request
    measures = [read_measure(measure, request.kind, request.rule) for measure in asked]
    for measure in measures:
        check_statistic(Condition(measure, None), request)
    if ranks is None:
        return tally(request, measures, mass=mass, progress=progress)
    if ranks and not mass and not _has_gaps(ranks):
        return tally(request, measures, stretch=_stretch(engine, ranks), progress=progress)
    limits.LISTED_SLICE.check(rank_count(ranks))
    fold = product([Condition(measure).fold(request.kind) for measure in measures])
    found: dict[Values, Any] = Counter()
    for member in members:
        if (values := evaluate(fold, skeleton_of(member))) is not None:
            found[values] += Fraction(1, member.automorphism_count) if mass else 1
    return {values: found[values] for values in ascending(found)}
