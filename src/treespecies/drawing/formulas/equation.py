"""How a formula from a higher layer offers itself to be drawn as a sum of diagrams."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol, runtime_checkable


class Equation(NamedTuple):
    """left = factor (sum of coefficient function[structure]).

    The two quotients are each a numerator and a denominator. In them letters are italic, and
    _{...} and ^{...} are scripts. A minus at the start of the factor stands before its bar.
    """

    left: tuple[str, str]
    factor: tuple[str, str]
    function: str
    terms: Mapping[Any, Any]


@runtime_checkable
class Formula(Protocol):
    def __equation__(self) -> Equation: ...
