"""The one place where a route is chosen, and where the work of a question is metered."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from treespecies import meter
from treespecies.errors import LimitError
from treespecies.planning.advice import with_fitting_advice
from treespecies.planning.query import Query, Question, Whole
from treespecies.planning.routes import ROUTES
from treespecies.progress import Progress, rising
from treespecies.rules.request import Request


def answer(query: Query) -> Any:
    """Take the first route that serves a query.

    If that route is refused, and gives way, the next that serves is tried. If none gets through,
    the first refusal is raised, since it tells what the request would best be answered by.
    """
    query = query._replace(progress=rising(query.progress))
    refusals = []
    with meter.metered():
        for route in ROUTES[query.question]:
            if not route.serves(query):
                continue
            try:
                found = route.answer(query)
            except LimitError as refusal:
                # The traceback would keep the refused tables alive during the next try.
                refusals.append(refusal.with_traceback(None))
                if not isinstance(refusal, route.gives_way_on):
                    break
                meter.allow_a_second_try()
            else:
                query.progress(1)
                return found
    raise with_fitting_advice(refusals[0], query)


def whole_family(request: Request) -> Whole:
    """The family of a request, whose questions this planner answers."""
    return Whole(request, answer)


def count_each(wholes: Sequence[Whole], progress: Progress) -> list[int]:
    """Count one family at ascending sizes."""
    if len(wholes) == 1:
        return [wholes[0].count(progress)]
    counts: list[int] = wholes[-1].ask(Question.COUNTS, smaller=wholes[:-1], progress=progress)
    return counts
