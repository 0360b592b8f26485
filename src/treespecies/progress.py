"""How long work reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

# A function that is called with the share of the work that is done, from 0 to 1.
Progress: TypeAlias = Callable[[float], None]


def silent(_share: float) -> None:
    """Report no progress."""
