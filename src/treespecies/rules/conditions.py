"""What `where` asks for: a statistic, and the values that are wanted."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number
from treespecies.rules.fold import Fold
from treespecies.rules.kinds import Kind
from treespecies.rules.laws import check_hashable
from treespecies.rules.local import LocalRule, written_pairs
from treespecies.rules.named import NAMED, DegreeSequence
from treespecies.rules.numbers import NumberSet
from treespecies.rules.statistic import Statistic, fold_of

Measure: TypeAlias = "str | Statistic"


def check_measure(measure: Measure, kind: Kind, rule: LocalRule) -> None:
    """Raise unless the statistic has a meaning in such a family."""
    if isinstance(measure, Statistic):
        fold_of(measure, kind)
        return
    if not isinstance(measure, str):
        hint = (
            "for a function, loop over the family" if callable(measure) else "give each by itself"
        )
        raise TypeError(
            f"a statistic is a name or a Statistic, not {type(measure).__name__}; {hint}"
        )
    fitting = ", ".join(name for name, named in NAMED.items() if kind in named.kinds)
    if measure not in NAMED:
        raise InputError(f"there is no statistic {measure!r:.40}; {kind.noun} have {fitting}")
    if kind not in NAMED[measure].kinds:
        raise InputError(f"{kind.noun} have no {measure}; they have {fitting}")
    if measure == "color_counts" and not rule.colors:
        raise InputError("color_counts needs a species with colours")


def measuring_fold(measure: Measure, kind: Kind) -> Fold:
    return NAMED[measure].fold(None, kind) if isinstance(measure, str) else fold_of(measure, kind)


@dataclass(frozen=True)
class Condition:
    measure: Measure
    wanted: Any
    """A hashable description of the values, whose form depends on the statistic. None is all."""

    @classmethod
    def of(cls, measure: Measure, given: Any, kind: Kind, rule: LocalRule) -> Condition:
        check_measure(measure, kind, rule)
        if isinstance(measure, Statistic):
            return cls(measure, _own_values(given))
        if given is None:
            raise InputError(f"say which values of {measure} are wanted")
        if measure == "degree_sequence":
            return cls(measure, _sequences(given))
        if measure == "color_counts":
            return cls(measure, _color_counts(given, rule))
        return cls(measure, NumberSet.of(given, measure))

    def fold(self, kind: Kind) -> Fold:
        if isinstance(self.measure, Statistic):
            return fold_of(self.measure, kind)._replace(accepts=_own_test(self.wanted))
        fold = NAMED[self.measure].fold(self.wanted, kind)
        if self.measure == "color_counts":
            return fold._replace(
                accepts=lambda table: all(dict(table).get(c, 0) in n for c, n in self.wanted)
            )
        return fold._replace(accepts=self.wanted.__contains__)

    @property
    def argument(self) -> Any:
        """Plain data from which `of` makes this condition again."""
        if self.measure == "color_counts":
            return {color: numbers.argument for color, numbers in self.wanted}
        if self.measure == "degree_sequence":
            return sorted(self.wanted) if len(self.wanted) > 1 else next(iter(self.wanted))
        if isinstance(self.wanted, AnyOf):
            return set(self.wanted)
        return self.wanted.argument if isinstance(self.wanted, NumberSet) else self.wanted

    def __str__(self) -> str:
        if isinstance(self.measure, str):
            return f"{self.measure}={self.argument!r}"
        return repr(self.measure) + ("" if self.wanted is None else f", {self.argument!r}")


def _listed(given: Iterable[Any]) -> list[Any]:
    values = list(islice(given, limits.SIZE_SET.most + 1))
    limits.SIZE_SET.check(len(values))
    return values


def _sequences(given: Any) -> frozenset[DegreeSequence]:
    """One degree sequence in any order, or a collection of them."""
    if isinstance(given, str):
        if not re.fullmatch(r"[(\[]?[0-9,\s]{1,100000}[)\]]?", given):
            raise InputError(f"a degree sequence looks like 3,1,1,1; not {given!r:.40}")
        given = [int(word[:30]) for word in re.findall(r"[0-9]+", given)]
    if not isinstance(given, Iterable):
        raise TypeError(f"a degree sequence is a list of degrees, not {type(given).__name__}")
    items = _listed(given)
    several = items and all(isinstance(item, Iterable) for item in items)
    return frozenset(
        tuple(sorted((whole_number(degree, "a degree") for degree in sequence), reverse=True))
        for sequence in (items if several else [items])
    )


def _color_counts(given: Any, rule: LocalRule) -> tuple[tuple[str, NumberSet], ...]:
    """A mapping limits the colours that it names. A value from a tally fixes them all."""
    if isinstance(given, str):
        given = dict(written_pairs(given))
    elif isinstance(given, tuple) and all(isinstance(pair, tuple) for pair in given):
        given = dict.fromkeys(rule.color_names, 0) | dict(given)
    if not isinstance(given, Mapping):
        raise TypeError(f"color_counts takes a mapping such as {{'C': 7}}, not {given!r:.40}")
    for color, numbers in given.items():
        if str(color) not in rule.color_names:
            raise InputError(
                f"there is no colour {color!r:.40}, only {', '.join(rule.color_names):.200}"
            )
        if numbers is None:
            raise InputError(f"say how many nodes have the colour {color}, as in {color}=2")
    wanted = {str(color): NumberSet.of(n, f"the count of {color}") for color, n in given.items()}
    return tuple(sorted(wanted.items()))


def _own_values(given: Any) -> Any:
    """A tuple, a text or a frozenset can be one value, but any other iterable holds several."""
    if callable(given):
        raise TypeError("where takes values, not a function; put the test into the value")
    if isinstance(given, Iterable) and not isinstance(given, str | tuple | frozenset | range):
        values = _listed(given)
        for value in values:
            check_hashable(value, "where")
        return AnyOf(values)
    check_hashable(given, "where")
    return given


class AnyOf(frozenset[Any]):
    """Several values of a user's statistic, and never one value that is a frozenset."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AnyOf) and super().__eq__(other)

    __hash__ = frozenset.__hash__


def _own_test(wanted: Any) -> Callable[[Any], bool]:
    def accepts(value: Any) -> bool:
        if wanted is None or wanted == value:
            return True
        if isinstance(wanted, str):
            return isinstance(value, int) and value in NumberSet.of(wanted, "the values")
        # A collection holds several values, unless the values are such collections themselves.
        several = isinstance(wanted, tuple | frozenset | range) and type(value) is not type(wanted)
        return several and value in wanted

    return accepts
