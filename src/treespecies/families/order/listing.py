"""List the parts that meet a demand, in blocks.

All the slots of a layout but the last step through their choices like the wheels of a counter. Each
setting of those wheels is a *run*: a text with one hole in it, and a demand on what fills the hole.
If the hole is light, all the parts of its weight stand on a *shelf*, and the run is a block at
once. If it is heavy, its own layouts are stepped through in the same way.

A choice is made only if its state can be completed. That test ignores that equal weights must
ascend, so a few choices are dead ends. After many in a row the lister stops, and its caller goes on
from the next rank.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, repeat
from typing import Generic, NamedTuple, TypeAlias

from treespecies.families.arithmetic.base import Entry
from treespecies.families.blocks import NO_HOLE, Block, Table
from treespecies.families.memo import Memo
from treespecies.families.order.parts import Layout, Parts, Placed, finished
from treespecies.structures.canonical.skeleton import graft

# The shelves of one kind of part hold at most this total weight, and no part heavier than this.
_SHELF_BUDGET, _HEAVIEST_ON_A_SHELF = 2_200_000, 40
_REMEMBERED_ITEMS, _REMEMBERED_RUNS = 2_000_000, 20_000
_MOST_DEAD_ENDS = 500
_HOLE_MARK = "\0"

# Where a part stands: its position on the shelf if it is light, and else its place in the order.
_Position: TypeAlias = "int | Placed[Entry]"


def heaviest_on_a_shelf(source: Parts[Entry], heaviest: int) -> int:
    """The weight up to which a kind of part is light, given that none weighs more than this."""
    arithmetic, heaviest, total = source.arithmetic, min(heaviest, _HEAVIEST_ON_A_SHELF), 0
    for weight in range(1, heaviest + 1):
        entry = source.entry(weight)
        total += weight * arithmetic.count(entry, arithmetic.demand_for_all(entry))
        if total > _SHELF_BUDGET:
            return weight - 1
    return heaviest


class _Shelf:
    """The texts and the states of all the parts of one kind and weight, in order."""

    def __init__(self, texts: list[str], states: list[int]) -> None:
        self.texts, self.states = texts, states

    @cached_property
    def distinct_states(self) -> set[int]:
        return set(self.states)


class _Light(NamedTuple):
    """The parts of a shelf that meet a demand."""

    shelf: _Shelf
    positions: Sequence[int]
    table: Table


class _Heavy(NamedTuple, Generic[Entry]):
    """The parts of a weight that meet a demand, where there are too many for a shelf."""

    source: Parts[Entry]
    weight: int
    demand: Entry
    key: Hashable


class _Run(NamedTuple, Generic[Entry]):
    before: str
    hole: _Light | _Heavy[Entry]
    start: _Position[Entry] | None
    after: str


_NOTHING = _Light(_Shelf([], []), (), Table([], 0))
_NO_SLOT = _Light(_Shelf([""], []), (0,), NO_HOLE)


class Lister(Generic[Entry]):
    def __init__(self, light: Mapping[Parts[Entry], int]) -> None:
        """`light` gives each kind of part that fills a slot its heaviest weight on a shelf."""
        self._light = light
        self._shelves: dict[tuple[Parts[Entry], int], _Shelf] = {}
        self._selections: Memo[Hashable, _Light] = Memo(_REMEMBERED_ITEMS)
        self._runs_of_holes: Memo[Hashable, list[_Run[Entry]]] = Memo(_REMEMBERED_ITEMS)

    def blocks(
        self,
        source: Parts[Entry],
        weight: int,
        demand: Entry,
        start: Placed[Entry] | None,
        ending: str,
    ) -> Iterator[Block]:
        """Yield blocks from `start` on, until the end or too many dead ends."""
        # This stack is as deep as the trees, which Python's own could not be.
        stack, dead_ends = [("", self._runs(source, weight, demand, start), ending)], 0
        while stack and dead_ends < _MOST_DEAD_ENDS:
            prefix, runs, suffix = stack[-1]
            for before, hole, position, after in runs:
                if isinstance(hole, _Heavy):
                    assert not isinstance(position, int)
                    stack.append(
                        (prefix + before, self._inner_runs(hole, position), after + suffix)
                    )
                    break
                first = bisect_left(hole.positions, position) if isinstance(position, int) else 0
                if first == len(hole.positions):
                    dead_ends += 1
                    break
                dead_ends = 0
                yield Block(prefix + before, hole.table, first, len(hole.positions), after + suffix)
            else:
                stack.pop()

    def _runs(
        self, source: Parts[Entry], weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[_Run[Entry]]:
        for layout in source.layouts(weight, demand, start):
            for run, _ in self._runs_of_layout(layout):
                yield run

    def _inner_runs(
        self, hole: _Heavy[Entry], start: Placed[Entry] | None
    ) -> Iterator[_Run[Entry]]:
        """The runs of a heavy hole. It recurs in many texts, so a short list of them is kept."""
        known = None if start else self._runs_of_holes.get(hole.key)
        if known is not None:
            return iter(known)
        runs = self._runs(hole.source, hole.weight, hole.demand, start)
        return runs if start else self._remembering(hole, runs)

    def _remembering(
        self, hole: _Heavy[Entry], runs: Iterator[_Run[Entry]]
    ) -> Iterator[_Run[Entry]]:
        seen = []
        for run in islice(runs, _REMEMBERED_RUNS):
            seen.append(run)
            yield run
        if len(seen) < _REMEMBERED_RUNS:
            self._runs_of_holes.keep(hole.key, seen, len(seen) * (8 + hole.weight // 4))
        yield from runs

    def _runs_of_layout(self, layout: Layout[Entry]) -> Iterator[tuple[_Run[Entry], int]]:
        """Yield each run, with the merged state of the parts around its hole."""
        slots, arithmetic, template = layout.slots, layout.arithmetic, layout.template
        if not slots:
            yield _Run(template or "", _NO_SLOT, None, ""), arithmetic.empty_state
            return
        firsts = [self._position(slot.source, first) for slot, first in zip(slots, layout.firsts)]
        fitting: dict[tuple[int, int], _Light | _Heavy[Entry]] = {}
        # One wheel for each slot that is set, with what it shows and the state before it.
        wheels: list[tuple[Iterator[tuple[str, int, _Position[Entry]]], Mapping[int, int]]] = []
        texts: list[str] = []
        positions: list[_Position[Entry]] = []
        state = arithmetic.empty_state
        while True:
            depth = len(wheels)
            parts = fitting.get((depth, state))
            if parts is None:
                parts = fitting[depth, state] = self._fitting(layout, depth, state)
            start: _Position[Entry] | None = None
            bound = slots[depth].bound
            if firsts:
                start = firsts.pop(0)
            elif bound and (lower := bound(texts)):
                parts, start = self._from(parts, positions[lower[0]], skips_it=lower[1])
            if depth < len(slots) - 1:
                wheels.append((self._choices(parts, start), arithmetic.merges(state)))
            elif template is None:
                before, after = graft(texts[0])
                yield _Run(before, parts, start, after), state
            else:
                before, _, after = template.format(*texts, _HOLE_MARK).partition(_HOLE_MARK)
                yield _Run(before, parts, start, after), state
            # Turn the last wheel that has not run out.
            while wheels and (choice := next(wheels[-1][0], None)) is None:
                if len(wheels) == depth + 1:
                    yield _Run("", _NOTHING, None, ""), state
                wheels.pop()
            if not wheels or choice is None:
                return
            texts[len(wheels) - 1 :], positions[len(wheels) - 1 :] = [choice[0]], [choice[2]]
            state = wheels[-1][1][choice[1]]

    def _fitting(self, layout: Layout[Entry], depth: int, state: int) -> _Light | _Heavy[Entry]:
        """The parts that can fill a slot, after earlier ones with a merged state."""
        arithmetic, (source, weight, later, demand, _) = layout.arithmetic, layout.slots[depth]
        others = arithmetic.times(arithmetic.entry_of(state), later)
        demand = arithmetic.demand_on(source.entry(weight), others, demand)
        key = source, weight, arithmetic.allowed(demand)
        if weight > self._light[source]:
            return _Heavy(source, weight, demand, key) if demand else _NOTHING
        selection = self._selections.get(key)
        if selection is not None:
            return selection
        shelf = self._shelf(source, weight)
        states = {
            own
            for own in shelf.distinct_states
            if arithmetic.count(arithmetic.entry_of(own), demand)
        }
        if states == shelf.distinct_states:
            whole = _Light(shelf, range(len(shelf.texts)), Table(shelf.texts, weight))
            return self._selections.keep(key, whole, len(states))
        positions = [position for position, own in enumerate(shelf.states) if own in states]
        table = Table([shelf.texts[position] for position in positions], weight)
        return self._selections.keep(key, _Light(shelf, positions, table), 2 * len(positions))

    def _position(self, source: Parts[Entry], part: Placed[Entry]) -> _Position[Entry]:
        if part.weight > self._light[source]:
            return part
        return self._shelf(source, part.weight).texts.index(part.text)

    def _from(
        self, parts: _Light | _Heavy[Entry], lower: _Position[Entry], skips_it: bool
    ) -> tuple[_Light | _Heavy[Entry], _Position[Entry] | None]:
        """Where some parts start, if none may come before a lower bound."""
        if isinstance(lower, int):
            return parts, lower + skips_it
        if isinstance(parts, _Light):
            return _NOTHING, None
        arithmetic, passed = parts.source.arithmetic, lower.before
        own = arithmetic.entry_of(lower.state)
        if skips_it:
            passed = arithmetic.plus(passed, own)
        elif arithmetic.count(own, parts.demand):
            return parts, lower
        rank = arithmetic.count(passed, parts.demand)
        if rank == arithmetic.count(parts.source.entry(parts.weight), parts.demand):
            return _NOTHING, None
        found = finished(parts.source.search(parts.weight, parts.demand, rank))
        return parts, parts.source.place(found.text)

    def _choices(
        self, parts: _Light | _Heavy[Entry], start: _Position[Entry] | None
    ) -> Iterator[tuple[str, int, _Position[Entry]]]:
        """Yield the text, the state and the position of each part from `start` on."""
        if isinstance(parts, _Light):
            first = bisect_left(parts.positions, start) if isinstance(start, int) else 0
            texts, states = parts.shelf.texts, parts.shelf.states
            for position in parts.positions[first:]:
                yield texts[position], states[position], position
            return
        if start is None:
            found = finished(parts.source.search(parts.weight, parts.demand, 0))
            start = parts.source.place(found.text)
        while isinstance(start, Placed):
            yield start.text, start.state, start
            _, start = self._from(parts, start, skips_it=True)

    def _shelf(self, source: Parts[Entry], weight: int) -> _Shelf:
        """Make a shelf from those of lighter parts. That nests no deeper than shelves are heavy."""
        if (source, weight) in self._shelves:
            return self._shelves[source, weight]
        texts: list[str] = []
        states: list[int] = []
        demand = source.arithmetic.demand_for_all(source.entry(weight))
        for layout in source.layouts(weight, demand, None):
            for (before, hole, start, after), around in self._runs_of_layout(layout):
                assert isinstance(hole, _Light)
                first = bisect_left(hole.positions, start) if isinstance(start, int) else 0
                texts += [f"{before}{text}{after}" for text in hole.table.texts[first:]]
                merged: Iterator[int] = repeat(around, 1)
                if layout.slots:
                    own = map(hole.shelf.states.__getitem__, hole.positions[first:])
                    merged = map(layout.arithmetic.merges(around).__getitem__, own)
                states += (
                    map(layout.closing.states.__getitem__, merged) if layout.closing else merged
                )
        return self._shelves.setdefault((source, weight), _Shelf(texts, states))
