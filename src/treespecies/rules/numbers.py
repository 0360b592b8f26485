"""Sets of whole numbers, which may be open above."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number

Numbers: TypeAlias = "int | str | Iterable[int]"

# The upper end of an open range. No size, degree or count of nodes comes near it.
ENDLESS = 10**30
_SPAN = re.compile(r"([0-9]{0,18})(:?)([0-9]{0,18})")


@dataclass(frozen=True)
class NumberSet:
    """Ascending spans that include both ends, with a gap between any two."""

    spans: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, given: object, name: str, *, may_be_empty: bool = False) -> NumberSet:
        """Read an integer, an iterable, or a text such as "1,3:"."""
        if callable(given):
            raise TypeError(f"{name} takes numbers, not a function: give a range, as in '5:'")
        if isinstance(given, str):
            spans = _written_spans(given, name)
        elif isinstance(given, range) and given.step == 1 and given:
            spans = [(whole_number(given.start, name), given.stop - 1)]
        else:
            most = limits.SIZE_SET.most
            values = list(islice(given, most + 1)) if isinstance(given, Iterable) else [given]
            limits.SIZE_SET.check(len(values))
            spans = [(number := whole_number(value, name), number) for value in values]
        if not spans and (isinstance(given, str) or not may_be_empty):
            raise InputError(f"{name} is empty: allow at least one number")
        return cls.joined(spans)

    @classmethod
    def joined(cls, spans: Iterable[tuple[int, int]]) -> NumberSet:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(spans):
            if low > (high := min(high, ENDLESS)):
                continue
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        return cls(tuple(merged))

    @classmethod
    def between(cls, low: int, high: int = ENDLESS) -> NumberSet:
        return cls.joined([(low, high)])

    def __bool__(self) -> bool:
        return bool(self.spans)

    def __contains__(self, number: int) -> bool:
        return any(low <= number <= high for low, high in self.spans)

    def __iter__(self) -> Iterator[int]:
        return (number for low, high in self.spans for number in range(low, high + 1))

    def __and__(self, other: NumberSet) -> NumberSet:
        return (self._others() | other._others())._others()

    def _others(self) -> NumberSet:
        ends = [-1, *(end for span in self.spans for end in span), ENDLESS + 1]
        return self.joined((high + 1, low - 1) for high, low in zip(ends[::2], ends[1::2]))

    def __or__(self, other: NumberSet) -> NumberSet:
        return self.joined(self.spans + other.spans)

    def less(self, amount: int) -> NumberSet:
        """Take an amount from every number, and drop what falls below 0."""
        return self.joined(
            (max(low - amount, 0), high if high == ENDLESS else high - amount)
            for low, high in self.spans
        )

    def as_far_as(self, most: int) -> NumberSet:
        """The simplest set that agrees with this one up to a number."""
        return self.joined(
            (low, ENDLESS if high >= most else high) for low, high in self.spans if low <= most
        )

    @property
    def least(self) -> int:
        return self.spans[0][0]

    @property
    def most(self) -> int:
        return self.spans[-1][1] if self.spans else -1

    @property
    def is_open(self) -> bool:
        return self.most == ENDLESS

    @property
    def settled(self) -> int:
        """From this number on, all belong or none does."""
        return self.spans[-1][0] if self.is_open else self.most + 1

    def clip(self, total: int) -> int | None:
        """What must be kept of a total that can only grow: None once it is too large."""
        if total < self.settled:
            return total
        return self.settled if self.is_open else None

    def grade(self, maximum: int) -> int | None:
        """What must be kept of a maximum: where its span or its gap starts."""
        start = 0
        for low, high in self.spans:
            if maximum <= high:
                return start if maximum < low else low
            start = high + 1
        return None

    @property
    def argument(self) -> int | str | tuple[()]:
        """The shortest way to give this set."""
        if not self.spans:
            return ()
        return self.least if self.least == self.most else str(self)

    def __str__(self) -> str:
        return ",".join(_span_text(low, high) for low, high in self.spans)


ALL_NUMBERS = NumberSet.between(0)


def _span_text(low: int, high: int) -> str:
    if high == ENDLESS:
        return f"{low}:"
    if high - low < 2:
        return ",".join(map(str, range(low, high + 1)))
    return f"{low or ''}:{high}"


def _written_spans(text: str, name: str) -> list[tuple[int, int]]:
    spans = []
    for part in re.findall(r"[^,\s]+", re.sub(r"\s*:\s*", ":", text.strip("{}[] "))):
        if not (match := _SPAN.fullmatch(part)) or (match[3] and not match[2]):
            raise InputError(
                f"{name} must be whole numbers or ranges, such as 1,3: or :4 or 5:6; "
                f"not {text!r:.40}"
            )
        low = int(match[1] or 0)
        high = int(match[3] or ENDLESS) if match[2] else low
        if low > high:
            raise InputError(f"the range {part} in {name} runs backwards: write {high}:{low}")
        spans.append((low, high))
    return spans
