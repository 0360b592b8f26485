"""Positions for the nodes of a rooted tree: in layers, in the manner of Reingold and Tilford."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from treespecies.drawing.layout.unrooted import EDGE
from treespecies.drawing.picture import Disc
from treespecies.structures.canonical.skeleton import Skeleton

# A larger tree stands closer, and if it has no order keeps its heavy branches in the middle.
_MOST_SMALL_NODES = 40


class Layers(NamedTuple):
    positions: list[complex]
    bands: list[float] | None
    """The half height of each node's layer, if straight edges would graze other nodes."""


def _offsets(
    children: list[list[int]], reaches: Sequence[float], gap: float, boxed: bool
) -> list[float]:
    """How far each node stands to the right of its parent.

    Branches move together until their outlines are a gap apart, or if `boxed` their bounding boxes.
    """
    offsets = [0.0] * len(reaches)
    outlines: dict[int, list[tuple[float, float]]] = {}
    for node in reversed(range(len(reaches))):
        merged: list[tuple[float, float]] = []
        for child in children[node]:
            levels = outlines.pop(child)
            shift = max((old[1] - new[0] + gap for old, new in zip(merged, levels)), default=0)
            offsets[child] = shift
            levels = [(left + shift, right + shift) for left, right in levels]
            shared = [(old[0], new[1]) for old, new in zip(merged, levels)]
            merged = shared + merged[len(shared) :] + levels[len(shared) :]
        middle = offsets[children[node][-1]] / 2 if children[node] else 0
        for child in children[node]:
            offsets[child] -= middle
        levels = [(-reaches[node], reaches[node]), *((a - middle, b - middle) for a, b in merged)]
        outlines[node] = [(min(levels)[0], max(b for _, b in levels))] if boxed else levels
    return offsets


def boxed_layers(skeleton: Skeleton, radius: float, gap: float) -> list[complex]:
    """Hang a tree from node 0, with no branch reaching under another."""
    depths = skeleton.depths()
    offsets = _offsets(skeleton.children(), [radius] * len(depths), gap, True)
    # An edge must be steep enough to clear the discs beside its two ends.
    slope = math.tan(math.asin(max(0.5, (radius + 2) / (radius + gap + 2))))
    drops = [2 * radius + gap] * (max(depths) + 1)
    for depth, offset in zip(depths, offsets):
        drops[depth] = max(drops[depth], slope * offset)
    positions = [0j]
    for node, parent in enumerate(skeleton.parents[1:], 1):
        positions.append(positions[parent] + complex(offsets[node], -drops[depths[node]]))
    return positions


def even_layers(skeleton: Skeleton, shapes: Sequence[Disc], ordered: bool) -> Layers:
    """Hang a tree from node 0, with one distance between layers unless a node is too tall.

    If it is `ordered`, siblings stand from left to right in ascending order.
    """
    depths, is_small = skeleton.depths(), len(shapes) <= _MOST_SMALL_NODES
    children = skeleton.children()
    if not is_small and not ordered:
        children = _balanced(children, depths)
    gap = EDGE if is_small else 9
    offsets = _offsets(children, [shape.half.real for shape in shapes], gap, False)
    across = [0.0]
    for node, parent in enumerate(skeleton.parents[1:], 1):
        across.append(across[parent] + offsets[node])
    layers: list[list[int]] = [[] for _ in range(max(depths) + 1)]
    for node in sorted(range(len(shapes)), key=across.__getitem__):
        layers[depths[node]].append(node)
    bands = [max(shapes[node].radius for node in layer) for layer in layers]
    least = [upper + lower + gap for upper, lower in pairwise(bands)]
    usual, width = min(max(least, default=0), 40), max(across) - min(across)

    # A straight edge must leave the band of a layer before it reaches the next node there.
    steep = 0.0
    for layer, band in zip(layers, bands):
        for pair in pairwise(layer):
            for (node, other), side in ((pair, 1), (pair[::-1], -1)):
                run = max([-side * offsets[node], *(side * offsets[c] for c in children[node])])
                room = abs(across[other] - across[node]) - shapes[other].half.real
                steep = max(steep, run * (band + 1.5) / room)
    # The page is not to be much taller than it is wide, only for the sake of a few long edges.
    tallest = max(usual * (1.5 if is_small else 1.1), 0.8 * width / max(len(least), 1))
    is_straight = steep <= tallest * (2 if is_small else 1.4)
    drop = max(usual, min(0.45 * max(offsets), tallest), steep if is_straight else 0)
    heights = [0.0, *accumulate(max(drop, needed) for needed in least)]
    widening = 1 if is_small else min(2.5, max(1, 0.65 * heights[-1] / (width + 1)))
    positions = [complex(widening * x, -heights[depth]) for x, depth in zip(across, depths)]
    return Layers(positions, None if is_straight else [bands[depth] for depth in depths])


def _balanced(children: list[list[int]], depths: list[int]) -> list[list[int]]:
    """Put the largest branch in the middle, and lean left and right by turns."""
    return [
        (below[1::2][::-1] + below[::2])[:: 1 if depth % 2 else -1]
        for below, depth in zip(children, depths)
    ]
