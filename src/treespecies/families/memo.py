"""A cache that is bounded by the size of its values, not by their number."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")

_ITEMS_OF_AN_ENTRY = 20


class Memo(dict[Hashable, Any]):
    """Finished results, all forgotten once they hold too many items."""

    def __init__(self, most_items: int) -> None:
        self._most_items, self._items = most_items, 0

    def make_room(self) -> None:
        """Let go of a last value that is too large by itself, before another is made."""
        if self._items > self._most_items:
            self.clear()
            self._items = 0

    def keep(self, key: Hashable, value: Value, items: int) -> Value:
        self._items += items + _ITEMS_OF_AN_ENTRY
        if self._items > self._most_items:
            self.clear()
            self._items = items
        self[key] = value
        return value
