"""Formats in which the hole is one stretch of a line that the one-tree encoder can show us."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from treespecies.memo import Memo
from treespecies.order.blocks import NO_HOLE, Block, Table

# From the nodes in all, and the first and the last of the hole, to the length of the line's
# header and the bits after it that the hole decides.
BitRange = Callable[[int, int, int], tuple[int, int, int]]

# From canonical text to a line.
Encoder = Callable[[str], str]

KEPT_TEXTS = 1_500_000


def respelled(blocks: Iterable[Block], encode: Encoder) -> Iterator[Block]:
    """For formats that write the nesting of Newick with other signs."""
    tables = Memo(KEPT_TEXTS)
    for prefix, table, start, stop, suffix in blocks:
        if table.weight < 2 and stop - start == 1:
            yield Block(encode(prefix + table.texts[start] + suffix), NO_HOLE, 0, 1, "")
            continue
        if (hole := tables.get(table)) is None:
            texts = [encode(f"{text};").removesuffix(";") for text in table.texts]
            hole = tables.keep(table, Table(texts, table.weight), len(texts))
        head, _, tail = encode(f"{prefix}|{suffix}").partition("|")
        yield Block(head, hole, start, stop, tail)


def six_bit(blocks: Iterable[Block], encode: Encoder, bit_range: BitRange) -> Iterator[Block]:
    """For sparse6 and graph6, where a character at each end of the hole has bits of the context."""
    tables = Memo(KEPT_TEXTS)
    for prefix, table, start, stop, suffix in blocks:
        line = encode(text := prefix + table.texts[0] + suffix)
        if table.weight < 2:
            yield Block(line, NO_HOLE, 0, 1, "")
            continue
        nodes, depth = text.count("1"), suffix.count(")")
        header, low, high = bit_range(nodes, depth, depth + table.weight - 1)
        first, last = header + low // 6, header + (high - 1) // 6
        if (hole := tables.get(key := (table, nodes, depth, line[first], line[last]))) is None:
            texts = [encode(prefix + text + suffix)[first : last + 1] for text in table.texts]
            hole = tables.keep(
                key, Table(texts, table.weight), len(texts) * (1 + len(texts[0]) // 64)
            )
        yield Block(line[:first], hole, start, stop, line[last + 1 :])
