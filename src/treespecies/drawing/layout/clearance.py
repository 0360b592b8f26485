"""How near the nodes of a laid-out tree come to its edges and to each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.spatial import cKDTree

Array: TypeAlias = Any

# Edges are searched for in pieces of at most this length.
_PIECE = 24.0


class Contacts(NamedTuple):
    """Pairs of a node and a segment: an edge, or another node as a segment of no length."""

    node: Array
    start: Array
    end: Array
    radius: Array
    """The distance at which the two touch."""

    def offsets(self, at: Array) -> tuple[Array, Array]:
        """The vector to each node from the nearest point of its segment, and how far along it."""
        start = at[self.start]
        line, offset = at[self.end] - start, at[self.node] - start
        along = (offset * line.conj()).real / (line.real**2 + line.imag**2 + 1e-12)
        along = along.clip(0, 1)
        return offset - along * line, along

    def only(self, chosen: Array) -> Contacts:
        return Contacts(*(column[chosen] for column in self))


def _index(points: Array) -> Any:
    return cKDTree(np.column_stack([points.real, points.imag]), balanced_tree=False)


def contacts(at: Array, parents: Array, radii: Array, reach: float) -> Contacts:
    """Every pair with a gap of at most `reach`."""
    count = len(at)
    lines = at[parents[1:]] - at[1:]
    pieces = (abs(lines) // _PIECE).astype(int) + 1
    edge = np.repeat(np.arange(count - 1), pieces)
    along = (np.arange(len(edge)) - (pieces.cumsum() - pieces)[edge] + 0.5) / pieces[edge]
    middles, centres = _index(at[edge + 1] + along * lines[edge]), _index(at)
    with_edges, with_nodes = [], []
    # Nodes of like radius search together, so that one large node does not widen every search.
    classes = np.log2(radii.clip(8)).astype(int)
    for group in (np.flatnonzero(classes == size) for size in np.unique(classes)):
        index, most = _index(at[group]), radii[group].max()
        near = index.sparse_distance_matrix(
            middles, most + reach + _PIECE / 2, output_type="ndarray"
        )
        with_edges.append(group[near["i"]] * count + edge[near["j"]] + 1)
        near = index.sparse_distance_matrix(centres, 2 * most + reach, output_type="ndarray")
        with_nodes.append(group[near["i"]] * count + near["j"])
    keys = np.sort(np.concatenate(with_edges))
    node, child = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
    one, other = np.divmod(np.concatenate(with_nodes), count)
    apart = (node != child) & (node != parents[child])
    once = (radii[one] > radii[other]) | ((radii[one] == radii[other]) & (one > other))
    node, child, one, other = node[apart], child[apart], one[once], other[once]
    found = Contacts(
        np.concatenate([node, one]),
        np.concatenate([child, other]),
        np.concatenate([parents[child], other]),
        np.concatenate([radii[node], radii[one] + radii[other]]),
    )
    return found.only(abs(found.offsets(at)[0]) <= found.radius + reach)


def scale_to_clear(
    positions: Sequence[complex], parents: Sequence[int], radii: Sequence[float], gap: float
) -> float:
    """The least factor, from 1, that leaves a gap around every node."""
    at = np.array(positions)
    near = contacts(at, np.array(parents), np.array(radii), gap)
    return float(((near.radius + gap) / (abs(near.offsets(at)[0]) + 1e-12)).max(initial=1))
