"""The first seam of the recurrence: what a table holds.

An *entry* of a table stands for a collection of things, such as all the branches of one weight. It
may be their number, or a vector that counts them by state. The recurrence never looks inside an
entry. It asks an `Arithmetic` to combine entries, and an `Automaton` what a node does to them.

Entries are never changed once they are made, and an entry is false when it stands for nothing.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

from treespecies.counting.budget import Budget
from treespecies.rules.fold import Node

Entry = TypeVar("Entry")

# What the rules know of one thing. It is hashable, and its type depends on the arithmetic.
State: TypeAlias = Any
# The state of a thing that the rules forbid is false. Where states are numbered, it is this.
DEAD = 0


class Arithmetic(ABC, Generic[Entry]):
    """How entries are added and multiplied."""

    zero: Entry
    """The entry of no things at all."""
    one: Entry
    """The entry of one thing, the empty group."""
    twins: Entry | None = None
    """If the rules can see that a group holds identical members, the factor that tells them so."""

    @property
    def no_sequence(self) -> Entry:
        """The entry of the empty sequence. It is `one`, unless the rules can see an order.

        If they can, sequences have states of their own. The product of a branch and a sequence,
        whichever is the left factor, puts the branch in front. So products always commute.
        """
        return self.one

    @abstractmethod
    def total(self, entries: Iterable[Entry]) -> Entry:
        """The entry of all the things of some collections."""

    @abstractmethod
    def sum_of_products(self, lefts: Sequence[Entry], rights: Sequence[Entry]) -> Entry:
        """The total of left times right. A product stands for the pairs of one thing from each."""

    @abstractmethod
    def repeated(self, entry: Entry, copies: int) -> Entry:
        """The entry of the groups that consist of one thing, taken so many times."""

    @abstractmethod
    def scaled(self, entry: Entry, factor: int) -> Entry:
        """Count each thing so many times. The factor is not 0, but may be negative."""

    @abstractmethod
    def divided(self, entry: Entry, divisor: int) -> Entry:
        """Undo `scaled`."""

    @abstractmethod
    def memory(self, entry: Entry) -> int:
        """About how many bytes an entry takes."""

    def plus(self, left: Entry, right: Entry) -> Entry:
        return self.total((left, right))

    def minus(self, whole: Entry, part: Entry) -> Entry:
        return self.plus(whole, self.scaled(part, -1)) if part else whole

    def times(self, left: Entry, right: Entry) -> Entry:
        return self.sum_of_products((left,), (right,))

    def online_product(
        self, left: list[Entry], right: list[Entry], stride: int = 1
    ) -> Callable[[int], Entry]:
        """Return the coefficients of left(x^stride) right(x), for lists that are being filled.

        The caller asks for the coefficients 1, 2, 3, ... in turn, and `left[0]` is zero. So
        coefficient n reads `left` up to n, and `right` up to n - 1.
        """

        def coefficient(n: int) -> Entry:
            if n < stride:
                return self.zero
            return self.sum_of_products(left[1:], right[n - stride :: -stride])

        return coefficient

    def stored(self, entry: Entry) -> Entry:
        """The form in which a finished series keeps an entry."""
        return entry


class Ranking(Arithmetic[Entry]):
    """An arithmetic that can also find one thing among those of an entry.

    One thing has a *state*, which is all that the rules need to know of it. A *demand* gives each
    state a whole number: the ways in which a thing with that state can be completed to a member
    of the family. A demand has the same type as an entry.
    """

    empty_state: State
    """The state of the empty group."""

    @abstractmethod
    def merges(self, state: State) -> Mapping[State, State]:
        """From the state of a second thing to the state of the two together."""

    @abstractmethod
    def entry_of(self, state: State) -> Entry:
        """The entry of one thing with this state."""

    @abstractmethod
    def only_state(self, entry: Entry) -> State | None:
        """The state that all the things of an entry share, if they do."""

    @abstractmethod
    def count(self, entry: Entry, demand: Entry) -> int:
        """The number of completions of all the things of an entry."""

    @abstractmethod
    def demand_on(self, entry: Entry, later: Entry, demand: Entry) -> Entry:
        """The demand on the things of `entry`, if one of `later` joins each to meet `demand`."""

    @abstractmethod
    def demand_for_all(self, entry: Entry) -> Entry:
        """A demand under which every thing of an entry counts."""

    @abstractmethod
    def allowed(self, demand: Entry) -> Hashable:
        """A key that two demands share if the same states have completions under both."""


class Role(Enum):
    """Where a node stands, which decides what becomes of the state of its branches."""

    BRANCH = auto()
    """It has a parent."""
    HALF = auto()
    """It is one end of the central edge."""
    ROOT = auto()
    """It is on top, and the state of the result is the value of the whole tree."""


class Closing(Protocol[Entry]):
    """What one node in one role does to the group of branches below it."""

    def entry(self, groups: Entry) -> Entry:
        """The entry of the trees that are this node on one of some groups."""


class RankingClosing(Closing[Entry], Protocol[Entry]):
    """A closing that can also follow one thing up, and a demand down."""

    @property
    def states(self) -> Mapping[State, State]:
        """From the state of a group to the state of the tree."""

    def demand_on(self, groups: Entry, demand: Entry) -> Entry:
        """The demand on some groups, from that on the trees."""


class Automaton(Protocol[Entry]):
    """The arithmetics of one job, and its closings.

    This is a bottom-up tree automaton, as in Comon et al. (1999), whose runs are counted.
    """

    @property
    def budget(self) -> Budget:
        """What its tables have cost."""

    @property
    def branching(self) -> Arithmetic[Entry]:
        """Puts branches together below a node."""

    @property
    def pairing(self) -> Arithmetic[Entry]:
        """Puts two halves together on a central edge."""

    @property
    def joining(self) -> Arithmetic[Entry]:
        """Puts trees together in a forest."""

    def closing(self, node: Node, role: Role) -> Closing[Entry]:
        """What a node does in a role."""


class RankingAutomaton(Automaton[Entry], Protocol[Entry]):
    """An automaton whose arithmetics can rank."""

    @property
    def branching(self) -> Ranking[Entry]: ...
    @property
    def pairing(self) -> Ranking[Entry]: ...
    @property
    def joining(self) -> Ranking[Entry]: ...
    def closing(self, node: Node, role: Role) -> RankingClosing[Entry]: ...

    def demand_for_members(self, entry: Entry) -> Entry:
        """The demand that counts, among whole trees or forests, each member of the family once."""
