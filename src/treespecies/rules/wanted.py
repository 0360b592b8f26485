"""The values that `where` is given, read into a hashable form that can test a value."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from numbers import Rational, Real
from typing import Any, Protocol, TypeAlias

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number
from treespecies.rules.laws import check_hashable
from treespecies.rules.local import LocalRule, written_pairs
from treespecies.rules.numbers import NumberSet
from treespecies.rules.reals import are_close

DegreeSequence: TypeAlias = tuple[int, ...]
ColorTable: TypeAlias = tuple[tuple[str, int], ...]


class Wanted(Protocol):
    """A set of values."""

    def __contains__(self, value: Any, /) -> bool: ...

    @property
    def argument(self) -> object:
        """Plain data from which `where` makes the same set again."""


def _listed(given: Iterable[object]) -> list[Any]:
    values = list(islice(given, limits.SIZE_SET.most + 1))
    limits.SIZE_SET.check(len(values))
    return values


@dataclass(frozen=True)
class DegreeSequences:
    sequences: frozenset[DegreeSequence]

    @classmethod
    def of(cls, given: object, _name: str, _rule: LocalRule) -> DegreeSequences:
        """One degree sequence in any order, or a collection of them."""
        if isinstance(given, str):
            if not re.fullmatch(r"[(\[]?[0-9,\s]{1,100000}[)\]]?", given):
                raise InputError(f"a degree sequence looks like 3,1,1,1; not {given!r:.40}")
            given = [int(word[:30]) for word in re.findall(r"[0-9]+", given)]
        if not isinstance(given, Iterable):
            raise TypeError(f"a degree sequence is a list of degrees, not {type(given).__name__}")
        items = _listed(given)
        are_several = items and all(isinstance(item, Iterable) for item in items)
        return cls(frozenset(map(_descending, items if are_several else [items])))

    def __contains__(self, value: DegreeSequence) -> bool:
        return value in self.sequences

    @property
    def argument(self) -> DegreeSequence | list[DegreeSequence]:
        ascending = sorted(self.sequences)
        return ascending if len(ascending) > 1 else ascending[0]


def _descending(degrees: Iterable[object]) -> DegreeSequence:
    return tuple(sorted((whole_number(degree, "a degree") for degree in degrees), reverse=True))


@dataclass(frozen=True)
class ColorCounts:
    counts: tuple[tuple[str, NumberSet], ...]

    @classmethod
    def of(cls, given: object, name: str, rule: LocalRule) -> ColorCounts:
        """A mapping limits the colours that it names. A value from a tally fixes them all."""
        if isinstance(given, str):
            given = dict(written_pairs(given))
        elif isinstance(given, tuple) and all(isinstance(pair, tuple) for pair in given):
            given = dict.fromkeys(rule.color_names, 0) | dict(given)
        if not isinstance(given, Mapping):
            raise TypeError(f"{name} takes a mapping such as {{'C': 7}}, not {given!r:.40}")
        counts = {}
        for color, numbers in given.items():
            if str(color) not in rule.color_names:
                raise InputError(
                    f"there is no colour {color!r:.40}, only {', '.join(rule.color_names):.200}"
                )
            if numbers is None:
                raise InputError(f"say how many nodes have the colour {color}, as in {color}=2")
            counts[str(color)] = whole_numbers(numbers, f"the count of {color}", rule)
        return cls(tuple(sorted(counts.items())))

    def __contains__(self, value: ColorTable) -> bool:
        return all(dict(value).get(color, 0) in numbers for color, numbers in self.counts)

    @property
    def argument(self) -> dict[str, object]:
        return {color: numbers.argument for color, numbers in self.counts}


def whole_numbers(given: object, name: str, _rule: LocalRule) -> NumberSet:
    return NumberSet.of(given, name, may_be_empty=True)


@dataclass(frozen=True)
class AnyValues:
    """Values of a user's statistic, of an index or of a function, which may have any type."""

    given: Hashable
    are_several: bool
    """Whether `given` is surely a frozenset of values, and not one value that is a frozenset."""

    @classmethod
    def of(cls, given: object) -> AnyValues:
        """A tuple, a text or a frozenset can be one value, but any other iterable holds several."""
        if callable(given):
            raise TypeError("where takes values, not a function; put the test into the value")
        if isinstance(given, Iterable) and not isinstance(given, str | tuple | frozenset | range):
            values = _listed(given)
            for value in values:
                check_hashable(value, "where")
            return cls(frozenset(values), True)
        check_hashable(given, "where")
        return cls(given, False)

    def check_numeric(self, name: str) -> None:
        """Raise unless some numbers are meant."""
        given = self.given
        if isinstance(given, str):
            is_numeric = bool(self._spans)
        elif isinstance(given, tuple | frozenset):
            is_numeric = all(isinstance(item, Real) and item == item for item in given)
        else:
            is_numeric = isinstance(given, Real | range) and given == given
        if not is_numeric:
            raise InputError(
                f"the values of {name} are numbers, or a text such as '10:20,25.5'; "
                f"not {self.argument!r:.60}"
            )

    @cached_property
    def _spans(self) -> list[tuple[Fraction | None, Fraction | None]]:
        """The ranges that a text such as "-1:2.5,7:" writes, or none if it is any other text."""
        spans = []
        text = re.sub(r"\s*:\s*", ":", str(self.given).strip("{}[] "))
        for part in re.findall(r"[^,\s]+", text):
            ends = part.split(":")
            if len(ends) > 2 or not all(_NUMBER.fullmatch(end) for end in ends if end):
                return []
            low, high = (Fraction(end) if end else None for end in (ends[0], ends[-1]))
            if low is not None and high is not None and low > high:
                raise InputError(f"the range {part} runs backwards: write {ends[1]}:{ends[0]}")
            spans.append((low, high))
        return spans

    @cached_property
    def _has_floats(self) -> bool:
        return isinstance(self.given, Iterable) and any(isinstance(v, float) for v in self.given)

    def __contains__(self, value: object) -> bool:
        given = self.given
        if not self.are_several and are_close(given, value):
            return True
        if isinstance(given, str):
            return isinstance(value, Real) and any(_within(value, *span) for span in self._spans)
        if isinstance(given, range):
            whole = round(value) if isinstance(value, Real) and _is_finite(value) else None
            return whole is not None and are_close(whole, value) and int(whole) in given
        # A collection holds several values, unless the values are such collections themselves.
        if not isinstance(given, tuple | frozenset):
            return False
        if not self.are_several and type(value) is type(given):
            return False
        may_be_rounded = isinstance(value, float | tuple) or self._has_floats
        return value in given or (may_be_rounded and any(are_close(item, value) for item in given))

    @property
    def argument(self) -> object:
        given = self.given
        return set(given) if self.are_several and isinstance(given, frozenset) else given


def any_numbers(given: object, name: str, _rule: LocalRule) -> AnyValues:
    wanted = AnyValues.of(given)
    wanted.check_numeric(name)
    return wanted


_NUMBER = re.compile(
    r"[-+]?([0-9]{1,99}/[1-9][0-9]{0,98}|[0-9]{0,99}\.?[0-9]{1,99}(e[-+]?[0-9]{1,3})?)"
)


def _is_finite(value: Real) -> bool:
    return isinstance(value, Rational) or math.isfinite(value)


def _within(value: Any, low: Fraction | None, high: Fraction | None) -> bool:
    is_above = low is None or low <= value or are_close(low, value)
    return bool(is_above and (high is None or value <= high or are_close(value, high)))
