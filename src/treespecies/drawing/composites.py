"""Pictures of composite nodes, and of trees and forests of them, in the paper's two styles."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from treespecies.drawing import layout
from treespecies.drawing.geometry import unit
from treespecies.drawing.picture import Disc, Picture, Stroke, Words, bracketed
from treespecies.structures.access import skeleton_of
from treespecies.structures.composite import CompositeNode
from treespecies.structures.forest import Forest
from treespecies.structures.tree import RootedTree, Tree

DOT = 2.4
_DOT_SPACING = 7.4
_RIM = 6.2


def edge(discs: Sequence[Disc], tail: int, head: int, via: Sequence[complex] = ()) -> Stroke:
    """The line between the rims of two discs."""
    points = [discs[tail].centre, *via, discs[head].centre]
    start = points[0] + discs[tail].radius * unit(points[1] - points[0])
    end = points[-1] + discs[head].radius * unit(points[-2] - points[-1])
    return Stroke.through([start, *via, end], (tail, head))


def _cluster(count: int) -> list[complex]:
    """Places for dots in concentric rings, the first at the very top."""
    rings = []
    while count:
        # A hexagonal patch of n dots has sqrt(12 n - 3) - 3 of them on its rim.
        rings.append(
            count if count < 7 else min(math.ceil(math.sqrt(12 * count - 3) - 3), count - 1)
        )
        count -= rings[-1]
    places: list[complex] = []
    for dots in reversed(rings):
        radius = _DOT_SPACING / 2 / math.sin(math.pi / dots) if dots > 1 else 0
        radius = max(radius, abs(places[0]) + _DOT_SPACING if places else 0)
        places[:0] = [1j * cmath.rect(radius, 2 * math.pi * k / dots) for k in range(dots)]
    return places


def _node_discs(size: int, style: str, is_root: bool) -> list[Disc]:
    """The discs of a composite node around the origin, its boundary first."""
    if style == "dots":
        places = _cluster(size)
        dots = [Disc(place, DOT, not (is_root and k == 0)) for k, place in enumerate(places)]
        return [Disc(0, abs(places[0]) + _RIM, False), *dots]
    if size == 1:
        return [Disc(0, DOT, not is_root)]
    words = Words.plain(str(size), 9)
    circle = Disc(0, 4.2 + words.width / 2, False, words)
    return [circle, Disc((circle.radius + DOT) * 1j, DOT, False)] if is_root else [circle]


def tree_picture(tree: Tree | RootedTree, style: str) -> Picture:
    skeleton, rooted = skeleton_of(tree), isinstance(tree, RootedTree)
    nodes = [_node_discs(s, style, rooted and not node) for node, s in enumerate(skeleton.sizes)]
    positions = (layout.layered if rooted else layout.free)(skeleton, [n[0].radius for n in nodes])
    placed = [[d._replace(centre=d.centre + at) for d in n] for n, at in zip(nodes, positions)]
    discs = [node[0] for node in placed] + [disc for node in placed for disc in node[1:]]
    edges = [edge(discs, parent, node) for node, parent in enumerate(skeleton.parents) if node]
    return Picture(discs, edges)


def forest_picture(forest: Forest, style: str) -> Picture:
    return bracketed([tree_picture(tree, style) for tree in reversed(forest.trees)])


def node_picture(node: CompositeNode, style: str) -> Picture:
    if node.internal_tree is None:
        return Picture(_node_discs(node.total_size, style, False))
    inside = tree_picture(node.internal_tree, "circled")
    centre = sum(disc.centre for disc in inside.discs) / len(inside.discs)
    radius = max(abs(disc.centre - centre) for disc in inside.discs) + _RIM
    picture = Picture([Disc(centre, radius, False)])
    picture.place(inside, sum(inside.bounds()) / 2)
    return picture
