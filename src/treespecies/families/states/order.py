"""The order of a family whose rule is any fold. It may span several total sizes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from treespecies.families.blocks import Block
from treespecies.families.states.listing import Lister
from treespecies.families.states.multisets import finished
from treespecies.families.states.tables import Tables
from treespecies.families.states.trees import Forests
from treespecies.families.states.vectors import Vector, dot, plus


class StateOrder:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self.counts = {
            size: dot(tables.whole.vector(size), demand) for size, demand in tables.demands.items()
        }

    def _locate(self, rank: int) -> tuple[int, int]:
        for size, count in self.counts.items():
            if rank < count:
                return size, rank
            rank -= count
        raise IndexError(rank)

    def unrank(self, rank: int) -> str:
        size, rank = self._locate(rank)
        text = finished(self._tables.whole.search(size, self._tables.demands[size], rank)).text
        return text and f"{text};"

    def values_before(self, text: str | None) -> Vector:
        """The members by value: those before any structure of the species, or with None all."""
        tables = self._tables
        placed = None if text is None else tables.whole.place(text)
        total: Vector = {}
        for size, demand in tables.demands.items():
            vector = (
                placed.before if placed and placed.weight == size else tables.whole.vector(size)
            )
            if not placed or size <= placed.weight:
                total = plus(total, {value: vector[value] for value in demand if value in vector})
        return total

    def rank(self, text: str) -> int:
        return sum(self.values_before(text).values())

    @cached_property
    def _lister(self) -> Lister:
        tables = self._tables
        branches = Lister(tables.branches, None, len(tables.trees.multisets.columns))
        if not isinstance(tables.whole, Forests):
            return Lister(tables.trees, branches, 0)
        trees = Lister(tables.trees, branches, tables.sizes[-1] + tables.whole.multisets.shift)
        return Lister(tables.whole, trees, 0)

    def blocks(self, start: int) -> Iterator[Block]:
        first, rank = self._locate(start)
        for size, demand in self._tables.demands.items():
            if size >= first and demand:
                low = (
                    self._tables.whole.place(self.unrank(start)) if size == first and rank else None
                )
                yield from self._lister.blocks(size, frozenset(demand), low, ";" if size else "")
