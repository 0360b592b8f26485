"""Long streams of ordinary trees that are no family: numpy spells many of one size at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from treespecies.families.text_arrays import Array, parse
from treespecies.formats.blockwise.numbered import spelled_texts, speller

_TREES_AT_ONCE, _MOST_NODES = 500, 200


def batched(texts: Iterator[str], format: str, encode: Callable[[str], str]) -> Iterator[str]:
    """Yield chunks of lines. `encode` takes whatever does not fit."""
    while batch := list(islice(texts, _TREES_AT_ONCE)):
        nodes = batch[0].count("1")
        is_even = all(text.count("1") == nodes and " " not in text for text in batch)
        if not is_even or not 2 <= nodes <= _MOST_NODES:
            yield "\n".join([*map(encode, batch), ""])
        elif format == "sparse6":
            header = encode(batch[0])[: 2 if nodes < 63 else 5]
            yield _sparse6(parse(batch, nodes).parents, header)
        else:
            words = speller(format, nodes)(parse(batch, nodes))
            yield "\n".join([*spelled_texts(words, 0, nodes), ""])


def _sparse6(parents: Array, header: str) -> str:
    """Each node but the first is a set bit and its parent. Set bits fill the last character."""
    trees, nodes = parents.shape
    digits = (nodes - 1).bit_length()
    fields = parents[:, 1:] + np.int16(1 << digits)
    length = (nodes - 1) * (digits + 1)
    bits = np.ones((trees, length + -length % 6), np.uint8)
    for place in range(digits + 1):
        bits[:, place : length : digits + 1] = fields >> (digits - place) & 1
    lines = np.full((trees, len(header) + bits.shape[1] // 6 + 1), ord("?"), np.uint8)
    for place in range(6):
        lines[:, len(header) : -1] += bits[:, place::6] << (5 - place)
    lines[:, : len(header)], lines[:, -1] = list(header.encode()), ord("\n")
    return str(lines.tobytes(), "ascii")
