"""The rule for which sizes a node may have."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from treespecies import limits
from treespecies.errors import InputError, Notes
from treespecies.numerals import whole_number
from treespecies.rules.numbers import NumberSet
from treespecies.structures.labels.sizes import read_size

Sizes: TypeAlias = "str | int | Iterable[int]"

_STEPS = {"odd": 2, "any": 1}


class Default(str):
    """A text that can be told from an equal one that a user has typed."""


BY_DEFAULT_ODD = Default("odd")


class NodeSizes(NamedTuple):
    """Some listed sizes and, unless step is 0, all of first, first + step, first + 2 step, ..."""

    step: int
    listed: tuple[int, ...] = ()
    first: int = 1

    @classmethod
    def of(cls, sizes: Sizes) -> NodeSizes:
        if isinstance(sizes, str):
            if (word := sizes.strip().lower()) in _STEPS:
                return cls(_STEPS[word])
            if ":" in word:
                if re.search(r"(?<![0-9])0+(?![0-9])", word):
                    Notes().give(f"a node has a size of 1 or more, so sizes={sizes!r} leaves out 0")
                return cls._of_ranges(NumberSet.of(word, "sizes") & NumberSet.between(1))
            written = [read_size(part) for part in re.split(r"[,\s]+", word.strip("{}[], "))]
            if None in written:
                raise InputError(
                    "sizes must be odd, any, or positive integers such as 1,3 or 1:4; "
                    f"not {sizes!r}"
                )
            sizes = [size for size in written if size]
        most = limits.SIZE_SET.most
        values = list(islice(sizes, most + 1)) if isinstance(sizes, Iterable) else [sizes]
        limits.SIZE_SET.check(len(values))
        listed = sorted({whole_number(value, "a node size", 1) for value in values})
        if not listed:
            raise InputError("sizes is empty: allow at least one node size")
        return cls(0, tuple(listed))

    @classmethod
    def _of_ranges(cls, sizes: NumberSet) -> NodeSizes:
        if not sizes.is_open:
            return cls.of(sizes)
        below = NumberSet(sizes.spans[:-1])
        return cls(1, cls.of(below).listed if below else (), sizes.settled)

    def up_to(self, most: int) -> Sequence[int]:
        endless = range(self.first, most + 1, self.step) if self.step else range(0)
        if not self.listed:
            return endless
        return [*(size for size in self.listed if size <= most), *endless]

    def allows(self, size: int) -> bool:
        if self.step and size >= self.first:
            return (size - self.first) % self.step == 0
        return size in self.listed

    @property
    def least(self) -> int:
        return self.listed[0] if self.listed else self.first

    @property
    def only(self) -> int | None:
        """The size that all nodes have, if there is just one."""
        return self.listed[0] if len(self.listed) == 1 and not self.step else None

    @property
    def argument(self) -> str | int | tuple[int, ...]:
        """The value of `sizes=` that gives this rule."""
        if self.first > 1:
            return ",".join([*map(str, self.listed), f"{self.first}:"])
        if self.step:
            return "odd" if self.step == _STEPS["odd"] else "any"
        return self.listed[0] if len(self.listed) == 1 else self.listed
