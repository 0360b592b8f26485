"""Positions for the nodes of a tree, without crossings or overlaps."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import combinations, pairwise, product

from treespecies.drawing.geometry import distance_to_segment, segments_cross, unit
from treespecies.structures.skeleton import Skeleton

# The visible length of an edge.
EDGE = 13.0
_CLEARANCE = 5.0
# The search for a free layout is quadratic, and rarely succeeds on larger trees.
_MOST_FREE_NODES = 80


def layered(
    skeleton: Skeleton, radii: Sequence[float], gap: float = EDGE, *, boxed: bool = False
) -> list[complex]:
    """Hang a tree from node 0, in the manner of Reingold and Tilford.

    Branches move together until their outlines are a gap apart, or if `boxed` their bounding boxes.
    """
    children, depths = skeleton.children(), skeleton.depths()
    offsets = [0.0] * len(radii)
    outlines: dict[int, list[tuple[float, float]]] = {}
    for node in reversed(range(len(radii))):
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
        levels = [(-radii[node], radii[node]), *((a - middle, b - middle) for a, b in merged)]
        outlines[node] = [(min(levels)[0], max(b for _, b in levels))] if boxed else levels

    drops = [0.0] * (max(depths) + 1)
    widest = drops.copy()
    for depth, radius in zip(depths, radii):
        widest[depth] = max(widest[depth], radius)
    for node, below in enumerate(children):
        if below:
            depth = depths[node] + 1
            # An edge must be steep enough to clear the discs beside its two ends.
            radius = max(widest[depth - 1], widest[depth])
            sine = max(0.5, (radius + 2) / (radius + gap + 2))
            slant = offsets[below[-1]] * math.tan(math.asin(sine))
            drops[depth] = max(drops[depth], widest[depth - 1] + widest[depth] + gap, slant)
    positions = [0j]
    for node, parent in enumerate(skeleton.parents[1:], 1):
        positions.append(positions[parent] + complex(offsets[node], -drops[depths[node]]))
    return positions


def free(skeleton: Skeleton, radii: Sequence[float]) -> list[complex]:
    """Spread a tree with edges of one length, at angles as even as its branches allow."""
    if len(radii) <= _MOST_FREE_NODES or max(skeleton.parents) == 0:
        for stretch, crowding in product((1, 1.5, 2.2), (0, 0.2, 0.4, 0.6, 0.8, 1)):
            positions = _spread(skeleton, radii, stretch, crowding)
            if max(skeleton.parents) <= 0 or _is_clear(skeleton.parents, radii, positions):
                return _flattest(skeleton.parents, positions)
    return layered(skeleton, radii)


def _spread(
    skeleton: Skeleton, radii: Sequence[float], stretch: float, crowding: float
) -> list[complex]:
    """At crowding 0 the edges of a node are evenly spaced; at 1 every leaf has the same angle."""
    children = skeleton.children()
    leaves = skeleton.branch_totals([int(not below) for below in children])
    positions, headings = [0j] * len(radii), [0.0] * len(radii)
    for node, below in enumerate(children):
        if not below:
            continue
        # The largest branch goes straight on, and at the root the two largest face away.
        fan = below[1::2][::-1] + below[::2] if node else below[::2] + below[1::2]
        even = 2 * math.pi / (len(fan) + bool(node))
        angles = [even + crowding * (2 * math.pi * leaves[c] / leaves[0] - even) for c in fan]
        lengths = [radii[node] + radii[child] + EDGE * stretch for child in fan]
        least = max(
            (
                (radii[a] + radii[b] + _CLEARANCE + 1)
                / (2 * math.sin(min(one + other, math.pi) / 4))
                for (a, one), (b, other) in pairwise([*zip(fan, angles), (fan[0], angles[0])])
                if len(fan) > 2
            ),
            default=0,
        )
        heading = headings[node] - sum(angles) / 2
        for child, angle, length in zip(fan, angles, lengths):
            headings[child], heading = heading + angle / 2, heading + angle
            positions[child] = positions[node] + cmath.rect(max(length, least), headings[child])
    return positions


def _is_clear(parents: list[int], radii: Sequence[float], at: list[complex]) -> bool:
    nodes = range(len(radii))
    if any(
        abs(at[a] - at[b]) < radii[a] + radii[b] + _CLEARANCE for a, b in combinations(nodes, 2)
    ):
        return False
    return not any(
        distance_to_segment(at[node], at[end], at[parents[end]]) < radii[node] + _CLEARANCE
        or (node > 0 and segments_cross(at[node], at[parents[node]], at[end], at[parents[end]]))
        for node, end in product(nodes, nodes[1:])
        if node not in (end, parents[end])
    )


def _flattest(parents: list[int], positions: list[complex]) -> list[complex]:
    """Turn a drawing so that an edge is level and the whole is as low as can be."""

    def height(points: list[complex]) -> float:
        return round(max(p.imag for p in points) - min(p.imag for p in points), 3)

    ends = range(1, min(len(parents), _MOST_FREE_NODES))
    turns = [unit(positions[end] - positions[parents[end]]) for end in ends] or [1]
    return min(([point / turn for point in positions] for turn in turns), key=height)
