"""Formats with a word for each node: levels, parents and edges. numpy spells many at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from treespecies.formats.blockwise.cutting import KEPT_TEXTS
from treespecies.memo import Memo
from treespecies.order.blocks import Block, Table
from treespecies.order.text_arrays import Array, Nodes, contexts, parse

# The bytes of each node's word, padded with zeros: a row for each tree, and a column for each node.
Speller = Callable[[Nodes], Any]
# From the most nodes in a row to a speller.
SpellerFor = Callable[[int], Speller]


def _words(texts: list[str]) -> Any:
    """numpy moves words fastest whose length is that of an integer."""
    return np.array(texts, f"S{4 if max(map(len, texts)) <= 4 else 8}")


def counting_from_one(width: int, numbers: Callable[[Nodes], Array], root: str) -> Speller:
    """A number of each node, plus 1. The word of the root has no space before it."""
    words = _words([f" {number}" for number in range(width + 1)])

    def spell(nodes: Nodes) -> Any:
        spelled = words.take(numbers(nodes) + 1)
        spelled[:, 0] = root
        return spelled

    return spell


def parent_and_node(width: int) -> Speller:
    """The edge above each node."""
    tails = _words([f"  {number}" for number in range(width)])
    heads = _words([f" {number}" for number in range(width)])

    def spell(nodes: Nodes) -> Any:
        pairs = np.empty(nodes.parents.shape, [("tail", tails.dtype), ("head", heads.dtype)])
        pairs["tail"], pairs["head"] = tails.take(nodes.parents), heads
        pairs["tail"][:, 1] = "0"
        spelled = pairs.view(f"S{pairs.itemsize}")
        spelled[nodes.parents < 0] = ""
        return spelled

    return spell


def spelled_texts(spelled: Any, first: Any, stop: Any) -> list[str]:
    """Join the words of some nodes in each row."""
    columns = np.arange(spelled.shape[1], dtype=np.int64)
    lines = np.zeros((len(spelled), len(columns) + 1), spelled.dtype)
    np.copyto(lines[:, :-1], spelled, where=(columns >= first) & (columns < stop))
    lines[:, -1] = "\n"
    return str(lines.tobytes().translate(None, b"\0"), "ascii").split("\n")[:-1]


def _on_a_path(texts: list[str], depth: int, width: int) -> Nodes:
    return parse([f"{'(' * depth}{text}{')1' * depth}" for text in texts], width)


def numbered(blocks: Iterable[Block], speller_for: SpellerFor, width: int) -> Iterator[Block]:
    """The members are ordinary, and have from 2 to `width` nodes."""
    spell, holes = speller_for(width), Memo(KEPT_TEXTS)

    def hole_at(table: Table, depth: int) -> tuple[str, Table]:
        """The words of the nodes on the way to a hole, and of those in it."""
        end = depth + table.weight
        spelled = speller_for(max(end, 2))(_on_a_path(table.texts, depth, max(end, 2)))
        found = (
            spelled_texts(spelled[:1], 0, depth)[0],
            Table(spelled_texts(spelled, depth, end), table.weight),
        )
        return holes.keep((table, depth), found, 2 * len(table.texts))

    for group in contexts(blocks, width):
        weights = np.array([block.table.weight for block in group.blocks], np.int16)
        around = group.widened(np.arange(len(weights), dtype=np.int64), weights)
        tails = spelled_texts(
            spell(around), (weights + group.depths)[:, None], around.counts[:, None]
        )
        for (_, table, start, stop, _), depth, tail in zip(group.blocks, group.depths, tails):
            head, hole = holes.get((table, depth)) or hole_at(table, depth)
            yield Block(head, hole, start, stop, tail)
