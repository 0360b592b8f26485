"""SMILES along a longest chain, for molecules whose colours are bare elements, or missing.

The text starts at the first of the deepest nodes, or at a root. At each atom the highest branch
comes last, so the chain is never in parentheses.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from treespecies.chemistry.atoms import atom_of, atom_text
from treespecies.memo import Memo
from treespecies.order.blocks import Block, Table
from treespecies.structures.canonical.skeleton import Skeleton

_STUB = "\0"
_KEPT_TEXTS = 500_000


class _Stub(NamedTuple):
    """A leaf that stands for a branch of some height, and is written as `_STUB`."""

    node: int
    height: int


def _walk(
    skeleton: Skeleton, start: int, has_parent: bool, stub: _Stub | None = None
) -> tuple[str, list[int]]:
    """The text from a node on, and the height of the branch at each node as seen from there."""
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
    heights, stub_node = [0] * len(parents), -1
    if stub:
        stub_node, heights[stub.node] = stub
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
        pieces.append(_STUB if item == stub_node else _atom(colors[item] if colors else "C", bonds))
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


class ChainLines:
    """The same texts for whole blocks, of which the context is walked once for each height.

    If the chain starts in the context, the hole is written downwards, between two texts of the
    context. If it starts in the hole, the context is written as one branch within the hole.
    """

    def __init__(self, is_rooted: bool) -> None:
        self._is_rooted = is_rooted
        self._rows: Memo[tuple[Table, int, int], list[tuple[int, str, str]]] = Memo(_KEPT_TEXTS)
        self._downwards: Callable[[str], tuple[int, str]] = lru_cache(_KEPT_TEXTS)(_downwards)
        self._upwards: Callable[[str, int], tuple[str, str]] = lru_cache(_KEPT_TEXTS)(_upwards)

    def __call__(self, block: Block) -> list[str]:
        prefix, table, start, stop, suffix = block
        context = Skeleton.of(f"{prefix}{table.texts[0].rpartition(')')[2]}{suffix}")
        # The hole is the last branch, so its number is its depth, and it wins a tie for the start.
        hole, first = suffix.count(")"), 0 if self._is_rooted else _deepest(context)
        least_to_start = table.weight if self._is_rooted else context.depths()[first] - hole
        text, heights = _walk(context, hole, False, _Stub(hole, 0))
        rows = self._rows_of(table, least_to_start, heights[hole - 1])[start:stop]
        left, right = [""] * table.weight, [""] * table.weight
        middle = [""] * least_to_start + [text[1:]] * table.weight
        for height in range(min(least_to_start, table.weight)):
            text, _ = _walk(context, first, self._is_rooted, _Stub(hole, height))
            left[height], _, right[height] = ("*" * self._is_rooted + text).partition(_STUB)
        return [f"{left[h]}{before}{middle[h]}{after}{right[h]}" for h, before, after in rows]

    def _rows_of(self, table: Table, least_to_start: int, above: int) -> list[tuple[int, str, str]]:
        """The height of each branch, and its text before and after a context of some height."""
        key = table, least_to_start, 0 if self._is_rooted else min(above, table.weight)
        if (rows := self._rows.get(key)) is None:
            rows = []
            for text in table.texts:
                height, downwards = self._downwards(text)
                # A context as high as the branch comes last at every atom, as any higher does.
                is_start = height >= least_to_start
                around = self._upwards(text, min(above, height)) if is_start else (downwards, "")
                rows.append((height, *around))
            self._rows.keep(key, rows, len(rows))
        return rows


def _downwards(text: str) -> tuple[int, str]:
    written, heights = _walk(Skeleton.of(text), 0, True)
    return heights[0], written


def _upwards(text: str, above: int) -> tuple[str, str]:
    skeleton = Skeleton.of(f"({text}){text.rpartition(')')[2]}")
    before, _, after = _walk(skeleton, _deepest(skeleton), False, _Stub(0, above))[0].partition(
        _STUB
    )
    return before, after
