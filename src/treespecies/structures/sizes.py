"""The size of a composite node, and the rule for which sizes a family allows."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number

Sizes: TypeAlias = "str | int | Iterable[int] | NodeSizes"

_WRITTEN_SIZE = re.compile(r"\s*\+?0*([0-9]{1,40})(?:\.0*)?\s*")
_STEPS = {"odd": 2, "any": 1}


def read_size(value: Any) -> int | None:
    """Return a positive whole number given as 3, 3.0 or "3", and None for anything else."""
    if isinstance(value, str):
        match = _WRITTEN_SIZE.fullmatch(value)
        size = int(match[1]) if match else 0
    elif isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0:
        size = int(value)  # type: ignore[call-overload]
    else:
        return None
    limits.NODE_SIZE.check(size)
    return size if size > 0 else None


class NodeSizes(NamedTuple):
    """Either 1, 1 + step, 1 + 2 step, ... or, with step 0, a finite set."""

    step: int
    listed: tuple[int, ...] = ()

    @classmethod
    def of(cls, sizes: Sizes) -> NodeSizes:
        if isinstance(sizes, NodeSizes):
            return sizes
        if isinstance(sizes, str):
            if (word := sizes.strip().lower()) in _STEPS:
                return cls(_STEPS[word])
            written = [read_size(part) for part in re.split(r"[,\s]+", word.strip("{}[], "))]
            if None in written:
                raise InputError(
                    f"sizes must be odd, any, or positive integers such as 1,3; not {sizes!r}"
                )
            sizes = [size for size in written if size]
        most = limits.SIZE_SET.most
        values = list(islice(sizes, most + 1)) if isinstance(sizes, Iterable) else [sizes]
        limits.SIZE_SET.check(len(values))
        listed = sorted({whole_number(value, "a node size", 1) for value in values})
        if not listed:
            raise InputError("sizes is empty: allow at least one node size")
        return cls(0, tuple(listed))

    def up_to(self, most: int) -> Sequence[int]:
        if self.step:
            return range(1, most + 1, self.step)
        return [size for size in self.listed if size <= most]

    def allows(self, size: int) -> bool:
        return (size - 1) % self.step == 0 if self.step else size in self.listed

    @property
    def argument(self) -> str | int | tuple[int, ...]:
        """The value of `sizes=` that gives this rule."""
        if self.step:
            return "odd" if self.step == _STEPS["odd"] else "any"
        return self.listed[0] if len(self.listed) == 1 else self.listed
