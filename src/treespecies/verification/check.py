"""What a check is: named comparisons of a computed value with an expected one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

# Where, what was computed, and what was expected.
Comparison = tuple[Any, Any, Any]


class Check(NamedTuple):
    name: str
    scope: str
    comparisons: Callable[[], Iterable[Comparison]]


class Outcome(NamedTuple):
    """The result of one check. A failed one says in `detail` where it first went wrong."""

    name: str
    scope: str
    passed: bool
    detail: str

    def __bool__(self) -> bool:
        return self.passed


def run_check(check: Check) -> Outcome:
    count = 0
    for place, computed, expected in check.comparisons():
        if computed != expected:
            detail = f"{place}: got {computed!s:.80}, expected {expected!s:.80}"
            return Outcome(check.name, check.scope, False, detail)
        count += 1
    return Outcome(check.name, check.scope, count > 0, f"{count:,} comparisons")
