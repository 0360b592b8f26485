"""Blocks: stretches of a family whose texts differ in one branch only."""

from __future__ import annotations

from collections.abc import Iterator

from treespecies.families.species import Run, Species, tabulated_runs

# (prefix, species, weight, start, stop, suffix): the hole takes species.table(weight)[start:stop].
Block = tuple[str, Species, int, int, int, str]

# Chunks of this many lines stay in the processor's cache, and clear of malloc's mmap threshold.
_CHUNK_LINES = 1500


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
    for prefix, species, weight, start, stop, suffix in source:
        table = species.table(weight)
        suffix += "\n"
        between = suffix + prefix
        for first in range(start, stop, _CHUNK_LINES):
            lines = table[first : min(first + _CHUNK_LINES, stop)]
            lines[0] = prefix + lines[0]
            lines[-1] += suffix
            yield between.join(lines)
