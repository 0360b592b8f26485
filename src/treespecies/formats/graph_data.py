"""A structure as the nodes, edges and attributes that graph files hold, and those as JSON."""

from __future__ import annotations

import json
from collections.abc import Mapping

from treespecies.formats.kinds import MARKS, Structure
from treespecies.structures.access import skeleton_of
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.labels.colors import COLOR_MARK
from treespecies.structures.mixed import MixedTree
from treespecies.structures.rooted_forest import RootedForest


def graph_attributes(structure: Structure) -> dict[str, str | int]:
    """What a graph file records of a structure as a whole."""
    attributes: dict[str, str | int] = {}
    if skeleton_of(structure).colors:
        attributes[COLOR_MARK] = "color"
    if isinstance(structure, RootedGraph):
        attributes["root"] = structure.root
    if mark := next((mark for kind, mark in MARKS.items() if isinstance(structure, kind)), None):
        attributes["kind"] = mark
    return attributes


def further_attributes(structure: Structure) -> Mapping[int, Mapping[str, str | bool]]:
    """What some nodes have beside a size and a colour."""
    if isinstance(structure, RootedForest):
        return {root: {"root": True} for root in structure.roots}
    if isinstance(structure, MixedTree):
        return {node: {"grouping": data["grouping"]} for node, data in structure.nodes.items()}
    return {}


def sorted_edges(skeleton: Skeleton) -> list[tuple[int, int]]:
    """Each parent with each child, in the order of `structure.edges`."""
    return sorted([(parent, node) for node, parent in enumerate(skeleton.parents) if parent >= 0])


def node_objects(skeleton: Skeleton, first: int = 0) -> str:
    """The nodes, numbered from `first`. No colour needs an escape."""
    sizes, _, colors = skeleton
    if not colors:
        return ", ".join([f'{{"size": {size}, "id": {n}}}' for n, size in enumerate(sizes, first)])
    return ", ".join(
        f'{{"size": {size}, "color": "{color}", "id": {node}}}'
        for node, (size, color) in enumerate(zip(sizes, colors), first)
    )


def edge_objects(skeleton: Skeleton, first: int = 0) -> str:
    edges = sorted_edges(skeleton)
    return ", ".join([f'{{"source": {u + first}, "target": {v + first}}}' for u, v in edges])


def to_json(structure: Structure) -> str:
    """What `json.dumps` makes of `nx.node_link_data`."""
    skeleton, attributes = skeleton_of(structure), graph_attributes(structure)
    if further_attributes(structure):
        nodes = ", ".join([json.dumps({**data, "id": n}) for n, data in structure.nodes.items()])
    else:
        nodes = node_objects(skeleton)
    return (
        '{"directed": false, "multigraph": false, '
        f'"graph": {json.dumps(attributes) if attributes else "{}"}, '
        f'"nodes": [{nodes}], "edges": [{edge_objects(skeleton)}]}}'
    )
