"""Fit the way out of a refusal to what the user gave. The tables that refuse cannot know that."""

from __future__ import annotations

from treespecies import limits
from treespecies.errors import LimitError
from treespecies.planning.query import Query

_LIMITS_ON_STATES = limits.STATES, limits.STATE_BYTES, limits.STATE_WORK


def with_fitting_advice(refusal: LimitError, query: Query) -> LimitError:
    """If the tables of states were too large, name what gave them their states."""
    if not any(limit.gave(refusal) for limit in _LIMITS_ON_STATES):
        return refusal
    request = query.request
    smaller = "use a smaller formula" if request.is_of_a_formula else "use a smaller size"
    if query.measures or len(request.conditions) > request.is_of_a_formula:
        way_out = f"{smaller}, fewer statistics at once, or a statistic with fewer states"
    elif request.is_of_a_formula:
        way_out = f"{smaller}, or one with fewer elements or fewer multiple bonds"
    elif request.rule.grammar:
        way_out = f"{smaller}, or a grammar with fewer types and smaller counts"
    else:
        way_out = f"{smaller}. A whole family of this species is counted without these tables"
    return limits.reworded(refusal, way_out)
