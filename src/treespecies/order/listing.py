"""List the parts that meet a demand, in blocks.

The plain way is to unrank 0, 1, 2, ... in turn. This gives the same texts, but shares their work.

All the slots of a layout but the last step through their choices, as the digits of an odometer do.
Each reading of the odometer is a *run*: a text with one hole in it, and a demand on what fills the
hole. If the hole is *light*, the texts of all the parts of its weight are *tabulated*, and the run
is a block at once. If it is *heavy*, its own layouts are stepped through in the same way.

A choice is made only if its state can be completed. That test ignores that equal weights must
ascend, so a few choices are dead ends. After many in a row the lister stops, and its caller goes on
from the next rank.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Generator, Hashable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain, islice, repeat
from typing import Generic, NamedTuple, TypeAlias, cast

from treespecies.counting.arithmetic.base import DEAD, Entry, State
from treespecies.memo import Memo
from treespecies.order.blocks import NO_HOLE, Block, Table
from treespecies.order.parts import (
    HEAVIEST_TABULATED,
    AfterPrevious,
    Layout,
    Listable,
    Parts,
    Placed,
    Slot,
    finished,
)
from treespecies.structures.canonical.skeleton import graft

# The tabulated parts of one kind have at most this total weight.
_TABULATED_WEIGHT = 2_600_000
_REMEMBERED_ITEMS, _REMEMBERED_RUNS = 2_000_000, 20_000
_MOST_DEAD_ENDS = 500
_HOLE_MARK, _LAST_DIGIT_MARK = "\0", "\1"

# Where a part stands: its number among the tabulated if it is light, and else its place.
_Position: TypeAlias = "int | Placed[Entry]"


def heaviest_tabulated(source: Parts[Entry], heaviest: int) -> int:
    """The weight up to which a kind of part is light, given that none weighs more than this."""
    arithmetic, heaviest, total = source.arithmetic, min(heaviest, HEAVIEST_TABULATED), 0
    for weight in range(1, heaviest + 1):
        entry = source.entry(weight)
        total += weight * arithmetic.count(entry, arithmetic.demand_for_all(entry))
        if total > _TABULATED_WEIGHT:
            return weight - 1
    return heaviest


class _Tabulated:
    """The texts and the states of all the parts of one kind and weight, in order."""

    def __init__(self, texts: list[str], states: list[State]) -> None:
        self.texts, self.states = texts, states

    @cached_property
    def distinct_states(self) -> set[State]:
        return set(self.states)


class _Light(NamedTuple):
    """The tabulated parts that meet a demand."""

    tabulated: _Tabulated
    positions: Sequence[int]
    table: Table


class _Heavy(NamedTuple, Generic[Entry]):
    """The parts of a weight that meet a demand, where there are too many to tabulate."""

    source: Parts[Entry]
    weight: int
    demand: Entry
    key: Hashable


_Fitting: TypeAlias = "_Light | _Heavy[Entry]"
# The text before a hole, what fits the hole, where that starts, the text after the hole, and the
# merged state of the other slots. There are millions of runs, so each is a plain tuple.
_Run: TypeAlias = "tuple[str, _Fitting[Entry], _Position[Entry] | None, str, State]"
# The text, the state and the position of a part.
_Choice: TypeAlias = "tuple[str, State, _Position[Entry]]"

_NOTHING = _Light(_Tabulated([], []), (), Table([], 0))
_NO_SLOT = _Light(_Tabulated([""], []), (0,), NO_HOLE)
# Block(...) would spend a call in Python on each block.
_new_block = partial(tuple.__new__, Block)
_DEAD_END = "", _NOTHING, None, "", DEAD


class Lister(Generic[Entry]):
    """Lists the parts of one family, and keeps the tabulated ones."""

    def __init__(self, light: Mapping[Listable[Entry], int]) -> None:
        """`light` gives the heaviest tabulated weight, for the kinds of part that can be heavy."""
        self._light = light
        self._tabulated: dict[tuple[Listable[Entry], int], _Tabulated] = {}
        self._selections: Memo[Hashable, _Light] = Memo(_REMEMBERED_ITEMS)
        self._runs_of_holes: Memo[Hashable, list[_Run[Entry]]] = Memo(_REMEMBERED_ITEMS)

    def blocks(
        self,
        source: Parts[Entry],
        weight: int,
        demand: Entry,
        start: Placed[Entry] | None,
        ending: str,
    ) -> Generator[Block, None, int]:
        """Yield blocks from `start` until the end or too many dead ends, and return their size."""
        whole = _Heavy(source, weight, demand, (source, weight, source.arithmetic.allowed(demand)))
        # This stack is as deep as the trees, which Python's own could not be.
        stack = [("", self._runs(whole, start), ending)]
        listed = dead_ends = 0
        while stack and dead_ends < _MOST_DEAD_ENDS:
            prefix, runs, suffix = stack[-1]
            for before, hole, position, after, _ in runs:
                if isinstance(hole, _Heavy):
                    assert not isinstance(position, int)
                    inner = self._runs(hole, position)
                    stack.append((prefix + before, inner, after + suffix))
                    break
                _, positions, table = hole
                first = bisect_left(positions, position) if isinstance(position, int) else 0
                stop = len(positions)
                if first == stop:
                    dead_ends += 1
                    break
                listed, dead_ends = listed + stop - first, 0
                yield _new_block((prefix + before, table, first, stop, after + suffix))
            else:
                stack.pop()
        return listed

    def _runs(self, hole: _Heavy[Entry], start: Placed[Entry] | None) -> Iterator[_Run[Entry]]:
        """The runs of a heavy hole. It recurs in many texts, so a short list of them is kept."""
        known = None if start else self._runs_of_holes.get(hole.key)
        if known is not None:
            return iter(known)
        layouts = hole.source.layouts(hole.weight, hole.demand, start)
        runs = chain.from_iterable(map(self._runs_of_layout, layouts))
        return runs if start else self._remembering(hole, runs)

    def _remembering(
        self, hole: _Heavy[Entry], runs: Iterator[_Run[Entry]]
    ) -> Iterator[_Run[Entry]]:
        """Pass runs on, and keep them for the hole if they turn out to be few."""
        seen = []
        for run in islice(runs, _REMEMBERED_RUNS):
            seen.append(run)
            yield run
        if len(seen) < _REMEMBERED_RUNS:
            self._runs_of_holes.keep(hole.key, seen, len(seen) * (8 + hole.weight // 4))
        yield from runs

    def _runs_of_layout(self, layout: Layout[Entry]) -> Iterator[_Run[Entry]]:
        """Yield one run for each way to fill all the slots but the last."""
        slots, arithmetic = layout.slots, layout.arithmetic
        if not slots:
            yield layout.template or "", _NO_SLOT, None, "", arithmetic.empty_state
            return
        odometer = _Odometer(self, layout)
        if len(slots) == 1:
            before, _, after = (layout.template or "").partition("{0}")
            state = layout.first_state
            yield before, *odometer.next_slot(state), after, state
            return
        if any(_twins_of(slot) for slot in slots[-2:]):
            yield from self._runs_with_twins(layout, odometer)
            return
        # The last digit changes for every run, so its loop does as little as it can.
        last, texts, positions = len(slots) - 2, odometer.texts, odometer.positions
        bound, holes = slots[-1].bound, odometer.fitting[-1]
        # Where the hole follows an equal weight, it starts so far after the last digit.
        step = bound.must_differ if isinstance(bound, AfterPrevious) else None
        start: _Position[Entry] | None
        for state in odometer.readings(last):
            if state == DEAD:
                yield _DEAD_END
                continue
            merges, merged = arithmetic.merges(state), DEAD
            form = layout.template and layout.template.format(*texts, _LAST_DIGIT_MARK, _HOLE_MARK)
            for text, own_state, position in self.choices(*odometer.next_slot(state)):
                merged = merges[own_state]
                hole = holes.get(merged)
                if hole is not None and bound is None:
                    start = None
                elif hole is not None and step is not None and isinstance(position, int):
                    start = position + step
                else:
                    odometer.set_last(last, text, position)
                    hole, start = odometer.next_slot(merged)
                if form is None:
                    before, after = graft(text)
                else:
                    before, _, after = form.replace(_LAST_DIGIT_MARK, text).partition(_HOLE_MARK)
                yield before, hole, start, after, merged
            del texts[last:], positions[last:]
            if merged == DEAD:
                yield _DEAD_END

    def _runs_with_twins(
        self, layout: Layout[Entry], odometer: _Odometer[Entry]
    ) -> Iterator[_Run[Entry]]:
        """The same, where a hole that repeats the part before it is a run of its own."""
        arithmetic, last, template = layout.arithmetic, layout.slots[-1], layout.template or ""
        for state in odometer.readings(len(layout.slots) - 1):
            if state == DEAD:
                yield _DEAD_END
                continue
            before, _, after = template.format(*odometer.texts, _HOLE_MARK).partition(_HOLE_MARK)
            if twin := odometer.twin():
                text, own_state, _ = twin
                group = arithmetic.entry_of(arithmetic.merges(state)[own_state])
                if arithmetic.count(group, last.demand):
                    hole = _Light(_Tabulated([text], [own_state]), (0,), Table([text], last.weight))
                    yield before, hole, None, after, state
            yield before, *odometer.next_slot(state, is_past_start=bool(twin)), after, state

    def fitting(self, layout: Layout[Entry], depth: int, state: State) -> _Fitting[Entry]:
        """The parts that can fill a slot, after earlier ones with a merged state."""
        arithmetic, (source, weight, later, demand, _) = layout.arithmetic, layout.slots[depth]
        others = arithmetic.times(arithmetic.entry_of(state), later)
        demand = arithmetic.demand_on(source.entry(weight), others, demand)
        key = source, weight, arithmetic.allowed(demand)
        if weight > self._light.get(source, weight):
            return _Heavy(cast("Parts[Entry]", source), weight, demand, key) if demand else _NOTHING
        selection = self._selections.get(key)
        if selection is not None:
            return selection
        tabulated = self._all_parts(source, weight)
        states = {
            own
            for own in tabulated.distinct_states
            if arithmetic.count(arithmetic.entry_of(own), demand)
        }
        if states == tabulated.distinct_states:
            whole = _Light(tabulated, range(len(tabulated.texts)), Table(tabulated.texts, weight))
            return self._selections.keep(key, whole, len(states))
        positions = [position for position, own in enumerate(tabulated.states) if own in states]
        table = Table([tabulated.texts[position] for position in positions], weight)
        return self._selections.keep(key, _Light(tabulated, positions, table), 2 * len(positions))

    def position(self, slot: Slot[Entry], part: Placed[Entry]) -> _Position[Entry]:
        """Where a part stands among those that could fill its slot."""
        if slot.weight > self._light.get(slot.source, slot.weight):
            return part
        return self._all_parts(slot.source, slot.weight).texts.index(part.text)

    def starting_at(
        self, parts: _Fitting[Entry], lower: _Position[Entry], skips_it: bool
    ) -> tuple[_Fitting[Entry], _Position[Entry] | None]:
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

    def choices(
        self, parts: _Fitting[Entry], start: _Position[Entry] | None
    ) -> Iterator[_Choice[Entry]]:
        """The parts from `start` on."""
        if isinstance(parts, _Heavy):
            return self._heavy_choices(parts, start)
        tabulated, positions, _ = parts
        if isinstance(start, int):
            positions = positions[bisect_left(positions, start) :]
        texts = map(tabulated.texts.__getitem__, positions)
        return zip(texts, map(tabulated.states.__getitem__, positions), positions)

    def _heavy_choices(
        self, parts: _Heavy[Entry], start: _Position[Entry] | None
    ) -> Iterator[_Choice[Entry]]:
        """Only the hole is stepped through by layouts. A heavy part before it is unranked."""
        if start is None:
            found = finished(parts.source.search(parts.weight, parts.demand, 0))
            start = parts.source.place(found.text)
        while isinstance(start, Placed):
            yield start.text, start.state, start
            _, start = self.starting_at(parts, start, skips_it=True)

    def _all_parts(self, source: Listable[Entry], weight: int) -> _Tabulated:
        """Tabulate parts from lighter ones. That nests no deeper than the parts are heavy."""
        if (source, weight) in self._tabulated:
            return self._tabulated[source, weight]
        texts: list[str] = []
        states: list[State] = []
        demand = source.arithmetic.demand_for_all(source.entry(weight))
        for layout in source.layouts(weight, demand, None):
            for before, hole, start, after, around in self._runs_of_layout(layout):
                assert isinstance(hole, _Light)
                first = bisect_left(hole.positions, start) if isinstance(start, int) else 0
                texts += [f"{before}{text}{after}" for text in hole.table.texts[first:]]
                merged: Iterator[State] = repeat(around, 1)
                if layout.slots:
                    own = map(hole.tabulated.states.__getitem__, hole.positions[first:])
                    merged = map(layout.arithmetic.merges(around).__getitem__, own)
                states += (
                    map(layout.closing.states.__getitem__, merged) if layout.closing else merged
                )
        return self._tabulated.setdefault((source, weight), _Tabulated(texts, states))


def _identity(position: _Position[Entry]) -> int | str:
    return position if isinstance(position, int) else position.text


def _twins_of(slot: Slot[Entry]) -> State:
    return slot.bound.twins if isinstance(slot.bound, AfterPrevious) else None


class _Odometer(Generic[Entry]):
    """The parts that stand in the first slots of a layout at this moment."""

    def __init__(self, lister: Lister[Entry], layout: Layout[Entry]) -> None:
        self._lister, self._layout = lister, layout
        self.texts: list[str] = []
        self.positions: list[_Position[Entry]] = []
        self._last_state: State = DEAD
        """That of the last part which `readings` has put into a slot."""
        self.fitting: list[dict[State, _Fitting[Entry]]] = [{} for _ in layout.slots]
        """For each slot, the parts that fit it, by the merged state of the slots before."""
        starts = zip(layout.slots, layout.firsts)
        self.firsts = [lister.position(slot, first) for slot, first in starts][::-1]
        """Where each slot that has not been filled yet starts, from the last to the first."""

    def twin(self) -> _Choice[Entry] | None:
        """The last part once more, if the first empty slot may start with that."""
        if not (twins := _twins_of(self._layout.slots[len(self.texts)])):
            return None
        position = self.positions[-1]
        if self.firsts:
            if _identity(self.firsts[-1]) != _identity(position):
                return None
            self.firsts.pop()
        return self.texts[-1], self._layout.arithmetic.merges(self._last_state)[twins], position

    def next_slot(
        self, state: State, is_past_start: bool = False
    ) -> tuple[_Fitting[Entry], _Position[Entry] | None]:
        """The parts that fit the first empty slot, and where they start, after any `twin`."""
        depth = len(self.texts)
        parts = self.fitting[depth].get(state)
        if parts is None:
            parts = self.fitting[depth][state] = self._lister.fitting(self._layout, depth, state)
        if self.firsts and not is_past_start:
            return parts, self.firsts.pop()
        bound = self._layout.slots[depth].bound
        lower = bound and bound(self.texts)
        if not lower:
            return parts, None
        slot, skips_it = lower
        return self._lister.starting_at(parts, self.positions[slot], skips_it)

    def readings(self, slots: int) -> Iterator[State]:
        """Fill so many slots in every way. Yield their merged state, or DEAD at a dead end."""
        arithmetic = self._layout.arithmetic
        # For each digit, its remaining choices, and the merges of the state before it.
        digits: list[tuple[Iterator[_Choice[Entry]], Mapping[State, State]]] = []
        state = self._layout.first_state
        while True:
            is_new = len(self.texts) < slots
            if is_new:
                twin = self.twin()
                choices = self._lister.choices(*self.next_slot(state, bool(twin)))
                choices = chain([twin], choices) if twin else choices
                digits.append((choices, arithmetic.merges(state)))
            else:
                yield state
            # Advance the last digit that has not run out.
            while digits:
                choices, merges = digits[-1]
                if choice := next(choices, None):
                    text, own_state, position = choice
                    self.set_last(len(digits) - 1, text, position)
                    state, self._last_state = merges[own_state], own_state
                    break
                if is_new:
                    is_new = False
                    yield DEAD
                digits.pop()
            else:
                return

    def set_last(self, slot: int, text: str, position: _Position[Entry]) -> None:
        """Put a part into a slot, and empty the later ones."""
        self.texts[slot:] = (text,)
        self.positions[slot:] = (position,)
