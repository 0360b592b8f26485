"""The text of a file in pieces: structure by structure, or for a large family in blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from treespecies.formats.blockwise.cutting import Encoder, respelled
from treespecies.formats.kinds import Structure
from treespecies.structures.access import OrderedStructure, text_of
from treespecies.structures.rooted_forest import RootedForest

if TYPE_CHECKING:
    from treespecies.formats.blockwise.numbered import SpellerFor
    from treespecies.order.blocks import Block
    from treespecies.rules.request import Request

# Fewer members are written one by one sooner than numpy is imported and tables are made.
FEWEST_FOR_BLOCKS = 5_000
# The nodes in all the members of a block: of one that is joined, and of one made row by row.
NODES_IN_TABLES, NODES_IN_ROWS = 1 << 19, 1 << 15
_LINES_PER_WRITE = 200
_MIRROR = str.maketrans("()", ")(")


class Run(NamedTuple):
    """Structures of one class, which the format is known to hold."""

    members: Iterable[Structure]
    member_type: type[Structure]
    blocks: Callable[[], Iterator[Block]] | None = None
    """The same members in blocks, if they are a family that is large enough to gain by it."""
    request: Request | None = None
    """What that family was asked for."""

    @property
    def is_ordered(self) -> bool:
        return issubclass(self.member_type, OrderedStructure)

    @property
    def has_numbered_blocks(self) -> bool:
        """Whether there are blocks whose hole is the last branch, so that its nodes are known."""
        # In a rooted forest, a hole that is a whole tree would differ from one that is a branch.
        return (
            self.blocks is not None and not self.is_ordered and self.member_type is not RootedForest
        )

    def short_blocks(self, nodes: int) -> Iterator[Block]:
        """The blocks, cut so that each has about so many nodes in all its members."""
        from treespecies.order.blocks import windows

        if not self.blocks or not self.request:
            return iter(())
        return windows(self.blocks(), max(nodes // self.request.total_sizes[-1], 32))


Writer = Callable[[Iterator[Run]], Iterable[str]]


def joined(lines: Iterator[str]) -> Iterator[str]:
    """Yield many lines at a time, with their ends."""
    while batch := list(islice(lines, _LINES_PER_WRITE)):
        yield "\n".join([*batch, ""])


def line_writer(encode: Encoder, in_blocks: Callable[[Run], Iterator[Block]]) -> Writer:
    """For a format with a line for each structure. `in_blocks` gives the lines of a family."""

    def write(runs: Iterator[Run]) -> Iterator[str]:
        for run in runs:
            if run.blocks:
                from treespecies.formats.blockwise.joining import line_chunks

                yield from line_chunks(in_blocks(run))
            else:
                yield from joined(map(encode, map(text_of, run.members)))

    return write


def respelling_writer(encode: Encoder) -> Writer:
    """For a format that writes the nesting of Newick with other signs."""

    def in_blocks(run: Run) -> Iterator[Block]:
        return respelled(run.short_blocks(NODES_IN_TABLES), encode)

    return line_writer(encode, in_blocks)


def _mirrored(text: str) -> str:
    """The encoders number nodes from the right, but an ordered tree goes from the left."""
    backwards = text.replace(")1", ")")[-2::-1]
    return backwards.translate(_MIRROR).replace(")", ")1") + ";"


def numbering_writer(encode: Encoder, speller_for: SpellerFor) -> Writer:
    """For a format with a word for each node. numpy spells the words of many trees at once."""

    def write(runs: Iterator[Run]) -> Iterator[str]:
        for run in runs:
            if run.has_numbered_blocks:
                yield from in_blocks(run)
            else:
                texts = map(str, run.members)
                yield from in_batches(map(_mirrored, texts) if run.is_ordered else texts)

    def in_blocks(run: Run) -> Iterator[str]:
        from treespecies.formats.blockwise.joining import line_chunks
        from treespecies.formats.blockwise.numbered import numbered

        assert run.request
        blocks = run.short_blocks(NODES_IN_TABLES)
        return line_chunks(numbered(blocks, speller_for, run.request.most_nodes))

    def in_batches(texts: Iterator[str]) -> Iterator[str]:
        yield from joined(map(encode, islice(texts, FEWEST_FOR_BLOCKS)))
        if (following := next(texts, None)) is not None:
            from treespecies.formats.blockwise.batches import batched

            yield from batched(chain([following], texts), speller_for, encode)

    return write
