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
from treespecies.rules.index import NAMED_INDICES, Index, check_function, definition_of
from treespecies.rules.index_definition import Definition
from treespecies.rules.kinds import Kind
from treespecies.rules.laws import check_hashable
from treespecies.rules.local import LocalRule
from treespecies.rules.named import NAMED, Named
from treespecies.rules.reals import Rounding
from treespecies.rules.statistic import Statistic, fold_of
from treespecies.rules.wanted import AnyValues, Wanted

if TYPE_CHECKING:
    from treespecies.structures.tree import CompositeGraph

# What users give. `read_measure` makes a `KnownMeasure` of it.
Measure: TypeAlias = "str | Statistic | Index | Callable[[Any], Hashable]"
Evaluator: TypeAlias = "Callable[[CompositeGraph], Any]"


class KnownMeasure(ABC):
    is_fold: ClassVar[bool] = False
    """Whether tables can carry it in their states. Any number of those fit one table."""
    is_sum: ClassVar[bool] = False
    """Whether it is an index. Tables can carry one of those, beside the folds."""
    steps_per_node: ClassVar[int] = 16
    """What its value on one member costs."""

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
        """If it is best tallied by rising bounds, its greatest value. See `Named.ceiling`."""
        return None

    @property
    def definition(self) -> Definition:
        """The terms, if it `is_sum`."""
        raise TypeError(f"{self} is no index")

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        """The fold, if it `is_fold`. It may forget what does not matter for the wanted values."""
        raise TypeError(f"{self} is no fold")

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
        """It as a function of members, for a tally. Floats that are one value come out equal."""
        from treespecies.structures.access import skeleton_of

        fold = self.fold(None, kind)
        return lambda member: evaluate(fold, skeleton_of(member))

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        """The test of whether a member has a wanted value."""
        from treespecies.structures.access import skeleton_of

        fold = self.fold(wanted, kind)
        return lambda member: _is_wanted(evaluate(fold, skeleton_of(member)), wanted)

    def __str__(self) -> str:
        return repr(self.given)


def _is_wanted(value: object, wanted: Wanted | None) -> bool:
    return value is not None and (wanted is None or value in wanted)


@dataclass(frozen=True)
class NamedStatistic(KnownMeasure):
    """One of the statistics of named.py."""

    named: Named

    is_fold = True

    @property
    def given(self) -> str:
        return self.named.name

    @property
    def ceiling(self) -> Callable[[LocalRule, int], int] | None:
        return self.named.ceiling

    @property
    def sees_colors(self) -> bool:
        return self.named.needs_colors

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        return self.named.fold(wanted, kind)

    def check(self, kind: Kind, rule: LocalRule) -> None:
        if kind not in self.named.kinds:
            raise InputError(f"{kind.noun} have no {self.given}; they have {_names_for(kind)}")
        if self.named.needs_colors and not rule.colors:
            raise InputError(f"{self.given} needs a species with colours")

    def read_values(self, values: object, rule: LocalRule) -> Wanted:
        if values is None:
            raise InputError(f"say which values of {self.given} are wanted")
        return self.named.read(values, self.given, rule)

    def only(self, value: object) -> object:
        return value


@dataclass(frozen=True)
class UsersStatistic(KnownMeasure):
    """A user's `Statistic`. Without wanted values, it keeps all that it does not rule out."""

    statistic: Statistic

    is_fold, steps_per_node = True, 25

    @property
    def given(self) -> Statistic:
        return self.statistic

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        return fold_of(self.statistic, kind)

    def check(self, kind: Kind, rule: LocalRule) -> None:
        fold_of(self.statistic, kind)


@dataclass(frozen=True)
class SumOfTerms(KnownMeasure):
    """An `Index`, named or a user's."""

    index: Index

    is_sum = True

    @property
    def given(self) -> str | Index:
        names = (name for name, index in NAMED_INDICES.items() if index == self.index)
        return next(names, self.index)

    @property
    def definition(self) -> Definition:
        return definition_of(self.index)

    def check(self, kind: Kind, rule: LocalRule) -> None:
        self.definition.check_kind(kind)

    def read_values(self, values: object, rule: LocalRule) -> Wanted:
        if values is None:
            raise InputError(f"say which values of {self.given} are wanted")
        wanted = AnyValues.of(values)
        wanted.check_numeric(str(self.definition))
        return wanted

    def evaluator(self, kind: Kind) -> Evaluator:
        """An index of floats gives a `FloatSum`, which a tally rounds when it has seen them all."""
        from treespecies.structures.access import skeleton_of

        total = self.definition.total
        return lambda member: total(skeleton_of(member))

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        from treespecies.structures.access import skeleton_of

        value = self.definition.value
        return lambda member: _is_wanted(value(skeleton_of(member)), wanted)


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

    def evaluator(self, kind: Kind) -> Evaluator:
        rounding = Rounding()
        return lambda member: rounding(self._value(member))

    def test(self, wanted: Wanted | None, kind: Kind) -> Callable[[CompositeGraph], bool]:
        if wanted is None:
            return lambda member: bool(self._value(member))
        return lambda member: _is_wanted(self._value(member), wanted)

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
    """Whether an argument is an index, or the name of one."""
    return isinstance(given, Index) or (isinstance(given, str) and given.lower() in NAMED_INDICES)


def _of_its_sort(given: object, kind: Kind) -> KnownMeasure:
    match given:
        case KnownMeasure():
            return given
        case str() if given in NAMED:
            return NamedStatistic(NAMED[given])
        case str() if given.lower() in NAMED_INDICES:
            return SumOfTerms(NAMED_INDICES[given.lower()])
        case str():
            raise InputError(
                f"there is no statistic {given!r:.40}; {kind.noun} have {_names_for(kind)}. "
                "In Python you can also give an Index, a Statistic or a function"
            )
        case Statistic():
            return UsersStatistic(given)
        case Index():
            return SumOfTerms(given)
        case _ if callable(given):
            return PlainFunction(given)
    raise TypeError(
        "a statistic is a name, a Statistic, an Index or a function of a tree, not "
        f"{type(given).__name__}; give each by itself"
    )


def _names_for(kind: Kind) -> str:
    names = [name for name, named in NAMED.items() if kind in named.kinds]
    for name, index in NAMED_INDICES.items():
        if kind.is_rooted or not definition_of(index).needs_root:
            names.append(name)
    return ", ".join(names)
