"""What the layers above may use of a family, beyond its public members."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from treespecies.families.blocks import line_chunks
from treespecies.families.family import Family


def size_of(subject: object) -> int:
    """The size that a family was asked for, known without counting; 0 for anything else."""
    return subject._size if isinstance(subject, Family) else 0


def newick_chunks(family: Family[Any]) -> Iterator[str]:
    """Yield the members of a family of positive size as lines, many at a time."""
    return line_chunks(family._blocks())
