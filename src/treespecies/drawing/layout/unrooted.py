"""Positions for the nodes of an unrooted tree, without crossings or overlaps."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import combinations, pairwise, product

from treespecies.drawing.layout.geometry import distance_to_segment, segments_cross, unit
from treespecies.drawing.picture import Disc
from treespecies.structures.canonical.skeleton import Skeleton

# The visible length of an edge.
EDGE = 13.0
_CLEARANCE = 5.0
# The search for a regular layout is quadratic, and leaves larger trees with narrow angles.
_MOST_REGULAR_NODES = 60
_LONGEST = 540


def spread_out(skeleton: Skeleton, shapes: Sequence[Disc], ordered: bool) -> list[complex]:
    """Spread out a tree whose nodes have these shapes.

    If it is `ordered`, the neighbours of each node stand counter-clockwise in ascending order.
    """
    # Among wide names, the tree is laid out narrow and then stretched.
    aspect = sum(shape.half.real for shape in shapes) / sum(shape.radius for shape in shapes)
    widening = min(aspect, 3) ** 0.7
    radii = [
        math.hypot(shape.half.real / widening, shape.radius) if shape.stretch else shape.radius
        for shape in shapes
    ]
    positions = _regular(skeleton, _fans(skeleton, ordered), radii)
    if positions is None:
        from treespecies.drawing.layout.unfolding import unfolded

        positions = unfolded(skeleton.parents, radii, ordered)
    return [complex(widening * point.real, point.imag) for point in positions]


def _fans(skeleton: Skeleton, ordered: bool) -> list[list[int]]:
    """The children of each node, as they are to stand counter-clockwise."""
    children = skeleton.children()
    if ordered:
        return children
    # The largest branch goes straight on, and at the root the two largest face away.
    at_root = children[0][::2] + children[0][1::2]
    return [at_root, *(below[1::2][::-1] + below[::2] for below in children[1:])]


def _regular(
    skeleton: Skeleton, fans: list[list[int]], radii: Sequence[float]
) -> list[complex] | None:
    """Edges of one length, at angles as even as the branches allow, if that fits on a page."""
    if max(skeleton.parents) <= 0:
        return _flattest(skeleton.parents, _spread(skeleton, fans, radii, 1, 0))
    if len(radii) > _MOST_REGULAR_NODES:
        return None
    for stretch, crowding in product((1, 1.5), (0, 0.2, 0.4, 0.6, 0.8)):
        positions = _spread(skeleton, fans, radii, stretch, crowding)
        if _is_clear(skeleton.parents, radii, positions):
            positions = _flattest(skeleton.parents, positions)
            across = [point.real for point in positions]
            return positions if len(radii) <= 12 or max(across) - min(across) < _LONGEST else None
    return None


def _spread(
    skeleton: Skeleton,
    fans: list[list[int]],
    radii: Sequence[float],
    stretch: float,
    crowding: float,
) -> list[complex]:
    """At crowding 0 the edges of a node are evenly spaced; at 1 every leaf has the same angle."""
    leaves = skeleton.branch_totals([int(not fan) for fan in fans])
    positions, headings = [0j] * len(radii), [0.0] * len(radii)
    for node, fan in enumerate(fans):
        if not fan:
            continue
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
    longest = max(abs(at[end] - at[parents[end]]) for end in nodes[1:])
    return not any(
        distance_to_segment(at[node], at[end], at[parents[end]]) < radii[node] + _CLEARANCE
        or (node > 0 and segments_cross(at[node], at[parents[node]], at[end], at[parents[end]]))
        for node, end in product(nodes, nodes[1:])
        if abs(at[node] - at[end]) < 2 * longest + _CLEARANCE and node not in (end, parents[end])
    )


def _flattest(parents: list[int], positions: list[complex]) -> list[complex]:
    """Turn a drawing so that an edge is level and the whole is as low as can be."""

    def height(points: list[complex]) -> float:
        return round(max(p.imag for p in points) - min(p.imag for p in points), 3)

    ends = range(1, min(len(parents), _MOST_REGULAR_NODES))
    turns = [unit(positions[end] - positions[parents[end]]) for end in ends] or [1]
    return min(([point / turn for point in positions] for turn in turns), key=height)
