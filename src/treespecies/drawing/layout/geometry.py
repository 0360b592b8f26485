"""Plane geometry on complex numbers."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from treespecies.drawing.picture import Stroke


def unit(vector: complex) -> complex:
    return vector / abs(vector)


def _turn(start: complex, end: complex, point: complex) -> float:
    return ((end - start).conjugate() * (point - start)).imag


def distance_to_segment(point: complex, start: complex, end: complex) -> float:
    along = ((point - start) / (end - start)).real if end != start else 0
    return abs(point - start - min(max(along, 0), 1) * (end - start))


def segments_cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    return _turn(a, b, c) * _turn(a, b, d) < -1e-6 and _turn(c, d, a) * _turn(c, d, b) < -1e-6


def _convex_hull(points: Sequence[complex]) -> list[complex]:
    """The corners, anticlockwise, by Andrew's monotone chain."""
    ordered = sorted(points, key=lambda point: (round(point.real, 6), point.imag))
    hull: list[complex] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for point in sweep:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], point) <= 1e-6:
                chain.pop()
            chain.append(point)
        hull += chain[:-1]
    return hull


def outline(points: Sequence[complex], margin: float) -> Stroke:
    """The smooth closed line at a margin around the convex hull of two or more points."""
    hull = _convex_hull(points)
    normals = [unit(corner - before) * -1j for before, corner in zip([hull[-1], *hull], hull)]
    steps: list[tuple[complex, ...]] = []
    for corner, normal, onward in zip(hull, normals, [*normals[1:], normals[0]]):
        steps.append((corner + margin * normal,))
        angle = abs(cmath.phase(onward / normal)) / 3
        handle = 1 + 4j / 3 * math.tan(angle / 4)
        for _ in range(3):
            start, normal = normal, normal * cmath.rect(1, angle)
            curve = start * handle, normal * handle.conjugate(), normal
            steps.append(tuple(corner + margin * point for point in curve))
    return Stroke([*steps, steps[0]])
