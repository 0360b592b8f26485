"""What every step of the order hands to the next.

Branches, groups of branches, trees and forests are all *parts*. Each kind of part can do three
things for a given weight:

- `search` finds the part that has a rank under a demand. That is unranking.
- `place` takes a part, and finds the entry of all the parts before it. That is ranking.
- `layouts` splits the parts into stretches that differ only in their own smaller parts, for
  listing.

The *weight* of a part is its total size. *Entry*, *state* and *demand* are defined in
counting/arithmetic/base.py. Without a rule, an entry is just a count, a demand is a multiplier, and
this is the generic unranking of Martinez and Molinero (2001).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, Protocol, TypeAlias

from treespecies import meter
from treespecies.counting.arithmetic.base import Entry, Ranking, RankingClosing, State
from treespecies.counting.budget import Budget
from treespecies.progress import Progress
from treespecies.rules.fold import Node

# Listing keeps the texts of all the light parts. No heavier part is tabulated, however rare.
HEAVIEST_TABULATED = 40
_STEPS_OF_A_SEARCH = 100


class Found(NamedTuple):
    """The result of a search."""

    text: str
    state: State
    remainder: int
    """Under a demand a part takes up one rank for each completion. This says which was asked."""


# A search yields each search that it needs, and is sent the result. So nothing recurses.
# `yield from` stays on one level of the tree, and a bare `yield` goes down to a smaller part.
Search: TypeAlias = "Generator[Search, Found, Found]"


def finished(search: Search) -> Found:
    """Run a search, with a list in place of Python's call stack."""
    waiting: list[Search] = []
    result: Found | None = None
    searches = 1
    while True:
        try:
            inner = next(search) if result is None else search.send(result)
        except StopIteration as stop:
            found: Found = stop.value
            if not waiting:
                meter.charge(searches * _STEPS_OF_A_SEARCH)
                return found
            search, result = waiting.pop(), found
        else:
            waiting.append(search)
            search, result, searches = inner, None, searches + 1


class Placed(NamedTuple, Generic[Entry]):
    """A part, with its place among all the parts of its kind and weight."""

    text: str
    weight: int
    state: State
    before: Entry
    """The entry of those that come earlier."""
    pieces: Sequence[Placed[Entry]] = ()
    """Its own parts, as they fill the slots of its layout."""
    weights: Sequence[int] = ()
    """The weights of those, as they stand in the text."""
    root: Node | None = None
    """The node on top. A group has none, and neither has a tree with a central edge."""


# From the texts in the earlier slots of a layout: the slot whose part this one must not precede,
# and whether it must also differ from it. None means that any part will do.
Bound: TypeAlias = Callable[[Sequence[str]], tuple[int, bool] | None]


@dataclass(frozen=True)
class AfterPrevious:
    """The commonest bound, that of equal weights in a multiset or a set."""

    must_differ: bool
    twins: State = None
    """If given, the part may also repeat the previous one, and then brings this state too."""

    def __call__(self, texts: Sequence[str]) -> tuple[int, bool]:
        return len(texts) - 1, self.must_differ


class Slot(NamedTuple, Generic[Entry]):
    """The place of one part in a layout."""

    source: Listable[Entry]
    weight: int
    later: Entry
    """The entry of the ways to fill the following slots, as far as `demand` covers them."""
    demand: Entry
    """The demand on this part, together with all the earlier ones and with `later`."""
    bound: Bound | None = None


class Layout(NamedTuple, Generic[Entry]):
    """Parts that have the same root, and the same weights in their slots.

    The order runs through the slots like an odometer, so the last slot, the *hole*, varies fastest.
    """

    slots: Sequence[Slot[Entry]]
    arithmetic: Ranking[Entry]
    """Merges the states in the slots."""
    template: str | None
    """Slot i is written {i}. None stands for two halves on a central edge."""
    firsts: Sequence[Placed[Entry]] = ()
    """The parts at which to start, if not at the beginning."""
    closing: RankingClosing[Entry] | None = None
    around: State = None
    """The state with which those of the slots merge, if it is not that of the empty group."""

    @property
    def first_state(self) -> State:
        return self.around or self.arithmetic.empty_state


class Listable(Hashable, Protocol[Entry]):
    """One kind of part, in order. This much is enough to tabulate its parts."""

    @property
    def arithmetic(self) -> Ranking[Entry]: ...

    def entry(self, weight: int) -> Entry:
        """The entry of all the parts of a weight."""

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        """Yield the layouts in which some part meets the demand, from that of `start` on."""


class Parts(Listable[Entry], Protocol[Entry]):
    """A kind of part that can also be ranked and unranked."""

    def search(self, weight: int, demand: Entry, rank: int) -> Search:
        """Find the part of a weight that has a rank under a demand."""

    def place(self, text: str) -> Placed[Entry]:
        """Find the place of a part among those of its weight."""


class Groups(ABC, Generic[Entry]):
    """The groups of one grouping, in order. No branch in them weighs more than `cap`."""

    has_tables_by_cap: ClassVar[bool] = False
    """Whether `fill` makes tables that grow with the square of the size."""

    @abstractmethod
    def up_to(self, weight: int, cap: int) -> Entry:
        """The entry of the groups of a weight."""

    @abstractmethod
    def search_up_to(self, weight: int, cap: int, demand: Entry, rank: int) -> Search:
        """As `Parts.search`."""

    @abstractmethod
    def place_group(self, members: Sequence[Placed[Entry]]) -> Placed[Entry]:
        """As `Parts.place`, from the members in the order of the text."""

    @abstractmethod
    def layouts_up_to(
        self, weight: int, cap: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        """As `Listable.layouts`."""

    def fill(self, budget: Budget, progress: Progress) -> None:
        """Make now, within a budget, the tables that would otherwise be made on use."""

    def own_parts(self) -> list[Parts[Entry]]:
        """The kinds of part, other than the members, that stand in the slots of its layouts."""
        return []

    def note_tabulated(self, heaviest: int) -> None:
        """Learn up to which weight the members are tabulated for listing."""


def template_of(slots: Sequence[int], separator: str) -> str:
    """The template of a group, from the slots of its members as they stand in the text."""
    return separator.join([f"{{{slot}}}" for slot in slots])
