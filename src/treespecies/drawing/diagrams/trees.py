"""Pictures of composite nodes, and of trees and forests of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from treespecies.drawing.diagrams.molecules import Shown, parallel_lines, shown
from treespecies.drawing.diagrams.nodes import RIM, Look, node_discs
from treespecies.drawing.diagrams.signs import sign_across, signed_nodes
from treespecies.drawing.layout import layers, unrooted
from treespecies.drawing.layout.geometry import unit
from treespecies.drawing.picture import Disc, Picture, Stroke
from treespecies.structures.access import is_ordered, skeleton_of
from treespecies.structures.bases.connected import ConnectedGraph
from treespecies.structures.bases.forest import ForestGraph
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.composite import CompositeNode
from treespecies.structures.mixed import MixedTree


def edge(discs: Sequence[Disc], tail: int, head: int, via: Sequence[complex] = ()) -> Stroke:
    """The line between the rims of two discs."""
    points = [discs[tail].centre, *via, discs[head].centre]
    start = discs[tail].rim(unit(points[1] - points[0]))
    end = discs[head].rim(unit(points[-2] - points[-1]))
    return Stroke.through([start, *via, end], (tail, head))


def _curved_edge(discs: Sequence[Disc], upper: int, lower: int, bands: Sequence[float]) -> Stroke:
    """An edge that turns aside only in the empty strip between two layers."""
    start, end = discs[upper].centre - 1j * bands[upper], discs[lower].centre + 1j * bands[lower]
    handle = 0.6j * (start - end).imag
    steps = [(discs[upper].rim(-1j),), (start,), (start - handle, end + handle, end)]
    return Stroke([*steps, (discs[lower].rim(1j),)], (upper, lower))


def tree_picture(
    tree: ConnectedGraph,
    look: Look,
    names: Mapping[int, str],
    first: int = 0,
    shown_nodes: Shown | None = None,
) -> Picture:
    """Draw a tree whose node k has the name `names[first + k]`, if there is one.

    A tree of a forest is given `shown_nodes`, since it is a molecule only if all the others are.
    """
    skeleton, rooted = skeleton_of(tree), isinstance(tree, RootedGraph)
    look_of_nodes = shown_nodes or shown(tree)
    colors: Sequence[str | None] = look_of_nodes.colors or (None,) * len(tree)
    nodes = [
        node_discs(
            look,
            size,
            color,
            names.get(first + node),
            rooted and not node,
            look_of_nodes.marks[node],
        )
        for node, (size, color) in enumerate(zip(skeleton.sizes, colors))
    ]
    shapes = [node[0] for node in nodes]
    if rooted:
        positions, bands = layers.even_layers(skeleton, shapes, is_ordered(tree))
    else:
        positions, bands = unrooted.spread_out(skeleton, shapes, is_ordered(tree)), None
    placed = [[d._replace(centre=d.centre + at) for d in n] for n, at in zip(nodes, positions)]
    discs = [node[0] for node in placed] + [disc for node in placed for disc in node[1:]]
    edges = [
        _curved_edge(discs, parent, node, bands) if bands else edge(discs, parent, node)
        for node, parent in enumerate(skeleton.parents)
        if node
    ]
    if isinstance(tree, MixedTree):
        children = skeleton.children()
        for node, grouping in signed_nodes(tree).items():
            outermost = edges[children[node][0] - 1], edges[children[node][-1] - 1]
            edges.append(sign_across(grouping, *outermost))
    for node, order in enumerate(look_of_nodes.orders):
        if order > 1:
            edges[node - 1], *further = parallel_lines(edges[node - 1], order)
            edges += further
    return Picture(discs, edges)


def tree_pictures(forest: ForestGraph[Any], look: Look, names: Mapping[int, str]) -> list[Picture]:
    """The trees of a forest, the largest first."""
    pictures, first, (colors, marks, orders) = [], 0, shown(forest)
    for tree in reversed(forest.trees):
        own = slice(first, first + len(tree))
        nodes = Shown(colors and colors[own], marks[own], orders[own])
        pictures.append(tree_picture(tree, look, names, first, nodes))
        first += len(tree)
    return pictures


def node_picture(node: CompositeNode, look: Look) -> Picture:
    if node.internal_tree is None:
        return Picture(node_discs(look, node.total_size))
    inside = tree_picture(node.internal_tree, look._replace(style="circled"), {})
    centre = sum(disc.centre for disc in inside.discs) / len(inside.discs)
    radius = max(abs(disc.centre - centre) for disc in inside.discs) + RIM
    picture = Picture([Disc(centre, radius, None)])
    picture.add(inside, 0)
    return picture
