"""Layouts: the root of a tree and the weights of its branches, in order.

Only layouts that hold a member are visited. Each carries, for every weight, the states from which
the heavier branches can still make a member.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from treespecies.families.states.multisets import Multisets, Placed
from treespecies.families.states.trees import Forests, Trees
from treespecies.families.states.vectors import Monoid, StateMap
from treespecies.structures.canonical.skeleton import graft, label_text

States = frozenset[int]


class Slot(NamedTuple):
    """The place of one branch."""

    monoid: Monoid
    weight: int
    later: int
    """How many branches of the same weight follow."""
    needed: States
    """What the state must be after those."""


class Layout(NamedTuple):
    slots: list[Slot]
    """In ascending order. The last is the hole."""
    separator: str
    label: str | None
    """That of the root; "" for a forest; None for two halves."""
    finish: StateMap | None
    firsts: Sequence[Placed] | None
    """The branches at which to start, if not at the beginning."""

    def around(self, head: str) -> tuple[str, str]:
        """The texts before and after the hole, given that of the other branches."""
        if self.label is None:
            return graft(head)
        if self.label and self.slots:
            return f"({head}", f"){self.label}"
        return head + self.label, ""


def _partitions(
    multisets: Multisets, weight: int, cap: int, allowed: States, low: Sequence[tuple[int, int]]
) -> Iterator[list[Slot]]:
    """`low` is the first partition, as descending (weight, copies). Only distinct weights nest."""
    if not weight:
        yield []
        return
    monoid, columns, first = multisets.monoid, multisets.columns, low[0] if low else (1, 1)
    for top in range(first[0], min(cap, weight) + 1):
        if columns[top][weight] is columns[top - 1][weight]:
            continue
        for copies in range(first[1] if top == first[0] else 1, weight // top + 1):
            rest, group = weight - top * copies, multisets.groups[top][copies]
            needed = frozenset(
                state
                for state in columns[top - 1][rest]
                if not allowed.isdisjoint(map(monoid.row(state).__getitem__, group))
            )
            if needed:
                own = top + multisets.shift
                slots = [Slot(monoid, own, later, allowed) for later in reversed(range(copies))]
                lower = low[1:] if (top, copies) == first else ()
                for lighter in _partitions(multisets, rest, top - 1, needed, lower):
                    yield lighter + slots


def _with_firsts(
    multisets: Multisets, weight: int, cap: int, allowed: States, parts: Sequence[Placed]
) -> Iterator[tuple[list[Slot], Sequence[Placed] | None]]:
    weights = [part.weight for part in parts]
    low = [(own - multisets.shift, len(list(alike))) for own, alike in groupby(weights[::-1])]
    for slots in _partitions(multisets, weight, cap, allowed, low):
        yield slots, parts if weights and weights == [slot.weight for slot in slots] else None


def layouts(
    whole: Trees | Forests, weight: int, allowed: States, low: Placed | None
) -> Iterator[Layout]:
    """Yield the layouts of a weight that give an allowed state, from that of `low` on."""
    multisets, separator = whole.multisets, whole.multisets.separator
    if isinstance(whole, Forests):
        for slots, firsts in _with_firsts(
            multisets, weight, weight, allowed, low.parts if low else ()
        ):
            yield Layout(slots, separator, "", None, firsts)
        return
    for node, finish, below in whole.roots(weight):
        if low and node != low.root:
            continue
        parts, low = low.parts if low else (), None
        if inner := frozenset(state for state in below if finish[state] in allowed):
            cap, label = whole.cap(weight), label_text(*node)
            for slots, firsts in _with_firsts(multisets, weight - node.size, cap, inner, parts):
                yield Layout(slots, separator, label, finish, firsts)
    if whole.halves(weight):
        slots = [Slot(whole.automaton.pairing, weight // 2, later, allowed) for later in (1, 0)]
        yield Layout(slots, "", None, None, low.parts if low else None)
