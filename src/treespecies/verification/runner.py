"""Run every check."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor

from treespecies import limits
from treespecies.numerals import whole_number
from treespecies.verification import counts, cumulants, weights
from treespecies.verification.check import Outcome, run_check


def verify(
    size: int = 16,
    *,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> list[Outcome]:
    """Check the paper's tables and identities up to a size. `all(verify())` is the verdict.

    Each outcome has a `name`, a `scope`, `passed` and a `detail`. An executor shares out the sums.
    """
    limits.SUMMED_SIZE.check(size := whole_number(size, "the size", 1))
    checks = [*counts.checks(size, executor), *weights.checks(size), *cumulants.checks()]
    outcomes = []
    for check in checks:
        outcomes.append(run_check(check))
        if progress:
            progress(len(outcomes) / len(checks))
    return outcomes
