"""Many canonical texts at once as numpy arrays, and the contexts of blocks likewise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from treespecies.order.blocks import Block
from treespecies.structures.canonical.skeleton import colors_in, label_text, without_colors

Array: TypeAlias = "np.ndarray[Any, np.dtype[np.int16]]"

# Contexts are parsed in groups that grow to this many cells, so that output starts at once.
_FIRST_GROUP, _LARGEST_GROUP = 1 << 10, 1 << 17


class Nodes(NamedTuple):
    """One row for each text, and one column for each node. Padding has size 0, and -1 elsewhere."""

    parents: Array
    levels: Array
    sizes: Array
    colors: Array
    counts: Array
    """The number of nodes in each row."""


def parse(texts: Sequence[str], width: int, color_names: Sequence[str] = ()) -> Nodes:
    """Read canonical texts from right to left, as the nodes are numbered."""
    text = "\n".join(texts)
    found_colors = []
    if color_names:
        index = {name: number for number, name in enumerate(color_names)}
        found_colors = [index[name] for name in colors_in(text)]
        text = without_colors(text)
    data = np.frombuffer(f"\n{text}\n".encode(), np.uint8)
    digits = data - np.uint8(ord("0"))
    is_digit = digits < 10
    ends = np.flatnonzero(is_digit[:-1] & ~is_digit[1:])
    sizes, longer, place = digits[ends].astype(np.int16), np.flatnonzero(is_digit[ends - 1]), 1
    while len(longer):
        sizes[longer] += digits[ends[longer] - place].astype(np.int16) * 10**place
        place += 1
        longer = longer[is_digit[ends[longer] - place]]
    steps = (data == ord("(")).view(np.int8) - (data == ord(")")).view(np.int8)
    levels = np.cumsum(steps, dtype=np.int16)[ends]
    counts = np.diff(np.searchsorted(ends, np.flatnonzero(data == ord("\n"))))
    filled = (np.arange(width, dtype=np.int64) < counts[:, None])[::-1]

    def spread(values: Any, padding: int) -> Array:
        rows = np.full((len(texts), width), padding, np.int16)
        if len(values):
            rows[::-1][filled] = values[::-1]
        return rows

    level_rows = spread(levels, -1)
    return Nodes(
        _parents(level_rows[:, : counts.max()], width),
        level_rows,
        spread(sizes, 0),
        spread(found_colors, -1),
        counts.astype(np.int16),
    )


def mirrored(nodes: Nodes) -> Nodes:
    """Number the nodes of each tree from left to right, as those of an ordered tree are."""
    rows, width = np.arange(len(nodes.parents), dtype=np.int64), nodes.parents.shape[1]
    is_node = nodes.sizes > 0
    # The nodes in the branch at each node. Padding adds 0 to the last column.
    spans = is_node.astype(np.int16)
    for node in range(width - 1, 0, -1):
        spans[rows, nodes.parents[:, node]] += spans[:, node]
    # Before a node now come its ancestors, and all that came after its branch.
    columns = np.arange(width, dtype=np.int16)
    places = np.where(is_node, nodes.levels + nodes.counts[:, None] - columns - spans, columns)

    def moved(field: Array) -> Array:
        result = np.empty_like(field)
        np.put_along_axis(result, places, field, axis=1)
        return result

    levels = moved(nodes.levels)
    return Nodes(
        _parents(levels, width), levels, moved(nodes.sizes), moved(nodes.colors), nodes.counts
    )


def _parents(levels: Array, width: int) -> Array:
    """A node's parent is the latest node one level up."""
    rows, depth = len(levels), int(levels.max(initial=0)) + 3
    latest = np.full(rows * depth, -1, np.int16)
    places = np.ascontiguousarray(levels.T) + (np.arange(rows, dtype=np.int64) * depth + 1)
    parents = np.full((width, rows), -1, np.int16)
    for node, above in enumerate(places):
        parents[node] = latest[above]
        latest[above + 1] = node
    parents = np.ascontiguousarray(parents.T)
    parents[:, : levels.shape[1]][levels <= 0] = -1
    return parents


class Contexts(NamedTuple):
    """Some blocks, parsed with one node in each hole."""

    blocks: list[Block]
    depths: list[int]
    """The level of each hole, which is also the number of its first node."""
    nodes: Nodes

    def widened(self, rows: Any, hole_nodes: Array) -> Nodes:
        """Take some rows, and make room for so many nodes in each hole. There, all is 0."""
        depths, room = np.array(self.depths, np.int16)[rows, None], hole_nodes[:, None]
        width, extra = self.nodes.parents.shape[1], np.maximum(room - 1, 0)
        columns = np.arange(width, dtype=np.int16)
        after = columns >= depths + room
        source = np.asarray(rows)[:, None] * width + (columns - extra * after)
        kept = after | (columns < depths)
        parents, levels, sizes, colors = (field.take(source) * kept for field in self.nodes[:4])
        parents += extra * (parents > depths)
        return Nodes(parents, levels, sizes, colors, self.nodes.counts[rows] + extra[:, 0])


def contexts(
    blocks: Iterable[Block], width: int, color_names: Sequence[str] = ()
) -> Iterator[Contexts]:
    """Parse the contexts of blocks, many at a time."""
    filler = label_text(1, color_names[0] if color_names else None)
    source, most = iter(blocks), _FIRST_GROUP
    while True:
        group, texts, cells = [], [], 0
        for block in source:
            group.append(block)
            texts.append(f"{block.prefix}{filler if block.table.weight else ''}{block.suffix}")
            if (cells := cells + width + 1) > most:
                break
        if not group:
            return
        yield Contexts(
            group, [b.suffix.count(")") for b in group], parse(texts, width, color_names)
        )
        most = min(2 * most, _LARGEST_GROUP)
