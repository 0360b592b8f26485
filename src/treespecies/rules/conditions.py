"""What `where` and `tally` ask about: a measure of trees, and the values that are wanted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from treespecies.errors import InputError
from treespecies.rules.fold import Fold
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.named import NAMED, Named
from treespecies.rules.statistic import Statistic, fold_of
from treespecies.rules.wanted import AnyValues, Wanted

# What users give, and what it is once a name has been looked up.
Measure: TypeAlias = "str | Statistic"
KnownMeasure: TypeAlias = "Named | Statistic"


def read_measure(given: object, kind: Kind, rule: LocalRule) -> KnownMeasure:
    """Look up a name, and raise unless the measure has a meaning in such a family."""
    if isinstance(given, Statistic):
        fold_of(given, kind)
        return given
    if not isinstance(given, str):
        hint = "for a function, loop over the family" if callable(given) else "give each by itself"
        raise TypeError(f"a statistic is a name or a Statistic, not {type(given).__name__}; {hint}")
    fitting = ", ".join(name for name, named in NAMED.items() if kind in named.kinds)
    if given not in NAMED:
        raise InputError(f"there is no statistic {given!r:.40}; {kind.noun} have {fitting}")
    named = NAMED[given]
    if kind not in named.kinds:
        raise InputError(f"{kind.noun} have no {given}; they have {fitting}")
    if named.needs_colors and not rule.colors:
        raise InputError(f"{given} needs a species with colours")
    return named


@dataclass(frozen=True)
class Condition:
    measure: KnownMeasure
    wanted: Wanted | None = None
    """None wants every value."""

    @classmethod
    def of(cls, measure: object, values: object, kind: Kind, rule: LocalRule) -> Condition:
        measure = read_measure(measure, kind, rule)
        if isinstance(measure, Statistic):
            return cls(measure, None if values is None else AnyValues.of(values))
        if values is None:
            raise InputError(f"say which values of {measure.name} are wanted")
        return cls(measure, measure.read(values, measure.name, rule))

    def fold(self, kind: Kind) -> Fold:
        if isinstance(self.measure, Statistic):
            fold = fold_of(self.measure, kind)
        else:
            fold = self.measure.fold(self.wanted, kind)
        return fold if self.wanted is None else fold._replace(accepts=self.wanted.__contains__)

    @property
    def stored(self) -> tuple[object, object]:
        """The arguments from which `of` makes this condition again. Pickles hold them."""
        measure = self.measure.name if isinstance(self.measure, Named) else self.measure
        return measure, None if self.wanted is None else self.wanted.argument

    def __str__(self) -> str:
        """The call that adds this condition."""
        measure, values = self.stored
        if isinstance(measure, str):
            return f"where({measure}={values!r})"
        return f"where({measure!r}{'' if values is None else f', {values!r}'})"
