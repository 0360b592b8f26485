"""Blocks: stretches of a family whose texts differ in one place only, the hole.

In an unordered family the hole is one branch, the last in the text. So the nodes on the way to it
are 0, 1, 2, ..., and its own nodes follow them. In an ordered family the hole may stand anywhere,
and may hold several branches of one node.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from treespecies.memo import Memo

_WINDOW_TEXTS = 2_000_000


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

    def texts(self) -> list[str]:
        return [
            self.prefix + text + self.suffix for text in self.table.texts[self.start : self.stop]
        ]


def first_members(blocks: Iterable[Block], count: int) -> Iterator[Block]:
    """Cut blocks off after so many members."""
    for block in blocks if count else ():
        count -= block.stop - block.start
        if count <= 0:
            yield block._replace(stop=block.stop + count)
            return
        yield block


def windows(blocks: Iterable[Block], most: int) -> Iterator[Block]:
    """Cut long tables into short ones, so that what is made from a table is small and soon done."""
    shorter = Memo(_WINDOW_TEXTS)
    for block in blocks:
        if len(block.table.texts) <= most:
            yield block
            continue
        prefix, table, start, stop, suffix = block
        for first in range(start - start % most, stop, most):
            if (window := shorter.get((table, first))) is None:
                texts = table.texts[first : first + most]
                window = shorter.keep((table, first), Table(texts, table.weight), len(texts))
            yield Block(prefix, window, max(start - first, 0), min(stop - first, most), suffix)


def start_of_sibling(prefix: str) -> int:
    """Where the *sibling*, the branch just before the hole, starts in a prefix; or else its end."""
    start, depth = len(prefix), 0
    for piece in reversed(prefix.split(",")[:-1] if prefix[-1] == "," else ()):
        start, depth = start - len(piece) - 1, depth + piece.count(")") - piece.count("(")
        if depth <= 0:
            return start - depth
    return start
