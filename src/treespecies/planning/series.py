"""The first terms of a generating function: a count, or a tally, at each size."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING

from treespecies.analytic import limits
from treespecies.analytic.branching import Branching
from treespecies.counting.finiteness import finite_request
from treespecies.counting.series import series_of
from treespecies.errors import InputError
from treespecies.meter import metered
from treespecies.numerals import whole_number
from treespecies.planning.planner import count_each, whole_family
from treespecies.planning.query import Subject
from treespecies.progress import silent
from treespecies.rules.kinds import Kind, read_kind
from treespecies.rules.local import LocalRule
from treespecies.rules.models import Model
from treespecies.rules.request import Request

if TYPE_CHECKING:
    import sympy

    from treespecies.rules.measures import Measure

# The series B(x) of the equations. It is no kind of family.
BRANCHES = "branches"


@metered()
def species_series(
    rule: LocalRule, order: int, kind: str, by_leaves: bool, by: Measure | None
) -> sympy.Expr:
    """The terms below x^order. If there is a statistic `by`, y marks its value."""
    import sympy

    order = whole_number(order, "the order of the series", 1)
    limits.SERIES_TERMS.check(order)
    others = ", or 'forests', 'forests_of_size', 'rooted_forests' or 'branches'"
    family = Kind.ROOTED if kind == BRANCHES else read_kind(kind, others)
    if rule.grammar and kind == BRANCHES:
        raise InputError("a grammar has branches of several types: use the kind 'rooted'")
    if not rule.grammar:
        Branching(rule, by_leaves).check_finite_counts(family)
    if by is None and not rule.grammar:
        series = series_of(finite_request(family, order - 1, rule, by_leaves))
        counts = series.branches.members if kind == BRANCHES else series.of_kind(family)
        return _series(list(map(sympy.Integer, counts[:order])))
    if kind == BRANCHES:
        raise InputError("a statistic is of whole trees: use the kind 'rooted'")
    # The largest comes first, since it may be refused.
    requests = [finite_request(family, size, rule, by_leaves) for size in reversed(range(order))]
    if by is None:
        counts = count_each(list(map(whole_family, reversed(requests))), silent)
        return _series(list(map(sympy.Integer, counts)))
    return _series([_polynomial(request, by) for request in requests][::-1])


def _polynomial(request: Request, by: Measure) -> sympy.Expr:
    """The sum, over the members of a family, of y to the value of a statistic."""
    import sympy

    from treespecies.planning.questions import tally

    y, terms, family = sympy.Symbol("y"), [], Subject(whole_family(request))
    for (value,), count in tally(family, [by], Model.UNIFORM, silent).items():
        if not isinstance(value, Real):
            raise InputError(
                f"y marks a number, but this statistic has the value {value!r:.60}; "
                "tally it at each size instead"
            )
        terms.append(count * y ** (int(value) if isinstance(value, bool) else value))
    return sympy.Add(*terms)


def _series(coefficients: list[sympy.Expr]) -> sympy.Expr:
    import sympy

    x = sympy.Symbol("x")
    terms = [coefficient * x**power for power, coefficient in enumerate(coefficients)]
    return sympy.Add(*terms, sympy.Order(x ** len(coefficients)))
