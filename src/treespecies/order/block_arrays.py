"""The members of blocks as arrays. Each row is that of a context plus that of a hole."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treespecies.memo import Memo
from treespecies.order.blocks import Block, Table, windows
from treespecies.order.text_arrays import Array, Contexts, Nodes, contexts, mirrored, parse
from treespecies.rules.request import Request
from treespecies.structures.canonical.batch import Skeletons

_TABLE_CELLS, _KEPT_CELLS = 1 << 19, 30_000_000


class Rows(NamedTuple):
    """The fields of a `Batch`."""

    parents: Array
    sizes: Array
    colors: Array | None


class _Hole(NamedTuple):
    """A table, placed at a depth."""

    fields: list[Array]
    node_counts: list[int]
    """The distinct numbers of nodes."""
    variants: NDArray[np.intp]
    """For each row, the place of its number of nodes among those."""


class _Piece(NamedTuple):
    """Some rows of one hole."""

    hole: _Hole
    rows: slice
    first_context: int
    """Its context has a row for each number of nodes in the hole, from this one on."""


def has_one_width(request: Request) -> bool:
    """Whether all the members have the same number of nodes."""
    return bool(request.finite_rule.sizes.only and not request.by_leaves and not request.kind.shift)


class _Assembler:
    """Makes the batches of one family, from the rows of contexts and the rows of holes."""

    def __init__(self, request: Request, width: int) -> None:
        self.colors, self.width = request.rule.color_names, width
        self._only_size, self._is_full = request.finite_rule.sizes.only, has_one_width(request)
        self._parsed = lru_cache(maxsize=64)(lambda t: parse(t.texts, t.weight, self.colors))
        self._holes: Memo[tuple[Table, int], _Hole] = Memo(_KEPT_CELLS)

    def _fields(self, nodes: Nodes) -> list[Array]:
        """Those that vary."""
        return [
            nodes.parents,
            *[nodes.sizes] * (not self._is_full),
            *[nodes.colors] * bool(self.colors),
        ]

    def _hole(self, table: Table, depth: int) -> _Hole:
        """The rows of a table, moved to the columns that a hole at this depth takes."""
        hole = self._holes.get((table, depth))
        if hole is not None:
            return hole
        nodes, fields = self._parsed(table), []
        # A table may hold trees that are too wide for this context, and so are not used in it.
        used = max(min(table.weight, self.width - depth), 0)
        for field in self._fields(nodes._replace(parents=nodes.parents + np.int16(depth))):
            fields.append(np.zeros((len(field), self.width), np.int16))
            fields[-1][:, depth : depth + used] = (field * (nodes.sizes > 0))[:, :used]
        node_counts, variants = np.unique(nodes.counts, return_inverse=True)
        hole = _Hole(fields, node_counts.tolist(), variants)
        return self._holes.keep((table, depth), hole, fields[0].size * len(fields))

    def batches(self, group: Contexts, rows: int) -> Iterator[Rows]:
        """The members of some blocks whose contexts were parsed together."""
        holes = [self._hole(block.table, depth) for block, depth in zip(group.blocks, group.depths)]
        variants = [len(hole.node_counts) for hole in holes]
        node_counts = np.array([count for hole in holes for count in hole.node_counts], np.int16)
        around = self._fields(
            group.widened(np.repeat(np.arange(len(holes), dtype=np.int64), variants), node_counts)
        )
        pieces, room, first = [], rows, 0
        for (_, _, start, stop, _), hole in zip(group.blocks, holes):
            while start < stop:
                end = min(stop, start + room)
                pieces.append(_Piece(hole, slice(start, end), first))
                start, room = end, room - (end - start)
                if not room:
                    yield self._batch(around, pieces)
                    pieces, room = [], rows
            first += len(hole.node_counts)
        if pieces:
            yield self._batch(around, pieces)

    def _batch(self, around: list[Array], pieces: list[_Piece]) -> Rows:
        """Add to the rows of some holes the rows of their contexts."""
        lengths = [piece.rows.stop - piece.rows.start for piece in pieces]
        chosen = np.repeat([piece.first_context for piece in pieces], lengths)
        if not self._only_size:
            chosen += np.concatenate([hole.variants[part] for hole, part, _ in pieces])
        fields = []
        for place, context in enumerate(around):
            fields.append(np.concatenate([hole.fields[place][part] for hole, part, _ in pieces]))
            fields[-1] += context.take(chosen, axis=0)
        sizes = np.full_like(fields[0], self._only_size) if self._is_full else fields[1]
        return Rows(fields[0], sizes, fields[-1] if self.colors else None)


def _ordered_batches(
    blocks: Iterable[Block], rows: int, width: int, colors: Sequence[str]
) -> Iterator[Rows]:
    """The hole of an ordered tree has no fixed place among the nodes, so whole texts are read."""
    texts = chain.from_iterable(block.texts() for block in blocks)
    while batch := list(islice(texts, rows)):
        nodes = mirrored(parse(batch, width, colors))
        yield Rows(nodes.parents, nodes.sizes, nodes.colors if colors else None)


def arrays_of(request: Request, blocks: Iterable[Block], rows: int, width: int) -> Iterator[Rows]:
    """The members of some blocks of a family, at most so many at a time."""
    colors = request.rule.color_names
    if request.rule.has_order:
        return _ordered_batches(blocks, rows, width, colors)
    assembler = _Assembler(request, width)
    groups = contexts(windows(blocks, _TABLE_CELLS // max(width, 1)), width, colors)
    return (batch for group in groups for batch in assembler.batches(group, rows))


def skeletons_of(request: Request, blocks: Iterable[Block], most: int) -> Iterator[Skeletons]:
    """The same, with a column for each member, so that numpy takes one node of all at a time."""
    rule = request.finite_rule
    are_shapes = bool(not rule.has_order and rule.sizes.only and not rule.colors)
    for fields in arrays_of(request, blocks, most, request.most_nodes):
        parents, sizes = (np.ascontiguousarray(field.T) for field in fields[:2])
        colors = None if fields.colors is None else np.ascontiguousarray(fields.colors.T)
        yield Skeletons(parents, sizes, colors, request.kind.is_rooted, are_shapes)
