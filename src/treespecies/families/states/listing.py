"""List the trees that have an allowed state, in blocks.

All the branches of a layout but the last step through their choices like the wheels of a counter.
The last is a hole, with the set of states that complete a member. A light hole has a table, and a
heavy one is split in the same way. No choice is made that has no completion.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from treespecies.families.blocks import NO_HOLE, Block, Table
from treespecies.families.memo import Memo
from treespecies.families.states.layouts import Layout, Slot, States, layouts
from treespecies.families.states.multisets import Placed, finished
from treespecies.families.states.trees import Forests, Trees
from treespecies.families.states.vectors import Monoid, dot, plus

# The tables of one kind of tree hold at most this total size, and no tree heavier than this.
_TABLE_BUDGET, _HEAVIEST_TABLE = 2_200_000, 40
_MEMO_ITEMS, _REMEMBERED_RUNS = 2_000_000, 20_000
_ENDLESS = float("inf")


class _Hole(NamedTuple):
    lister: Lister
    weight: int
    allowed: States
    table: Table | None
    ranks: list[int]
    """Those of the table's texts."""


class _Run(NamedTuple):
    before: str
    hole: _Hole
    low: Placed | None
    after: str


class _Choice(NamedTuple):
    rank: int
    text: str
    state: int
    """That of all the branches so far."""
    placed: Placed


class Lister:
    def __init__(self, whole: Trees | Forests, members: Lister | None, heaviest: int) -> None:
        """`members` lists the parts; branches are their own. No hole outweighs `heaviest`."""
        self._whole, self._members = whole, members or self
        self._memo = Memo(_MEMO_ITEMS)
        self._shelves: dict[int, tuple[list[str], list[int]]] = {}
        self._tabulated, total = 1, 0
        if members:
            # A table of free trees is made from those of their branches.
            heaviest = min(heaviest, 2 * members._tabulated - 1)
        while self._tabulated <= min(heaviest, _HEAVIEST_TABLE):
            total += self._tabulated * sum(whole.vector(self._tabulated).values())
            if total > _TABLE_BUDGET:
                break
            self._tabulated += 1

    def blocks(
        self, weight: int, allowed: States, low: Placed | None, ending: str
    ) -> Iterator[Block]:
        """Yield the trees or forests from `low` on. The explicit stack is as deep as the trees."""
        stack = [("", self._runs(weight, allowed, low), ending)]
        while stack:
            prefix, runs, suffix = stack[-1]
            for before, hole, low, after in runs:
                if hole.table is None:
                    inner = hole.lister._remembered_runs(hole.weight, hole.allowed, low)
                    stack.append((prefix + before, inner, after + suffix))
                    break
                start, stop = bisect_left(hole.ranks, low.rank) if low else 0, len(hole.ranks)
                if start < stop:
                    yield Block(prefix + before, hole.table, start, stop, after + suffix)
            else:
                stack.pop()

    def _runs(self, weight: int, allowed: States, low: Placed | None) -> Iterator[_Run]:
        for layout in layouts(self._whole, weight, allowed, low):
            if not layout.slots:
                yield _Run(layout.around("")[0], _Hole(self, 0, allowed, NO_HOLE, [0]), None, "")
                continue
            holes: dict[int, _Hole] = {}
            for head, state, first in self._heads(layout):
                if state not in holes:
                    holes[state] = self._members._hole(layout.slots[-1], state)
                before, after = layout.around(head)
                yield _Run(before, holes[state], first, after)

    def _remembered_runs(self, weight: int, allowed: States, low: Placed | None) -> Iterator[_Run]:
        """A heavy hole recurs in many contexts."""
        if low is None and (known := self._memo.get(("runs", weight, allowed))) is not None:
            yield from known
            return
        runs, seen = self._runs(weight, allowed, low), []
        for run in islice(runs, 0 if low else _REMEMBERED_RUNS):
            seen.append(run)
            yield run
        if low is None and len(seen) < _REMEMBERED_RUNS:
            self._memo.keep(("runs", weight, allowed), seen, len(seen) * (8 + weight // 4))
        yield from runs

    def _heads(self, layout: Layout) -> Iterator[tuple[str, int, Placed | None]]:
        """Yield the text and the state of all the branches but the last, and where that starts."""
        slots, separator, firsts = layout.slots, layout.separator, layout.firsts
        start = _Choice(0, "", slots[0].monoid.one, Placed(0))
        # Each level has the text so far, its choices, and the rank that keeps to `firsts`.
        stack: list[tuple[str, Iterator[_Choice], int]] = [("", iter([start]), 0 if firsts else -1)]
        while stack:
            depth, (head, choices, first_rank) = len(stack) - 1, stack[-1]
            follows, gap = depth and slots[depth - 1].later, separator if depth else ""
            for rank, text, state, placed in choices:
                on_track = rank == first_rank
                low = firsts[depth] if firsts and on_track else placed if follows else None
                if depth == len(slots) - 1:
                    yield f"{head}{text}{gap}", state, low
                    continue
                following = self._members._choices(slots[depth], state, low)
                stack.append((head + text + gap, following, low.rank if low and on_track else -1))
                break
            else:
                stack.pop()

    def _shelf(self, weight: int) -> tuple[list[str], list[int]]:
        """The texts and the states of all the trees of a light weight that the fold keeps."""
        if weight in self._shelves:
            return self._shelves[weight]
        texts: list[str] = []
        states: list[int] = []
        for layout in layouts(self._whole, weight, frozenset(self._whole.vector(weight)), None):
            if not layout.slots and layout.finish is not None:
                texts.append(layout.around("")[0])
                states.append(layout.finish[self._whole.multisets.monoid.one])
                continue
            slot = layout.slots[-1]
            for head, state, low in self._heads(layout):
                before, after = layout.around(head)
                ranks = self._members._hole(slot, state).ranks
                ranks = ranks[bisect_left(ranks, low.rank) :] if low else ranks
                hole_texts, hole_states = self._members._shelf(slot.weight)
                texts += [f"{before}{hole_texts[rank]}{after}" for rank in ranks]
                merged = map(
                    slot.monoid.row(state).__getitem__, map(hole_states.__getitem__, ranks)
                )
                states += (
                    merged if layout.finish is None else map(layout.finish.__getitem__, merged)
                )
        return self._shelves.setdefault(weight, (texts, states))

    def _hole(self, slot: Slot, state: int) -> _Hole:
        weight, row = slot.weight, slot.monoid.row(state)
        allowed = frozenset(own for own in self._whole.vector(weight) if row[own] in slot.needed)
        if weight >= self._tabulated:
            return _Hole(self, weight, allowed, None, [])
        hole: _Hole | None = self._memo.get(("hole", weight, allowed))
        if hole is None:
            texts, states = self._shelf(weight)
            ranks = [rank for rank, own in enumerate(states) if own in allowed]
            hole = _Hole(self, weight, allowed, Table([texts[r] for r in ranks], weight), ranks)
            self._memo.keep(("hole", weight, allowed), hole, 2 * len(ranks))
        return hole

    def _choices(self, slot: Slot, state: int, low: Placed | None) -> Iterator[_Choice]:
        """The branches from `low` on that can fill a slot, after branches with a state."""
        if slot.weight >= self._tabulated:
            return self._heavy_choices(slot, state, low)
        choices: list[_Choice] | None = self._memo.get((slot, state))
        if choices is None:
            last, row = self._last_ranks(slot, state), slot.monoid.row(state)
            choices = [
                _Choice(rank, text, row[own], Placed(rank))
                for rank, (text, own) in enumerate(zip(*self._shelf(slot.weight)))
                if rank <= last.get(own, -1)
            ]
            self._memo.keep((slot, state), choices, 8 * len(choices))
        return iter(
            choices[bisect_left(choices, low.rank, key=attrgetter("rank")) :] if low else choices
        )

    def _heavy_choices(self, slot: Slot, state: int, low: Placed | None) -> Iterator[_Choice]:
        last, vector = self._last_ranks(slot, state), self._whole.vector(slot.weight)
        passed = low.before if low else {}
        while True:
            rank = sum(passed.values())
            demand = {own: 1 for own, most in last.items() if most >= rank}
            if dot(passed, demand) == dot(vector, demand):
                return
            text = finished(self._whole.search(slot.weight, demand, dot(passed, demand))).text
            placed = self._whole.place(text)
            if placed.rank <= last[placed.state]:
                yield _Choice(placed.rank, text, slot.monoid.row(state)[placed.state], placed)
            passed = plus(placed.before, {placed.state: 1})

    def _last_ranks(self, slot: Slot, state: int) -> dict[int, float]:
        """For each state of a branch, the last rank from which the later ones can complete it."""
        lists, last = self._latest_lists(slot.monoid, slot.weight, slot.later), {}
        for own in self._whole.vector(slot.weight):
            row = slot.monoid.row(slot.monoid.row(state)[own])
            if ranks := [rank for later, rank in lists.items() if row[later] in slot.needed]:
                last[own] = max(ranks)
        return last

    def _latest_lists(self, monoid: Monoid, weight: int, length: int) -> dict[int, float]:
        """For each state of so many trees of one weight, the last rank at which they can start."""
        known: list[dict[int, float]] = self._memo.get((monoid, weight), [{monoid.one: _ENDLESS}])
        if length >= len(known):
            known = known.copy() if len(known) > 1 else [*known, dict(self._last_of_states(weight))]
            while length >= len(known):
                longer: dict[int, float] = {}
                for state, start in known[-1].items():
                    for own, rank in known[1].items():
                        if merged := monoid.row(state)[own]:
                            longer[merged] = max(longer.get(merged, -1), min(start, rank))
                known.append(longer)
            self._memo.keep((monoid, weight), known, sum(map(len, known)))
        return known[length]

    def _last_of_states(self, weight: int) -> Iterable[tuple[int, int]]:
        if weight < self._tabulated:
            return ((state, rank) for rank, state in enumerate(self._shelf(weight)[1]))
        whole = self._whole
        return (
            (state, whole.place(finished(whole.search(weight, {state: 1}, count - 1)).text).rank)
            for state, count in whole.vector(weight).items()
        )
