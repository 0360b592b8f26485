"""What `Family` calls: each function reads the arguments of a question, asks it, and finishes.

None of them chooses an algorithm. routes.py does. Measures are imported on use, so that a small
listing starts quickly.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any

from treespecies import limits
from treespecies.errors import InputError, LimitError
from treespecies.meter import metered
from treespecies.numerals import printable
from treespecies.planning import large_samples
from treespecies.planning.problems import check_binary, problem_of
from treespecies.planning.query import Query, Question, Subject, Whole
from treespecies.planning.selection import selected
from treespecies.progress import Progress, between, rising
from treespecies.rules.kinds import Kind
from treespecies.rules.members import obeys_groupings
from treespecies.rules.models import Model
from treespecies.rules.request import Goal

if TYPE_CHECKING:
    from treespecies.measures.tally import Tally, Values
    from treespecies.planning.tallies import Powers
    from treespecies.rules.measures import KnownMeasure


def _measure(given: object, whole: Whole) -> KnownMeasure:
    """Read a measure. A user's statistic is also tried for its laws."""
    from treespecies.planning.statistic_checks import check_statistic
    from treespecies.rules.conditions import Condition
    from treespecies.rules.measures import read_measure

    measure = read_measure(given, whole.request.kind, whole.request.rule)
    check_statistic(Condition(measure), whole)
    return measure


def _model(name: object, whole: Whole) -> Model:
    """Read a name, and raise unless the model has a meaning for the family."""
    if (model := Model.of(name)) is Model.YULE:
        if whole.request.kind is Kind.ROOTED_FORESTS:
            raise InputError("the model yule grows one tree: use rooted_trees (--kind rooted)")
        check_binary(whole, "the model yule")
    return model


@metered()
def where(subject: Subject, asked: Iterable[tuple[object, object]], progress: Progress) -> Subject:
    """`asked` holds each measure with its wanted values."""
    from treespecies.planning.statistic_checks import check_statistic
    from treespecies.rules.conditions import Condition

    request, conditions = subject.request, []
    for measure, values in asked:
        conditions.append(Condition.of(measure, values, request.kind, request.rule))
        check_statistic(conditions[-1], subject.whole)
    return selected(subject.simplified(), conditions, progress)


def member_text(whole: Whole, item: object) -> str | None:
    """The canonical text of an item, if a whole family has it. That needs no tables or route."""
    from treespecies.structures.access import as_type, skeleton_of, text_of

    request = whole.request
    member = as_type(item, request.member_type)
    if member is None or not problem_of(whole).holds(skeleton_of(member)):
        return None
    tests = (each.measure.test(each.wanted, request.kind) for each in request.unfolded_conditions)
    is_member = obeys_groupings(member, request.rule) and all(test(member) for test in tests)
    return text_of(member) if is_member else None


@metered()
def tally(subject: Subject, asked: Sequence[object], model: Model, progress: Progress) -> Tally:
    """From tuples of values, in ascending order, to counts or to the sums of 1 / rarity."""
    from treespecies.measures.values import rounded

    measures = [_measure(given, subject.whole) for given in asked]
    found = subject.simplified().ask(
        Question.TALLY, measures=measures, model=model, progress=progress
    )
    return rounded(found, len(measures))


@metered()
def distribution(
    subject: Subject, asked: Sequence[object], model: str, progress: Progress
) -> dict[Values, Fraction]:
    found = tally(subject, asked, _model(model, subject.whole), progress)
    if not found:
        raise subject.lack_of("distribution")
    total = sum(found.values())
    return {values: printable(Fraction(share, total)) for values, share in found.items()}


@metered()
def moments(
    subject: Subject, asked: object, names: Sequence[str], model: str, progress: Progress
) -> tuple[Fraction | float, ...]:
    """The "mean", the "variance" or both. One may fit a float where the other does not."""
    powers: Powers = subject.simplified().ask(
        Question.MOMENTS,
        measures=[_measure(asked, subject.whole)],
        model=_model(model, subject.whole),
        progress=progress,
    )
    if not powers.of_ones:
        raise subject.lack_of("mean or variance")
    mean = Fraction(powers.of_values, powers.of_ones)
    variance = Fraction(powers.of_squares, powers.of_ones) - mean**2
    results = [mean if name == "mean" else variance for name in names]
    if not powers.has_floats:
        return tuple(map(printable, results))
    for name, result in zip(names, results):
        if abs(result) > sys.float_info.max:
            raise InputError(f"the {name} is too large for a float: use integers or Fractions")
    return tuple(map(float, results))


@metered()
def best(
    question: Question, subject: Subject, asked: object, goal: Goal, progress: Progress
) -> Any:
    """The best value, or the best members."""
    measures = [_measure(asked, subject.whole)]
    return subject.simplified().ask(question, measures=measures, goal=goal, progress=progress)


@metered()
def sample(
    subject: Subject, draws: int, random: Random, model: str, exact: bool, progress: Progress
) -> list[str]:
    """The canonical texts of a sample."""
    limits.SAMPLE.check(draws * max(subject.request.size, 100))
    progress, known_model = rising(progress), _model(model, subject.whole)
    query = Query(Question.SAMPLE, subject, (), known_model, progress, draws=draws, random=random)
    if not exact:
        if subject.is_slice:
            raise InputError("exact=False draws from a whole family, not a slice: leave it out")
        return large_samples.draw(query)
    if not draws:
        return []
    try:
        subject.whole.count(between(progress, 0, 0.25))
        if not subject.ranks:
            raise large_samples.empty(query)
        texts: list[str] = query.ask(Question.SAMPLE)
    except LimitError as refusal:
        if limits.SAMPLE_WORK.gave(refusal):
            raise
        if not subject.is_slice and large_samples.reach_of(query).is_promising:
            raise limits.reworded(refusal, "sample with exact=False (--no-exact)") from None
        raise limits.reworded(refusal, "sample at a smaller size") from None
    return texts
