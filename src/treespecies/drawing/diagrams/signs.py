"""The signs across the edges of a mixed tree: an arrow for a sequence, and a ring for a cycle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from treespecies.drawing.picture import ARROW_LENGTH, Label, Picture, Stroke
from treespecies.drawing.words import Words
from treespecies.structures.access import skeleton_of
from treespecies.structures.mixed import MixedTree

_MEANINGS = {"sequence": "in this order", "cycle": "in this order, up to rotation"}
_OVERHANG, _HALF_HEIGHT = 3.5, 2.6


def signed_nodes(tree: MixedTree) -> dict[int, str]:
    """The nodes whose branches have an order to show, each with its grouping."""
    skeleton = skeleton_of(tree)
    forks = (node for node, count in Counter(skeleton.parents).items() if count > 1)
    groupings = {node: skeleton.grouping(node) for node in forks}
    return {node: grouping for node, grouping in groupings.items() if grouping in _MEANINGS}


def sign(grouping: str, left: complex, right: complex) -> Stroke:
    """The sign that crosses some edges, the outermost at these two points of one height."""
    left -= _OVERHANG
    if grouping == "sequence":
        right += _OVERHANG / 2
        return Stroke([(left,), (right,)], arrow=(right, right + ARROW_LENGTH))
    right += _OVERHANG
    # Each half of the ring is one curve, which reaches three quarters as far as its handles.
    handle, middle = 4j / 3 * _HALF_HEIGHT, (left + right) / 2 - 1j * _HALF_HEIGHT
    steps = [(left,), (left - handle, right - handle, right), (right + handle, left + handle, left)]
    return Stroke(steps, arrow=(middle - ARROW_LENGTH / 2, middle + ARROW_LENGTH / 2))


def sign_across(grouping: str, first: Stroke, last: Stroke) -> Stroke:
    """The sign across the edges of a node, from the first to the last."""
    bottom = max(first.points[-1].imag, last.points[-1].imag)
    top = min(first.points[0].imag, last.points[0].imag)
    height = (top + bottom) / 2
    return sign(grouping, _at_height(first, height), _at_height(last, height))


def _at_height(edge: Stroke, height: float) -> complex:
    """Where the line between the ends of an edge has a height."""
    start, end = edge.points[0], edge.points[-1]
    return start + (end - start) * (height - start.imag) / (end - start).imag


def legend_of_signs(groupings: Collection[str]) -> Picture:
    picture = Picture()
    for row, grouping in enumerate(each for each in _MEANINGS if each in groupings):
        words = Words.plain(_MEANINGS[grouping], 9)._replace(flush_left=True)
        picture.strokes.append(sign(grouping, -13j * row, 16 - 13j * row))
        picture.labels.append(Label(28 + words.width / 2 - 13j * row, words))
    return picture
