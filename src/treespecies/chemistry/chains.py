"""SMILES along a longest chain, for molecules whose colours are bare elements, or missing.

The text starts at the first of the deepest nodes, or at a root. At each atom the highest branch
comes last, so the chain is never in parentheses.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from treespecies.chemistry.atoms import atom_of, atom_text
from treespecies.memo import Memo
from treespecies.order.blocks import Block, Table, start_of_sibling
from treespecies.structures.canonical.skeleton import Skeleton

# A *stub* is a leaf that stands for a branch, and is written as one of these.
_STUB, _SIBLING = "\0", "\1"
_KEPT_TEXTS, _KEPT_FRAMES = 300_000, 4096
_NO_STUBS: Mapping[int, tuple[str, int]] = {}


def _walk(
    skeleton: Skeleton,
    start: int,
    has_parent: bool,
    stubs: Mapping[int, tuple[str, int]] = _NO_STUBS,
) -> tuple[str, list[int]]:
    """The text from a node on, and the height of the branch at each node as seen from there.

    `stubs` gives the sign and the height of each stub.
    """
    _, parents, colors = skeleton
    neighbors = skeleton.children()
    for node, parent in enumerate(parents[1:], 1):
        neighbors[node].append(parent)
    order, above = [start], [-1] * len(parents)
    for node in order:
        for neighbor in neighbors[node]:
            if neighbor != above[node]:
                above[neighbor] = node
                order.append(neighbor)
    heights = [0] * len(parents)
    for node, (_, height) in stubs.items():
        heights[node] = height
    for node in reversed(order[1:]):
        heights[above[node]] = max(heights[above[node]], heights[node] + 1)
    pieces: list[str] = []
    pending: list[int | str] = [start]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        bonds = len(neighbors[item]) + (has_parent and item == start)
        pieces.append(
            stubs[item][0] if item in stubs else _atom(colors[item] if colors else "C", bonds)
        )
        branches = [node for node in neighbors[item] if node != above[item]]
        branches.sort(key=heights.__getitem__, reverse=True)
        pending += branches[:1]
        for branch in branches[1:]:
            pending += ")", branch, "("
    return "".join(pieces), heights


@lru_cache(maxsize=1024)
def _atom(color: str, neighbors: int) -> str:
    return atom_text(atom_of(color), neighbors)


def _deepest(skeleton: Skeleton) -> int:
    depths = skeleton.depths()
    return depths.index(max(depths))


def chain_text(text: str, is_rooted: bool) -> str:
    """The SMILES of a canonical tree, without the wildcard of a root."""
    skeleton = Skeleton.of(text)
    return _walk(skeleton, 0 if is_rooted else _deepest(skeleton), is_rooted)[0]


class _Frame(NamedTuple):
    """A context with stubs for the hole and for its sibling, of which the height is known."""

    middle: str
    """Its text from the hole on, for a hole that is so high that the chain starts there."""
    above: int
    """Its height as seen from the hole."""
    around: list[tuple[str, str, int]]
    """For each lower height of the hole: the texts before and after it, and the height of the
    context as seen from the sibling."""
    starts_in_sibling: bool


def _frame(context: str, depth: int, sibling_height: int | None, is_rooted: bool) -> _Frame:
    """The hole is the last branch, so its number is its depth, and it wins a tie for the start."""
    skeleton, hole, sibling = Skeleton.of(context), depth, depth + 1
    depths, stubs = skeleton.depths(), {}
    if sibling_height is not None:
        depths[sibling] += sibling_height
        stubs[sibling] = _SIBLING, sibling_height
    first = 0 if is_rooted else depths.index(max(depths))
    middle, heights = _walk(skeleton, hole, False, stubs | {hole: (_STUB, 0)})
    around = []
    # Once the hole is higher than all else, a further rise moves nothing.
    for height in range(max(depths) - depth + 2 * is_rooted):
        text, seen = _walk(skeleton, first, is_rooted, stubs | {hole: (_STUB, height)})
        before, _, after = text.partition(_STUB)
        around.append(("*" * is_rooted + before, after, seen[hole - 1]))
    return _Frame(middle[1:], heights[hole - 1], around, first in stubs)


class _Lines(NamedTuple):
    """Each line is three pieces. The first few pieces are those of the present context: its middle,
    and then its texts before and after a hole of each height.
    """

    pieces: list[str]
    picks: list[int]


class ChainLines:
    """The same texts for whole blocks, from frames, which many blocks share.

    The branch in which the chain starts has all the rest written within it, as one branch. Any
    other is written downwards, whatever stands above it.
    """

    def __init__(self, is_rooted: bool) -> None:
        self._is_rooted = is_rooted
        self._lines: Memo[tuple[Table, int, int], _Lines] = Memo(_KEPT_TEXTS)
        self._frame = lru_cache(_KEPT_FRAMES)(_frame)
        self._downwards = lru_cache(_KEPT_TEXTS)(_downwards)
        self._upwards = lru_cache(_KEPT_TEXTS)(_upwards)

    def __call__(self, block: Block) -> str:
        """The lines of a block, with their ends."""
        prefix, table, start, stop, suffix = block
        stem = prefix[: start_of_sibling(prefix)]
        sibling, leaf = prefix[len(stem) : -1], suffix.rstrip(";").rpartition(")")[2]
        height, written = self._downwards(sibling) if sibling else (None, "")
        # The label of a stub is never written, so any will do.
        context = f"{stem}{leaf},{leaf}{suffix}" if sibling else f"{stem}{leaf}{suffix}"
        frame = self._frame(context, suffix.count(")"), height, self._is_rooted)
        # The chain starts in a hole of this height or more. With a root it never does, since no
        # branch is as high as its weight.
        least_to_start = table.weight if self._is_rooted else len(frame.around)
        pieces, picks = self._lines_of(table, least_to_start, frame.above)
        pieces[0] = frame.middle.replace(_SIBLING, written)
        for hole_height in range(min(least_to_start, table.weight)):
            before, after, above = frame.around[min(hole_height, len(frame.around) - 1)]
            if frame.starts_in_sibling:
                # The frame starts with the stub. The sibling's own text goes around the rest.
                opening, closing = self._upwards(sibling, min(above, height or 0))
                before, after = opening + before[1:], after + closing
            pieces[2 * hole_height + 1] = before.replace(_SIBLING, written)
            pieces[2 * hole_height + 2] = after.replace(_SIBLING, written) + "\n"
        # Each line has three picks.
        return "".join(itemgetter(*picks[3 * start : 3 * stop])(pieces))

    def _lines_of(self, table: Table, least_to_start: int, above: int) -> _Lines:
        """The lines of a table, in a context of the height `above`."""
        key = table, least_to_start, 0 if self._is_rooted else min(above, table.weight)
        if (lines := self._lines.get(key)) is not None:
            return lines
        pieces, picks = [""] * (2 * table.weight + 1), list[int]()
        for text in table.texts:
            height, downwards = self._downwards(text)
            if height < least_to_start:
                picks += 2 * height + 1, len(pieces), 2 * height + 2
                pieces.append(downwards)
            else:
                # A context as high as the branch comes last at every atom, as any higher does.
                picks += len(pieces), 0, len(pieces) + 1
                before, after = self._upwards(text, min(above, height))
                pieces += before, after + "\n"
        return self._lines.keep(key, _Lines(pieces, picks), len(table.texts))


def _downwards(text: str) -> tuple[int, str]:
    written, heights = _walk(Skeleton.of(text), 0, True)
    return heights[0], written


def _upwards(text: str, above: int) -> tuple[str, str]:
    skeleton = Skeleton.of(f"({text}){text.rpartition(')')[2]}")
    before, _, after = _walk(skeleton, _deepest(skeleton), False, {0: (_STUB, above)})[0].partition(
        _STUB
    )
    return before, after
