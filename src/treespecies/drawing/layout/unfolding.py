"""Lay out a large unrooted tree, from coarse to fine.

The tree is folded up in stages. One stage draws light leaves into their parents, and the next
takes out light nodes of degree 2. The nodes that stay swell by the area of those that went. Then
the stages are undone, and the drawing relaxes after each. A node that comes back on an edge, or as
a short enough leaf, makes no crossing.

Nor does relaxing change the cycle of edges around a node, since a node would have to pass through
an edge. So a plane tree keeps its order if each leaf comes back between the right two edges.
"""

from __future__ import annotations

import cmath
import heapq
import math
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from treespecies.drawing.layout.clearance import Array, Contacts, scale_to_clear
from treespecies.drawing.layout.relaxation import ELBOW_ROOM, needs, relaxed

_LEAST_GAP = 3.0
# From stage to stage, the area that counts as light grows by a factor, the pace.
_PACE = 2
# An order can wedge many leaves between two edges, so that the drawing must be enlarged to clear
# them. Whether it does depends on the stages, so several paces are tried.
_ORDERED_PACES = 3, 4, 2, 6
_ACCEPTED_SCALE = 2


class _Stage(NamedTuple):
    """A tree with every parent before its children, and the nodes that the next stage keeps."""

    parents: Array
    areas: Array
    kept: Array


def unfolded(parents: Sequence[int], radii: Sequence[float], ordered: bool) -> list[complex]:
    """Positions that fill a page evenly, with a gap around every node.

    A tree that is `ordered` must be numbered depth first, so that every stage has its order.
    """
    areas = needs(np.array(parents), np.array(radii))[1]
    attempts = []
    for pace in _ORDERED_PACES if ordered else [_PACE]:
        positions = _undone(_folded(np.array(parents), areas, pace, ordered), radii, ordered)
        scale = scale_to_clear(positions, parents, radii, _LEAST_GAP)
        attempts.append((scale, positions))
        if scale <= _ACCEPTED_SCALE:
            break
    scale, positions = min(attempts, key=itemgetter(0))
    return [scale * point for point in positions]


def _undone(stages: list[_Stage], radii: Sequence[float], ordered: bool) -> list[complex]:
    """Undo the stages from the last to the first. The result may leave too little of a gap."""
    # Positions are kept as on a page of unit area.
    at = np.zeros(1, complex)
    for stage in reversed(stages):
        if stage is stages[0]:
            sizes, rounds = np.array(radii), min(140, 50 + len(radii) // 2)
        else:
            typical = np.median(stage.areas) / (ELBOW_ROOM + 5) ** 2
            sizes = ((np.sqrt(stage.areas / typical) - ELBOW_ROOM) / 2).clip(1)
            rounds = min(35, 5 + len(sizes))
        lengths, areas = needs(stage.parents, sizes)
        side = math.sqrt(areas.sum())
        at = _refined(stage, side * at, lengths, ordered)
        at = relaxed(at, stage.parents, sizes, rounds) / side
    positions: list[complex] = (side * at).tolist()
    return positions


def _folded(parents: Array, areas: Array, pace: float, ordered: bool) -> list[_Stage]:
    stages: list[_Stage] = []
    light = 1.2 * np.median(areas)
    while len(parents) > 1:
        for children in (0, 1):
            goes = (np.bincount(parents[1:], minlength=len(parents)) == children) & (areas <= light)
            goes[0] = False
            for node in np.flatnonzero(goes):
                goes[node] = not goes[parents[node]]
            if ordered and not children:
                _spare_every_other(goes, parents)
            if not goes.any():
                continue
            stages.append(_Stage(parents, areas, ~goes))
            # A node of degree 2 leaves half its area to its child.
            above = parents.clip(0)
            shares = np.where(goes, areas / (1 + children), 0)
            areas = (areas + shares[above] + np.bincount(above, shares, len(areas)))[~goes]
            number = np.cumsum(~goes) - 1
            parents = number[np.where(goes[above], above[above], above)][~goes]
            parents[0] = -1
        light *= pace
    return stages


def _spare_every_other(goes: Array, parents: Array) -> None:
    """Keep every other leaf of a run, to hold its angle open, unless all its siblings go too."""
    keeps_a_child = np.bincount(parents[1:], ~goes[1:], len(parents)) > 0
    previous_goes: dict[int, bool] = {}
    for node, parent in enumerate(parents[1:], 1):
        if keeps_a_child[parent] and previous_goes.get(parent):
            goes[node] = False
        previous_goes[parent] = goes[node]


def _refined(stage: _Stage, coarse: Array, lengths: Array, ordered: bool) -> Array:
    """Bring back the nodes that a stage took out."""
    parents, _, kept = stage
    at = np.zeros(len(parents), complex)
    at[kept] = coarse
    lower = np.flatnonzero(kept)[1:]
    if len(below := lower[~kept[parents[lower]]]):
        middle = parents[below]
        share = lengths[below] / (lengths[below] + lengths[middle])
        # The slight kink lets a straight chain buckle.
        kink = 1e-4j * np.sin(middle)
        at[middle] = at[below] + (share + kink) * (at[parents[middle]] - at[below])
        return at
    # For each node, the direction to each neighbour that is already there.
    headings: dict[int, dict[int, float]] = {}
    for child, parent in zip(lower, parents[lower]):
        headings.setdefault(parent, {})[child] = cmath.phase(at[child] - at[parent])
        headings.setdefault(child, {})[parent] = cmath.phase(at[parent] - at[child])
    leaves: dict[int, list[int]] = {}
    for leaf in np.flatnonzero(~kept).tolist():
        leaves.setdefault(parents[leaf], []).append(leaf)
    for node, new in leaves.items():
        reach = np.minimum(lengths[new], 0.49 * _room(at, node, lower, parents[lower]))
        if node not in headings:
            directions = 0.3 + 2 * np.pi * np.arange(len(new)) / len(new)
        elif ordered:
            directions = _headings_in_order(headings[node], new)
        else:
            directions = _free_headings(list(headings[node].values()), len(new))
        at[new] = at[node] + reach * np.exp(1j * directions)
    return at


def _room(at: Array, node: int, lower: Array, upper: Array) -> float:
    """The distance from a node to the nearest other node, or edge that is not its own."""
    # Its own edges count as their far ends.
    start, end = np.where(lower == node, upper, lower), np.where(upper == node, lower, upper)
    return float(abs(Contacts(node, start, end, 0).offsets(at)[0]).min(initial=math.inf))


def _headings_in_order(taken: dict[int, float], leaves: list[int]) -> Array:
    """Directions for new leaves, so that all neighbours go counter-clockwise in ascending order."""
    cycle = sorted([*taken, *leaves])
    old = [place for place, neighbour in enumerate(cycle) if neighbour in taken]
    new = np.array([place for place, neighbour in enumerate(cycle) if neighbour not in taken])
    # Go once round from the first old edge, and space the new ones evenly between the old.
    first = taken[cycle[old[0]]]
    turns = [(taken[cycle[place]] - first) % math.tau for place in old]
    new[new < old[0]] += len(cycle)
    return first + np.interp(new, [*old, old[0] + len(cycle)], [*turns, math.tau])


def _free_headings(taken: list[float], count: int) -> Array:
    """Directions for new edges, which divide the widest angles between the old ones."""
    taken = sorted(taken)
    angles = [(b - a, a) for a, b in pairwise([*taken, taken[0] + 2 * math.pi])]
    queue = [(-angle / 2, 1, angle, start) for angle, start in angles]
    heapq.heapify(queue)
    for _ in range(count):
        _, parts, angle, start = queue[0]
        heapq.heapreplace(queue, (-angle / (parts + 2), parts + 1, angle, start))
    return np.array(
        [a + angle * k / parts for _, parts, angle, a in queue for k in range(1, parts)]
    )
