"""The size of a composite node."""

from __future__ import annotations

import numbers
import re
from typing import Any

from treespecies import limits

_WRITTEN_SIZE = re.compile(r"\s*\+?0*([0-9]{1,40})(?:\.0*)?\s*")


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
