"""A *row* is a list of parts of fixed weights, each of which is chosen freely.

Rows compare by their parts from the lightest up, and from left to right among equal weights. That
is the *fill order*. The rank of a row is a number with one digit for each part.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Generic

from treespecies.counting.arithmetic.base import Entry, Ranking, State
from treespecies.order.parts import Found, Layout, Parts, Placed, Search, Slot, template_of
from treespecies.structures.canonical.skeleton import split_branches


def fill_order(weights: Sequence[int]) -> list[int]:
    """The places of a row, in the order in which they are filled."""
    return sorted(range(len(weights)), key=weights.__getitem__)


class Row(Generic[Entry]):
    """The rows of given sources and weights. It is a kind of part, with only one weight."""

    def __init__(
        self,
        arithmetic: Ranking[Entry],
        sources: Sequence[Parts[Entry]],
        weights: Sequence[int],
        around: State = None,
    ) -> None:
        """The states of the parts merge with `around`, or by default with nothing."""
        self._around = around or arithmetic.empty_state
        self.arithmetic, self._sources, self.weights = arithmetic, sources, weights
        self.places = fill_order(weights)
        entries = [sources[place].entry(weights[place]) for place in self.places]
        products = list(accumulate(reversed(entries), arithmetic.times, initial=arithmetic.one))
        self._all, *self._later = reversed(products)
        """For each step of the fill order, the entry of the ways to take the steps after it."""
        if self._around != arithmetic.empty_state:
            self._all = arithmetic.times(self._all, arithmetic.entry_of(self._around))

    def entry(self, weight: int = 0) -> Entry:
        return self._all

    def search(self, weight: int, demand: Entry, rank: int) -> Search:
        arithmetic = self.arithmetic
        texts, state = [""] * len(self.places), self._around
        for place, later in zip(self.places, self._later):
            source, own_weight = self._sources[place], self.weights[place]
            others = arithmetic.times(arithmetic.entry_of(state), later)
            own_demand = arithmetic.demand_on(source.entry(own_weight), others, demand)
            texts[place], own_state, rank = yield source.search(own_weight, own_demand, rank)
            state = arithmetic.merges(state)[own_state]
        return Found(",".join(texts), state, rank)

    def place(self, text: str) -> Placed[Entry]:
        """Place a row in which each part is one branch."""
        texts, _ = split_branches(f"({text})1")
        return self.place_row([source.place(own) for source, own in zip(self._sources, texts)])

    def place_row(self, parts: Sequence[Placed[Entry]]) -> Placed[Entry]:
        """Place a row, from the places of its parts from left to right."""
        arithmetic, pieces = self.arithmetic, [parts[place] for place in self.places]
        state, agreeing = self._around, []
        for piece in pieces:
            agreeing.append(arithmetic.times(arithmetic.entry_of(state), piece.before))
            state = arithmetic.merges(state)[piece.state]
        before = arithmetic.sum_of_products(agreeing, self._later)
        text = ",".join([part.text for part in parts])
        return Placed(text, sum(self.weights), state, before, pieces, self.weights)

    def slots(self, demand: Entry, after: Entry) -> list[Slot[Entry]]:
        """`after` is the entry of whatever follows this row before the demand is met."""
        times = self.arithmetic.times
        return [
            Slot(self._sources[place], self.weights[place], times(later, after), demand)
            for place, later in zip(self.places, self._later)
        ]

    def slot_numbers(self) -> list[int]:
        """For each place from left to right, its step in the fill order."""
        return fill_order(self.places)

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        if self.arithmetic.count(self._all, demand):
            slots, template = self.slots(demand, self.arithmetic.one), self.slot_numbers()
            firsts = start.pieces if start else ()
            yield Layout(
                slots, self.arithmetic, template_of(template, ","), firsts, None, self._around
            )
