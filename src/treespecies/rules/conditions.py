"""What `where` and `tally` ask about: a measure of trees, and the values that are wanted.

A measure is a named statistic, a user's `Statistic`, an `Index`, or any function of a tree.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from treespecies.errors import InputError
from treespecies.rules.fold import Fold, evaluate
from treespecies.rules.index import NAMED_INDICES, Index, check_function, definition_of
from treespecies.rules.kinds import Kind
from treespecies.rules.laws import check_hashable
from treespecies.rules.local import LocalRule
from treespecies.rules.named import NAMED, Named
from treespecies.rules.reals import Rounding
from treespecies.rules.statistic import Statistic, fold_of, opened
from treespecies.rules.wanted import AnyValues, Wanted

if TYPE_CHECKING:
    from treespecies.structures.tree import CompositeGraph


@dataclass(frozen=True)
class Function:
    """A plain function of a tree. All that can be done with it is to call it on each member."""

    function: Callable[[Any], Hashable]

    def __call__(self, member: CompositeGraph) -> Hashable:
        try:
            value = self.function(member)
        except Exception as error:
            raise InputError(f"{self!r} raised {error!r:.200} on {member!r:.200}") from error
        check_hashable(value, repr(self))
        if value != value:
            raise InputError(f"{self!r} gives {value!r}, which is no number, on {member!r:.200}")
        return value

    def __repr__(self) -> str:
        return getattr(self.function, "__name__", None) or f"{self.function!r:.60}"


# What users give, and what it is once a name has been looked up.
Measure: TypeAlias = "str | Statistic | Index | Callable[[Any], Hashable]"
KnownMeasure: TypeAlias = Named | Statistic | Index | Function


def read_measure(given: object, kind: Kind, rule: LocalRule) -> KnownMeasure:
    """Look up a name, and raise unless the measure has a meaning in such a family."""
    if isinstance(given, str):
        given = NAMED.get(given) or NAMED_INDICES.get(given.lower()) or given
    if isinstance(given, Named):
        if kind not in given.kinds:
            raise InputError(f"{kind.noun} have no {given.name}; they have {_names_for(kind)}")
        if given.needs_colors and not rule.colors:
            raise InputError(f"{given.name} needs a species with colours")
    elif isinstance(given, Statistic):
        fold_of(given, kind)
    elif isinstance(given, Index):
        definition_of(given).check_kind(kind)
    elif isinstance(given, str):
        raise InputError(
            f"there is no statistic {given!r:.40}; {kind.noun} have {_names_for(kind)}. "
            "In Python you can also give an Index, a Statistic or a function"
        )
    elif callable(given):
        check_function(given)
        return given if isinstance(given, Function) else Function(given)
    else:
        raise TypeError(
            "a statistic is a name, a Statistic, an Index or a function of a tree, not "
            f"{type(given).__name__}; give each by itself"
        )
    return given


def _names_for(kind: Kind) -> str:
    names = [name for name, named in NAMED.items() if kind in named.kinds]
    for name, index in NAMED_INDICES.items():
        if kind.is_rooted or not definition_of(index).needs_root:
            names.append(name)
    return ", ".join(names)


def as_given(measure: KnownMeasure) -> Measure:
    """The argument from which `read_measure` makes a measure again. Pickles hold it."""
    if isinstance(measure, Named):
        return measure.name
    if isinstance(measure, Function):
        return measure.function
    return next((name for name, index in NAMED_INDICES.items() if index == measure), measure)


def is_users_own(measure: KnownMeasure) -> bool:
    """Whether it calls a user's function. That may read a variable, and so change between calls."""
    return not isinstance(as_given(measure), str)


def evaluator(measure: KnownMeasure, kind: Kind) -> Callable[[CompositeGraph], Hashable]:
    """The measure as a function of members.

    An index of floats gives a `FloatSum`. Other floats that are one value come out equal.
    """
    if isinstance(measure, Index):
        return lambda member: definition_of(measure).total(opened(member)[1])
    if isinstance(measure, Named | Statistic):
        fold = Condition(measure).fold(kind)
        return lambda member: evaluate(fold, opened(member)[1])
    rounding = Rounding()
    return lambda member: rounding(measure(member))


@dataclass(frozen=True)
class Condition:
    measure: KnownMeasure
    wanted: Wanted | None = None
    """None wants every value of a statistic, and the true values of a function."""

    @classmethod
    def of(cls, measure: object, values: object, kind: Kind, rule: LocalRule) -> Condition:
        measure = read_measure(measure, kind, rule)
        if values is None:
            if isinstance(measure, Named | Index):
                raise InputError(f"say which values of {as_given(measure)} are wanted")
            return cls(measure)
        if isinstance(measure, Named):
            return cls(measure, measure.read(values, measure.name, rule))
        wanted = AnyValues.of(values)
        if isinstance(measure, Index):
            wanted.check_numeric(str(definition_of(measure)))
        return cls(measure, wanted)

    @property
    def is_fold(self) -> bool:
        return isinstance(self.measure, Named | Statistic)

    def fold(self, kind: Kind) -> Fold:
        if isinstance(self.measure, Named):
            fold = self.measure.fold(self.wanted, kind)
        else:
            assert isinstance(self.measure, Statistic)
            fold = fold_of(self.measure, kind)
        return fold if self.wanted is None else fold._replace(accepts=self.wanted.__contains__)

    def holds(self, member: CompositeGraph) -> bool:
        """Test a member, where the measure is no fold."""
        assert isinstance(self.measure, Index | Function)
        value = self.measure(member)
        return bool(value) if self.wanted is None else value is not None and value in self.wanted

    @property
    def stored(self) -> tuple[object, ...]:
        """The arguments from which `of` makes this condition again. Pickles hold them."""
        return as_given(self.measure), None if self.wanted is None else self.wanted.argument

    def __str__(self) -> str:
        """The call that adds this condition."""
        measure, values = self.stored
        if isinstance(measure, str):
            return f"where({measure}={values!r})"
        return f"where({self.measure!r}{'' if values is None else f', {values!r}'})"
