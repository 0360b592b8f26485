"""Attribute dicts that keep a structure what its canonical code says it is."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, Self

_MISSING: Any = object()


class ReadOnly(dict[str, Any]):
    """An attribute dict that refuses changes. Its copies are plain dicts.

    A call that changes nothing is allowed: networkx's GraphML writer pops a key that is not there.
    """

    __slots__ = ()

    def _permit(self, _key: str) -> None:
        raise TypeError("these attributes are read-only; the graph's copy() is mutable")

    def __setitem__(self, key: str, value: Any) -> None:
        old = self.get(key, _MISSING)
        if old is not value and not (type(old) is type(value) in (int, str) and old == value):
            self._permit(key)
            super().__setitem__(key, value)

    def __delitem__(self, key: str) -> None:
        if key in self:
            self._permit(key)
        super().__delitem__(key)

    def pop(self, key: str, /, *default: Any) -> Any:
        if key in self:
            self._permit(key)
        return super().pop(key, *default)

    def popitem(self) -> tuple[str, Any]:
        if self:
            self._permit(next(reversed(self)))
        return super().popitem()

    def clear(self) -> None:
        for key in self:
            self._permit(key)
        super().clear()

    def setdefault(self, key: str, default: Any = None, /) -> Any:
        if key not in self:
            self[key] = default
        return self[key]

    def update(self, *others: Any, **more: Any) -> None:
        for key, value in dict(*others, **more).items():
            self[key] = value

    def __ior__(self, other: Any) -> Self:  # type: ignore[override,misc]
        self.update(other)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Annotated(ReadOnly):
    """The attributes of a deep copy: those that it starts with are fixed, and others are free."""

    __slots__ = ("_fixed",)

    def __init__(self, fixed: Mapping[str, Any]) -> None:
        super().__init__(fixed)
        self._fixed = fixed

    def _permit(self, key: str) -> None:
        if key in self._fixed:
            super()._permit(key)

    def deep_copy(self, memo: dict[int, Any]) -> Annotated:
        copy = Annotated(self._fixed)
        copy.update({k: deepcopy(v, memo) for k, v in self.items() if k not in self._fixed})
        return copy


NO_ATTRIBUTES = ReadOnly()
