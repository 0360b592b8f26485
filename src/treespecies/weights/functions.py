"""The functions phi, eta and xi, in the forms in which users give them."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

from treespecies.errors import InputError

Function: TypeAlias = "Callable[[Any], Any] | Mapping[int, Any] | complex | numbers.Number"
_Value = TypeVar("_Value")
# A function whose values have one type.
Valued: TypeAlias = Callable[[int], _Value] | Mapping[int, _Value] | _Value


def is_sympy(value: Any) -> bool:
    """Tell without importing sympy."""
    return hasattr(value, "free_symbols")


def as_callable(function: Any, name: str) -> Callable[[Any], Any]:
    """Accept a callable, a mapping or a constant. Outside its mapping, eta is 0."""
    if isinstance(function, Mapping):
        return lambda argument: _look_up(function, name, argument)
    # A lone symbol is a constant: as the identity it would give an odd xi, or a phi that cancels.
    if isinstance(function, numbers.Number) or (
        is_sympy(function) and not callable(function) and (function.is_Atom or function.is_number)
    ):
        return lambda _: function
    if not callable(function):
        raise TypeError(
            f"{name} must be a function, a mapping or a constant, not {function!r:.60}; "
            f"write an expression as lambda z: ... or sympy.Lambda(z, ...)"
        )
    return function  # type: ignore[no-any-return]


def _look_up(table: Mapping[int, Any], name: str, argument: Any) -> Any:
    if getattr(argument, "free_symbols", None):
        import sympy

        cases = [(value, sympy.Eq(argument, key)) for key, value in table.items()]
        return sympy.Piecewise(*cases, (0 if name == "eta" else sympy.nan, True))
    if name != "eta" and argument not in table:
        raise InputError(f"{name} has no value at {argument}: add one, or pass a function")
    return table.get(argument, 0)


def support_of(eta: Any) -> dict[int, Any]:
    """Return eta as a dict in ascending order."""
    if not isinstance(eta, Mapping):
        raise TypeError(
            "eta needs a finite support: pass a mapping, such as {z: eta(z) for z in range(-2, 3)}"
        )
    for key in eta:
        if isinstance(key, bool) or not hasattr(key, "__index__"):
            raise TypeError(f"the keys of eta must be integers, not {key!r:.40}")
    return {operator.index(key): eta[key] for key in sorted(eta)}
