"""Blocks: stretches of a family whose texts differ in one branch only.

That branch, the hole, is the last in the text. So the nodes on the way to it are 0, 1, 2, ..., and
its own nodes follow them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Table:
    """The canonical texts of some light trees of one total size, in order and without ";"."""

    __slots__ = ("texts", "weight")

    def __init__(self, texts: list[str], weight: int) -> None:
        self.texts, self.weight = texts, weight


# The hole of a structure that has no branch to vary.
NO_HOLE = Table([""], 0)


class Block(NamedTuple):
    """The texts prefix + text + suffix, for each text in table.texts[start:stop]."""

    prefix: str
    table: Table
    start: int
    stop: int
    suffix: str


def first_members(blocks: Iterable[Block], count: int) -> Iterator[Block]:
    """Cut blocks off after so many members."""
    for block in blocks if count else ():
        count -= block.stop - block.start
        if count <= 0:
            yield block._replace(stop=block.stop + count)
            return
        yield block
