"""The sorts of measure that a family can be asked about.

A *measure* gives each tree a value. Each sort reads its own arguments, and says how tables can
carry it: as the state of a fold, as a sum of terms, or not at all. The planner asks only that.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from treespecies import limits, meter
from treespecies.errors import InputError
from treespecies.rules.fold import Fold, evaluate
from treespecies.rules.index import Index, check_function, definition_of
from treespecies.rules.index_definition import Definition
from treespecies.rules.invariants.catalog import INVARIANTS
from treespecies.rules.invariants.record import Invariant
from treespecies.rules.kinds import Kind
from treespecies.rules.laws import check_hashable
from treespecies.rules.local import LocalRule
from treespecies.rules.reals import FloatSum
from treespecies.rules.statistic import Statistic, fold_of
from treespecies.rules.wanted import AnyValues, Wanted, any_numbers

if TYPE_CHECKING:
    from treespecies.structures.canonical.batch import Column, Skeletons
    from treespecies.structures.tree import CompositeGraph

# What users give. `read_measure` makes a `KnownMeasure` of it.
Measure: TypeAlias = "str | Statistic | Index | Callable[[Any], Hashable]"
Evaluator: TypeAlias = "Callable[[CompositeGraph], Any]"


class KnownMeasure(ABC):
    steps_per_node: ClassVar[int] = 16
    """What its value on one member costs."""

    @property
    def is_fold(self) -> bool:
        """Whether tables can carry it in their states. Any number of those fit one table."""
        return False

    @property
    def is_sum(self) -> bool:
        """Whether it is an index. Tables can carry one of those, beside the folds."""
        return False

    @property
    def is_monotone(self) -> bool:
        """Whether it is a fold whose extremes can be found from fronts."""
        return False

    @property
    def is_basic(self) -> bool:
        """Whether `statistics` gives it."""
        return False

    @property
    def bounds_degrees(self) -> bool:
        """Whether no degree exceeds its value by more than 1."""
        return False

    @property
    def on_binary_trees(self) -> KnownMeasure | None:
        """See `Invariant.on_binary_trees`."""
        return None

    @property
    def family_name(self) -> str | None:
        """If it was made to define a family, the call that gives that family."""
        return None

    @property
    def sees_colors(self) -> bool:
        return self.is_users_own and not self.is_sum

    @property
    def blind_to_twins(self) -> KnownMeasure:
        """Itself, unless its fold sees identical branches: see `Fold.twins`.

        If it does, a fold that does not, and that accepts more trees but no further shapes.
        """
        return self

    @property
    @abstractmethod
    def given(self) -> Measure | KnownMeasure:
        """The argument from which `read_measure` makes it again. Pickles hold that."""

    @property
    def is_users_own(self) -> bool:
        """Whether it calls a user's function. That may read a variable, and so change."""
        return not isinstance(self.given, str | KnownMeasure)

    @property
    def ceiling(self) -> Callable[[LocalRule, int], int] | None:
        """If it is best tallied by rising bounds, its greatest value. See `Invariant.ceiling`."""
        return None

    @property
    def definition(self) -> Definition:
        """The terms, if it `is_sum`."""
        raise TypeError(f"{self} is no index")

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        """The fold, if it `is_fold`. It may forget what does not matter for the wanted values."""
        raise TypeError(f"{self} is no fold")

    def unrounded_fold(self, kind: Kind) -> Fold:
        """The fold for all values, which leaves its floats as they come."""
        return self.fold(None, kind)

    def of_batch(self, batch: Skeletons) -> Column | None:
        """Its values on a batch, if it has its own way to find them."""
        return None

    def fits_batches(self, kind: Kind, is_ordered: bool) -> bool:
        """Whether numpy can measure many members at once. Arrays show no order, and no twins."""
        fold = self.fold(None, kind)
        return not fold.prepend and fold.twins is None

    @abstractmethod
    def check(self, kind: Kind, rule: LocalRule) -> None:
        """Raise unless it has a meaning in such a family."""

    def read_values(self, values: object, rule: LocalRule) -> Wanted | None:
        """Read the values that `where` is given."""
        return None if values is None else AnyValues.of(values)

    def only(self, value: object) -> object:
        """What `where` must be given to select one key of a tally, and not a range."""
        return [value]

    def evaluator(self, kind: Kind) -> Evaluator:
        """It as a function of members, for a tally."""
        from treespecies.structures.access import skeleton_of

        fold = self.fold(None, kind)
        return lambda member: evaluate(fold, skeleton_of(member))

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        """The test of whether a member has a wanted value."""
        from treespecies.structures.access import skeleton_of

        fold = self.fold(wanted, kind)
        return lambda member: is_wanted(evaluate(fold, skeleton_of(member)), wanted)

    def __str__(self) -> str:
        return repr(self.given)


def is_wanted(value: object, wanted: Wanted | None) -> bool:
    value = float(value) if isinstance(value, FloatSum) else value
    return value is not None and (wanted is None or value in wanted)


@dataclass(frozen=True)
class NamedMeasure(KnownMeasure):
    """One of rules/invariants/. Its record says which sort it is, and it may be several."""

    invariant: Invariant

    @property
    def given(self) -> str:
        return self.invariant.name

    @property
    def is_fold(self) -> bool:
        return self.invariant.fits_states

    @property
    def is_sum(self) -> bool:
        return self.invariant.terms is not None

    @property
    def is_monotone(self) -> bool:
        return self.invariant.is_monotone

    @property
    def is_basic(self) -> bool:
        return self.invariant.is_basic

    @property
    def bounds_degrees(self) -> bool:
        return self.invariant.bounds_degrees

    @property
    def on_binary_trees(self) -> KnownMeasure | None:
        of_forks = self.invariant.on_binary_trees
        return None if of_forks is None else NamedMeasure(of_forks)

    @property
    def ceiling(self) -> Callable[[LocalRule, int], int] | None:
        return self.invariant.ceiling

    @property
    def sees_colors(self) -> bool:
        return self.invariant.needs_colors

    @property
    def definition(self) -> Definition:
        return self.invariant.terms or super().definition

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        return (self.invariant.fold or super().fold)(wanted, kind)

    def of_batch(self, batch: Skeletons) -> Column | None:
        return self.invariant.of_batch(batch) if self.invariant.of_batch else None

    def fits_batches(self, kind: Kind, is_ordered: bool) -> bool:
        return not (is_ordered and self.invariant.of_member)

    def check(self, kind: Kind, rule: LocalRule) -> None:
        if self.is_basic and kind not in self.invariant.kinds:
            raise InputError(f"{kind.noun} have no {self.given}; they have {_names_for(kind)}")
        self.invariant.check_kind(kind)
        if self.invariant.needs_colors and not rule.colors:
            raise InputError(f"{self.given} needs a species with colours")

    def read_values(self, values: object, rule: LocalRule) -> Wanted:
        if values is None:
            raise InputError(f"say which values of {self.given} are wanted")
        return self.invariant.read(values, self.given, rule)

    def only(self, value: object) -> object:
        return value if self.is_basic else [value]

    def evaluator(self, kind: Kind) -> Evaluator:
        if self.is_sum and not self.invariant.fold:
            return _total_of(self.definition)
        return lambda member: self.invariant.value(member, kind)

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        if self.is_fold:
            return super().test(wanted, kind)
        return lambda member: is_wanted(self.invariant.value(member, kind), wanted)


def _total_of(index: Definition) -> Evaluator:
    """An index of floats gives a `FloatSum`, which a tally rounds when it has seen them all."""
    from treespecies.structures.access import skeleton_of

    return lambda member: index.total(skeleton_of(member))


@dataclass(frozen=True)
class UsersStatistic(KnownMeasure):
    """A user's `Statistic`. Without wanted values, it keeps all that it does not rule out."""

    statistic: Statistic

    steps_per_node = 25

    @property
    def is_fold(self) -> bool:
        return True

    @property
    def is_monotone(self) -> bool:
        # Any branch may come first in a multiset, so no order of states fits a merge that sees it.
        return self.statistic.monotone and self.statistic.commutative

    @property
    def given(self) -> Statistic:
        return self.statistic

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        return fold_of(self.statistic, kind)

    def unrounded_fold(self, kind: Kind) -> Fold:
        return fold_of(self.statistic, kind, rounds=False)

    def check(self, kind: Kind, rule: LocalRule) -> None:
        fold_of(self.statistic, kind)


@dataclass(frozen=True)
class UsersIndex(KnownMeasure):
    """An `Index` from one of its constructors."""

    index: Index
    terms: Definition

    @property
    def given(self) -> Index:
        return self.index

    @property
    def is_sum(self) -> bool:
        return True

    @property
    def definition(self) -> Definition:
        return self.terms

    def fits_batches(self, kind: Kind, is_ordered: bool) -> bool:
        return True

    def check(self, kind: Kind, rule: LocalRule) -> None:
        self.terms.check_kind(kind)

    def read_values(self, values: object, rule: LocalRule) -> Wanted:
        if values is None:
            raise InputError(f"say which values of {self.given} are wanted")
        return any_numbers(values, str(self.terms), rule)

    def evaluator(self, kind: Kind) -> Evaluator:
        return _total_of(self.terms)

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        from treespecies.structures.access import skeleton_of

        value = self.definition.value
        return lambda member: is_wanted(value(skeleton_of(member)), wanted)


@dataclass(frozen=True)
class PlainFunction(KnownMeasure):
    """Any function of a tree. Without wanted values, it keeps those for which it is true."""

    function: Callable[[Any], Hashable]

    steps_per_node = 1

    @property
    def given(self) -> Callable[[Any], Hashable]:
        return self.function

    def check(self, kind: Kind, rule: LocalRule) -> None:
        check_function(self.function)

    def fits_batches(self, kind: Kind, is_ordered: bool) -> bool:
        return False

    def evaluator(self, kind: Kind) -> Evaluator:
        return self._value

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        if wanted is None:
            return lambda member: bool(self._value(member))
        return lambda member: is_wanted(self._value(member), wanted)

    def _value(self, member: CompositeGraph) -> Hashable:
        value = meter.charge_time_of(self._call, member, limits.LISTING_WORK)
        check_hashable(value, str(self))
        if value != value:
            raise InputError(f"{self} gives {value!r}, which is no number, on {member!r:.200}")
        return value

    def _call(self, member: CompositeGraph) -> Hashable:
        try:
            return self.function(member)
        except Exception as error:
            raise InputError(f"{self} raised {error!r:.200} on {member!r:.200}") from error

    def __str__(self) -> str:
        return getattr(self.function, "__name__", None) or f"{self.function!r:.60}"


def read_measure(given: object, kind: Kind, rule: LocalRule) -> KnownMeasure:
    """Look up a name, and raise unless the measure has a meaning in such a family."""
    measure = _of_its_sort(given, kind)
    measure.check(kind, rule)
    return measure


def is_index(given: object) -> bool:
    """Whether an argument is an `Index`, or the name of an invariant that is not a basic one."""
    if isinstance(given, str):
        return given.lower() in INVARIANTS and not INVARIANTS[given.lower()].is_basic
    return isinstance(given, Index)


def _of_its_sort(given: object, kind: Kind) -> KnownMeasure:
    match given:
        case KnownMeasure():
            return given
        case str() if given.lower() in INVARIANTS:
            return NamedMeasure(INVARIANTS[given.lower()])
        case str():
            raise InputError(
                f"there is no statistic {given!r:.40}; {kind.noun} have {_names_for(kind)}. "
                "In Python you can also give an Index, a Statistic or a function"
            )
        case Statistic():
            return UsersStatistic(given)
        case Index():
            own = definition_of(given)
            return NamedMeasure(own) if isinstance(own, Invariant) else UsersIndex(given, own)
        case _ if callable(given):
            return PlainFunction(given)
    raise TypeError(
        "a statistic is a name, a Statistic, an Index or a function of a tree, not "
        f"{type(given).__name__}; give each by itself"
    )


def _names_for(kind: Kind) -> str:
    return ", ".join(name for name, each in INVARIANTS.items() if kind in each.kinds)
