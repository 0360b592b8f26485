"""Pictures of theta(g): arrows, edge labels, a hollow root, and outlines of composite nodes."""

from __future__ import annotations

import cmath
import math
from itertools import pairwise

from treespecies.drawing.diagrams.arrangement import bracketed
from treespecies.drawing.diagrams.nodes import DOT
from treespecies.drawing.diagrams.trees import edge
from treespecies.drawing.layout.geometry import distance_to_segment, outline, segments_cross, unit
from treespecies.drawing.layout.layers import boxed_layers
from treespecies.drawing.picture import ARROW_LENGTH, BLACK, Disc, Label, Picture, Stroke
from treespecies.drawing.words import Words
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.weights.access import links_of, roots_of, tops_of
from treespecies.weights.elementary import ElementaryForest
from treespecies.weights.linear_forms import ElementaryGraph

_MARGIN = 17.0
_LABEL_SIZE = 10

_Line = tuple[complex, complex]
# The position of each node, and the bends of the edge above it.
_Placement = tuple[dict[int, complex], dict[int, list[complex]]]


def theta_picture(theta: ElementaryGraph, style: str) -> Picture:
    trees = [_tree_picture(theta, root, style) for root in theta.roots]
    return bracketed(trees) if isinstance(theta, ElementaryForest) else trees[0]


def _tree_picture(theta: ElementaryGraph, root: int, style: str) -> Picture:
    links = {node: link for node, link in links_of(theta).items() if roots_of(theta)[node] == root}
    is_star = len(links) > 3 and all(link.parent == root for link in links.values())
    at, bends = (_as_star if is_star else _in_layers)(theta, root, list(links))
    index = {node: place for place, node in enumerate(at)}
    picture = Picture([Disc(at[node], DOT, None if node == root else BLACK) for node in at])
    outlines = []
    for group in theta.composite_nodes:
        if group[0] in at and len(group) > 1:
            outlines.append(outline([at[node] for node in group], _MARGIN))
        elif group[0] in at and style == "dots":
            outlines.append(outline([at[group[0]], at[group[0]] + 0.01], 7))
    edges = {
        node: edge(picture.discs, index[link.parent], index[node], bends.get(node, ()))
        for node, link in links.items()
    }
    lines = [line for stroke in [*edges.values(), *outlines] for line in pairwise(stroke.points)]
    for node, stroke in edges.items():
        start, end = stroke.points[-2:]
        near = [
            line
            for line in lines
            if line != (start, end) and distance_to_segment(end, *line) < abs(end - start) + 30
        ]
        arrow, label = _annotate(node, start, end, near, picture.labels, 0.62 if is_star else 0.5)
        half = links[node].sign * unit(end - start) * ARROW_LENGTH / 2
        tail, head = (index[links[node].parent], index[node])[:: links[node].sign]
        picture.strokes.append(Stroke(stroke.steps, (tail, head), (arrow - half, arrow + half)))
        picture.labels.append(label)
    picture.strokes += outlines
    return picture


def _as_star(theta: ElementaryGraph, root: int, nodes: list[int]) -> _Placement:
    """Inner edges fan out above the root and outer edges below it."""
    fans = [[n for n in nodes if links_of(theta)[n].inner == inner] for inner in (True, False)]
    arc = 0.9 * math.pi if all(fans) else 2 * math.pi
    at = {root: 0j}
    for fan, side in zip(fans, (1, -1)):
        for place, node in enumerate(fan):
            step = arc / max(len(fan), 3)
            angle = math.pi / 2 - step * (place - (len(fan) - 1) / 2)
            at[node] = cmath.rect(max(60, 44 / step), side * angle)
    return at, {}


def _in_layers(theta: ElementaryGraph, root: int, nodes: list[int]) -> _Placement:
    """An outer edge drops below its whole composite node, so that no outline holds a stranger."""
    depth, bottom = {root: 0}, {root: 0}
    for node in nodes:
        parent, _, inner = links_of(theta)[node]
        depth[node] = depth[parent] + 1 if inner else 0
        top = tops_of(theta)[node]
        bottom[top] = max(bottom.get(top, 0), depth[node])
    parents, slot, passing = [-1], {root: 0}, {}
    for node in nodes:
        parent, _, inner = links_of(theta)[node]
        extra = 0 if inner else bottom[tops_of(theta)[parent]] - depth[parent]
        passing[node] = range(len(parents), len(parents) + min(extra, 1))
        parents += [slot[parent], *range(len(parents), len(parents) + extra)]
        slot[node] = len(parents) - 1
    roomy = any(bottom.values())
    positions = boxed_layers(
        Skeleton([1] * len(parents), parents), *((18, 18) if roomy else (11, 14))
    )
    at = {node: positions[place] for node, place in slot.items()}
    bends = {node: [positions[place] for place in places] for node, places in passing.items()}
    for node in nodes:
        if bends[node] and _can_run_straight(theta, node, at, bends):
            bends[node] = []
    return at, bends


def _can_run_straight(
    theta: ElementaryGraph, node: int, at: dict[int, complex], bends: dict[int, list[complex]]
) -> bool:
    parent = links_of(theta)[node].parent
    for other in at.keys() - {node, parent}:
        if distance_to_segment(at[other], at[parent], at[node]) < _MARGIN + 6:
            return False
        path = [at[links_of(theta)[other].parent], *bends[other], at[other]] if other > 0 else []
        if any(segments_cross(at[parent], at[node], *line) for line in pairwise(path)):
            return False
    return True


def _annotate(
    number: int, start: complex, end: complex, lines: list[_Line], labels: list[Label], ideal: float
) -> tuple[complex, Label]:
    """Place an arrowhead on an edge and i_k beside it, clear of other lines and labels."""
    width = 4 + 4 * len(str(number))
    words = Words(f"<i>i</i><sub>{number}</sub>", f"$i_{{{number}}}$", _LABEL_SIZE, width)
    away = 6.5 + width / 3
    outward = 1j if end.real >= start.real - 0.01 else -1j

    def room(candidate: tuple[complex, complex]) -> float:
        arrow, centre = candidate
        gaps = [distance_to_segment(centre, *line) for line in lines]
        gaps += [distance_to_segment(arrow, *line) + 4 for line in lines]
        return min([away + 2, *gaps, *(abs(centre - other.centre) - away / 2 for other in labels)])

    candidates = [
        (arrow := start + along * (end - start), arrow + side * away * unit(end - start))
        for along in sorted((k / 20 for k in range(4, 17)), key=lambda along: abs(along - ideal))
        for side in (outward, -outward)
    ]
    arrow, centre = max(candidates, key=room)
    return arrow, Label(centre, words)
