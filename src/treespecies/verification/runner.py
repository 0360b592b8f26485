"""Run every check."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

from treespecies import limits
from treespecies.families.family import Family
from treespecies.numerals import whole_number
from treespecies.verification import counts, cumulants, groupings, weights
from treespecies.verification.check import Outcome, run_check
from treespecies.verification.families import checks as family_checks


def verify(
    size: int = 16,
    *,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
    families: Family[Any] | Iterable[Family[Any]] | None = None,
) -> list[Outcome]:
    """Check the paper's tables and identities, or some families. `all(verify())` is the verdict.

    Beside the paper, it checks the counts of ordered, plane and asymmetric trees against closed
    forms, published terms and enumeration.

    Parameters
    ----------
    size : int, default 16
        The largest tree in the paper's checks.
    executor : concurrent.futures.Executor, optional
        Shares out the sums and the enumeration.
    progress : function, optional
        Called after each check with the share that is done.
    families : Family or iterable of Family, optional
        Check these in place of the paper: the count against enumeration; that the members are
        canonical, distinct, in order and obey the rule; ranks; and the sum of 1/P against `mass`.
        An ordered or asymmetric family is also made again from its unordered trees, unless it is
        a slice or one of the two has more than 20,000 members.

    Returns
    -------
    list
        An outcome for each check, with `name`, `scope`, `passed` and `detail`.

    Raises
    ------
    LimitError
        If there are too many trees to visit.

    Examples
    --------
    >>> all(ts.verify(families=ts.Species(degrees=":4").trees(10)))
    True
    """
    if isinstance(size, Family):
        raise TypeError("to check a family, say verify(families=family)")
    if families is None:
        limits.SUMMED_SIZE.check(size := whole_number(size, "the size", 1))
        checks = [*counts.checks(size, executor), *weights.checks(size), *cumulants.checks()]
        checks += groupings.checks(size)
    else:
        listed = [families] if isinstance(families, Family) else list(families)
        if not listed or not all(isinstance(family, Family) for family in listed):
            raise TypeError("families must be a Family or several, such as species.trees(10)")
        checks = [*family_checks(listed, executor), *groupings.family_checks(listed)]
    outcomes = []
    for check in checks:
        outcomes.append(run_check(check))
        if progress:
            progress(len(outcomes) / len(checks))
    return outcomes
