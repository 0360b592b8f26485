"""The record of a named invariant, from which its routes and its row in the manual follow."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from treespecies.errors import InputError
from treespecies.numerals import printable
from treespecies.rules.adding import Adding
from treespecies.rules.fold import Fold, evaluate
from treespecies.rules.index_definition import Definition, Over
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.reals import Rounding
from treespecies.rules.wanted import Wanted, any_numbers, whole_numbers

if TYPE_CHECKING:
    from treespecies.structures.canonical.batch import Column, Skeletons
    from treespecies.structures.tree import CompositeGraph

ROOTED = (Kind.ROOTED, Kind.ROOTED_FORESTS)
CONNECTED = (Kind.TREES, Kind.ROOTED)
# It takes the values that are wanted, or None for all. Knowing them, the fold may forget what can
# no longer matter, and rule out a part that is already too large.
FoldMaker: TypeAlias = Callable[[Any, Kind], Fold]


@dataclass(frozen=True, eq=False)
class Invariant:
    """Make one with a function below. It has `terms`, a `fold` or `of_batch`."""

    name: str
    meaning: str
    """Its definition, in the words of the manual."""
    kinds: tuple[Kind, ...] = tuple(Kind)
    """The families in which it is defined."""
    terms: Definition | None = None
    """If it is a sum, the arithmetics of indices carry it."""
    fold: FoldMaker | None = None
    of_batch: Callable[[Skeletons], Column | None] | None = None
    """Its values on many members at once. If it gives None, the fold serves."""
    of_member: Callable[[CompositeGraph], Any] | None = None
    """If given, it serves for one structure, and for ordered ones."""
    fits_states: bool = False
    """Whether its fold has so few states that tables should carry it in theirs."""
    is_monotone: bool = False
    """Whether its fold keeps the law of `Statistic(monotone=True)`."""
    ceiling: Callable[[LocalRule, int], int] | None = None
    """Given only if a bound on the value needs far fewer states than the value itself does. From
    the rule and the number of nodes, it gives a value that no tree exceeds."""
    read: Callable[[object, str, LocalRule], Wanted] = any_numbers
    """Reads the values that `where` is given, into the first argument of `fold`."""
    on_binary_trees: Invariant | None = None
    """An equal sum of forks, which finds the best binary trees. Its states fix what seeds give."""
    bounds_degrees: bool = False
    """Whether no degree exceeds its value by more than 1."""
    sees_root: bool = False
    """Whether a root is not needed, but may change the value."""
    needs_colors: bool = False
    is_number: bool = True
    is_basic: bool = False
    """Whether `statistics` gives it."""

    def __str__(self) -> str:
        return self.name

    @property
    def needs_root(self) -> bool:
        return all(kind.is_rooted for kind in self.kinds)

    def check_kind(self, kind: Kind) -> None:
        if self.needs_root and not kind.is_rooted:
            raise kind.lack_of_a_root(self.name)
        if kind not in self.kinds:
            which = "one tree at a time" if kind.is_forest else "forests"
            raise InputError(f"{kind.noun} have no {self}: it is defined on {which}")

    def value(self, structure: CompositeGraph, kind: Kind) -> Any:
        """The value of one structure, whose kind has been checked."""
        from treespecies.structures.access import skeleton_of

        skeleton = skeleton_of(structure)
        if self.of_member:
            return self.of_member(structure)
        if self.fold:
            return printable(Rounding()(evaluate(self.fold(None, kind), skeleton)))
        if self.terms:
            return self.terms.value(skeleton)
        from treespecies.structures.canonical.batch import Skeletons

        column = self.of_batch and self.of_batch(Skeletons.of_one(skeleton))
        assert column
        return Rounding()(column.values[0])


def summed(
    name: str, meaning: str, over: Over, function: Callable[..., Any], with_root: bool = True
) -> Invariant:
    """A sum of terms, such as the constructors of `Index` make."""
    terms = Definition(over, function, name, with_root)
    return Invariant(name, meaning, ROOTED if terms.needs_root else tuple(Kind), terms)


def folded(meaning: str, **fields: Any) -> Callable[[FoldMaker], Invariant]:
    """Decorate a function that returns a fold. Its name is that of the invariant."""
    fields.setdefault("fits_states", True)
    return lambda maker: Invariant(maker.__name__, meaning, fold=maker, **fields)


def added(
    meaning: str, fits_states: bool = True, **fields: Any
) -> Callable[[Callable[[Kind], Adding]], Invariant]:
    """Decorate a function that returns a count that adds up. It is both a fold and a sum."""

    def invariant(maker: Callable[[Kind], Adding]) -> Invariant:
        return Invariant(
            maker.__name__,
            meaning,
            terms=Definition(Over.STATES, maker, maker.__name__),
            fold=lambda wanted, kind: maker(kind).fold(wanted if fits_states else None),
            fits_states=fits_states,
            read=whole_numbers if fits_states else any_numbers,
            **fields,
        )

    return invariant
