"""Blocks: stretches of a family whose texts differ in one branch only."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from treespecies.families.species import Run, Species, tabulated_runs

# (prefix, species, weight, start, stop, suffix): the hole takes species.table(weight)[start:stop].
Block = tuple[str, Species, int, int, int, str]

# Chunks of this many lines stay in the processor's cache, and clear of malloc's mmap threshold.
_CHUNK_LINES = 1500
_GATHERED_LINES = 200


def blocks(runs: Iterator[Run], count: int) -> Iterator[Block]:
    """Yield the first `count` texts of some runs."""
    if not count:
        return
    for prefix, species, weight, start, suffix in tabulated_runs(runs):
        stop = species.counts[weight]
        count -= stop - start
        if count <= 0:
            yield prefix, species, weight, start, stop + count, suffix
            return
        yield prefix, species, weight, start, stop, suffix


def line_chunks(source: Iterator[Block]) -> Iterator[str]:
    """Yield the texts of blocks as lines, many at a time."""

    # Copying a slice costs a third as much as joining it. So copies are reused, with new ends.
    @lru_cache(maxsize=128)
    def copy_of(species: Species, weight: int, start: int, stop: int) -> list[str]:
        return species.table(weight)[start:stop]

    gathered: list[str] = []
    lines = 0
    for prefix, species, weight, start, stop, suffix in source:
        table = species.table(weight)
        suffix += "\n"
        between = suffix + prefix
        if stop - start < _GATHERED_LINES:
            # Small blocks share one write.
            gathered += prefix, between.join(table[start:stop]), suffix
            lines += stop - start
            if lines >= _GATHERED_LINES:
                yield "".join(gathered)
                gathered, lines = [], 0
            continue
        if gathered:
            yield "".join(gathered)
            gathered, lines = [], 0
        while start < stop:
            end = min(start - start % _CHUNK_LINES + _CHUNK_LINES, stop)
            chunk = copy_of(species, weight, start, end)
            chunk[-1] = table[end - 1] + suffix
            chunk[0] = prefix + (table[start] if end - start > 1 else chunk[0])
            yield between.join(chunk)
            start = end
    yield "".join(gathered)
