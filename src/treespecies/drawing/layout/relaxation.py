"""Forces that spread a drawing of a tree evenly over a page, and never make a crossing.

Edges are springs, nodes shun what is near, and all flows from the crowded parts of the page to
the empty ones. A step is cut short wherever a node would come through an edge.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import fft, ndimage

from treespecies.drawing.layout.clearance import Array, Contacts, contacts

_ASPECT = 1.4
_LONGEST_STEP = 4.0
_REACH = 13.0
# The side of the square that a node needs, less its diameter.
ELBOW_ROOM = 16.0


def needs(parents: Array, radii: Array) -> tuple[Array, Array]:
    """The length that the edge above each node would like, and the area for the two."""
    widths = 2 * radii + 5
    plain = radii + radii[parents] + _REACH
    # The children of a node must fit on a circle around it.
    fan = np.bincount(parents[1:], widths[1:], len(radii))[parents] / 5.5
    lengths = np.maximum(plain, fan)
    lengths[0] = plain[0]
    return lengths, (2 * radii + ELBOW_ROOM) ** 2 + (lengths - plain) * widths * 0.9


def relaxed(at: Array, parents: Array, radii: Array, rounds: int) -> Array:
    """Move the nodes of a drawing around the origin that has no crossings."""
    lengths, areas = needs(parents, radii)
    page, velocity = _Page(areas, 2.2 * lengths.max()), np.zeros_like(at)
    bends, spring = _bends(parents), 0.12 * (1 + np.bincount(parents[1:], minlength=len(at)))
    # The leaves of a large fan keep to their circle.
    afloat = (radii + radii[parents] + _REACH) / lengths
    at = at + page.size / 2
    for turn in range(rounds):
        left = 1 - turn / rounds
        near = contacts(at, parents, radii, _REACH)
        offsets, along = near.offsets(at)
        push, stiffness = _repulsion(len(at), near, offsets, along)
        force = push + _springs(at, parents, lengths[1:]) + _straightening(at, bends)
        force += page.flow(at, parents) * afloat * min(1, 0.3 + 3 * left)
        velocity = 0.8 * velocity + force / (stiffness + spring).clip(1)
        longest = _LONGEST_STEP * min(1, 0.1 + 5 * left)
        velocity = _safe(at, velocity * longest / abs(velocity).clip(longest), near, offsets)
        at = at + velocity
    return at - page.size / 2


def _gathered(count: int, nodes: Array, vectors: Array) -> Array:
    return np.bincount(nodes, vectors.real, count) + 1j * np.bincount(nodes, vectors.imag, count)


def _springs(at: Array, parents: Array, lengths: Array) -> Array:
    lines = at[parents[1:]] - at[1:]
    pull = 0.12 * lines / abs(lines) * (abs(lines) - lengths).clip(-20, 10)
    force = -_gathered(len(at), parents[1:], pull)
    force[1:] += pull
    return force


def _bends(parents: Array) -> Array:
    """The lower, middle and upper node of each two edges that follow each other in a chain."""
    children = np.bincount(parents[1:], minlength=len(parents))
    onward = np.flatnonzero((children > 0) | (children[parents] == 1))
    onward = onward[parents[onward] > 0]
    lower = onward[np.bincount(parents[onward], minlength=len(parents))[parents[onward]] == 1]
    bends = np.array([lower, parents[lower], parents[parents[lower]]])
    if children[0] == 2:
        one, other = np.flatnonzero(parents == 0)
        bends = np.column_stack([bends, [one, 0, other]])
    return bends


def _straightening(at: Array, bends: Array) -> Array:
    lower, middle, upper = at[bends]
    arms = lower - middle, upper - middle
    angle = np.angle(-arms[1] / arms[0])
    first, last = 25j * angle / arms[0].conj(), -25j * angle / arms[1].conj()
    return _gathered(len(at), bends.ravel(), np.concatenate([first, -first - last, last]))


def _repulsion(count: int, near: Contacts, offsets: Array, along: Array) -> tuple[Array, Array]:
    """The force on each node, and how fast it changes as the node moves."""
    distances = abs(offsets)
    depth = (1 - (distances - near.radius) / _REACH).clip(0, 1.1)
    push = offsets / distances * (0.6 * depth**2 + 6 * depth**5)
    slope = (1.2 * depth + 30 * depth**4) / _REACH
    nodes = np.concatenate([near.node, near.start, near.end])
    shares = np.concatenate([np.ones_like(along), along - 1, -along])
    stiffness = np.bincount(nodes, shares**2 * np.tile(slope, 3), count)
    return _gathered(count, nodes, shares * np.tile(push, 3)), stiffness


def _safe(at: Array, steps: Array, near: Contacts, offsets: Array) -> Array:
    """Shorten steps until each node stays on its side of a line between it and each segment."""
    distances = abs(offsets)
    normals, least = offsets.conj() / distances, np.minimum(0.9 * distances, 1 + 0.3 * distances)
    attempt, pairs = 0, near
    watched = np.arange(len(least))
    while len(watched):
        moved = at + steps
        gaps = [
            ((moved[pairs.node] - moved[end]) * normals[watched]).real
            for end in (pairs.start, pairs.end)
        ]
        unsafe = np.minimum(*gaps) < least[watched]
        slowed = np.zeros(len(at), bool)
        for nodes in pairs[:3]:
            slowed[nodes[unsafe]] = True
        slowed &= steps != 0
        steps = np.where(slowed, steps * (0.4 if attempt < 4 else 0), steps)
        watched = np.flatnonzero(slowed[near.node] | slowed[near.start] | slowed[near.end])
        attempt, pairs = attempt + 1, near.only(watched)
    return steps


class _Page:
    """A rectangle with room for the tree, and a grid on it that measures crowding."""

    def __init__(self, areas: Array, height: float) -> None:
        aspect = min(_ASPECT, max(1, areas.sum() / height**2))
        rows = min(60, max(3, round(math.sqrt(areas.sum() / aspect) / 24)))
        self.shape = round(rows * aspect), rows
        self.cell = math.sqrt(areas.sum() / math.prod(self.shape))
        self.size = complex(*self.shape) * self.cell
        self.loads = np.tile(areas, 2) / (2 * self.cell**2)
        across, up = (np.pi * np.arange(cells) / cells for cells in self.shape)
        waves = across[:, None] ** 2 + up**2
        waves[0, 0] = np.inf
        # Long waves would otherwise push far harder than the springs can hold.
        self.response = np.exp(-waves / 3) / (waves + 0.15 * np.sqrt(waves))

    def flow(self, at: Array, parents: Array) -> Array:
        """The force down the potential of the density, and back from beyond the margins."""
        points = np.concatenate([at, (at + at[parents.clip(0)]) / 2]) / self.cell
        x, y = (
            v.clip(0, cells - 1e-6).astype(int)
            for v, cells in zip((points.real, points.imag), self.shape)
        )
        density = np.bincount(x * self.shape[1] + y, self.loads, math.prod(self.shape))
        potential = fft.idctn(fft.dctn(density.reshape(self.shape)) * self.response)
        places = np.array([at.real, at.imag]) / self.cell - 0.5
        across, up = (
            ndimage.map_coordinates(slope, places, order=1, mode="nearest")
            for slope in np.gradient(potential)
        )
        inside = at.real.clip(8, self.size.real - 8) + 1j * at.imag.clip(8, self.size.imag - 8)
        return -0.7 * (across + 1j * up) + 0.1 * (inside - at)
