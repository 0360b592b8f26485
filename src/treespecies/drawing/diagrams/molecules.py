"""What a picture shows of a molecule: elements in place of colours, and multiple bonds."""

from __future__ import annotations

from typing import NamedTuple

from treespecies.chemistry.atoms import atom_of, bond_orders
from treespecies.drawing.layout.geometry import unit
from treespecies.drawing.picture import Stroke
from treespecies.errors import InputError
from treespecies.structures.access import is_ordered, skeleton_of
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import CompositeGraph

_BETWEEN_LINES = 2.3


class Shown(NamedTuple):
    """By node."""

    colors: list[str] | None
    marks: list[str]
    orders: list[int]
    """The number of lines to the parent."""


def shown(structure: CompositeGraph) -> Shown:
    """A structure is a molecule if its colours are atoms whose bonds work out."""
    skeleton = skeleton_of(structure)
    plain = Shown(skeleton.colors, [""] * len(skeleton.sizes), [1] * len(skeleton.sizes))
    if not skeleton.colors or is_ordered(structure) or max(skeleton.sizes) > 1:
        return plain
    try:
        orders = bond_orders(skeleton, isinstance(structure, RootedGraph | RootedForest))
    except InputError:
        return plain
    atoms = list(map(atom_of, skeleton.colors))
    # The picture has no line for the bond of a root to its parent.
    if any(order > 1 and parent < 0 for order, parent in zip(orders, skeleton.parents)):
        return plain
    valences = ["" if atom.valence is None else f"v{atom.valence}" for atom in atoms]
    marks = [atom.mark or valence for atom, valence in zip(atoms, valences)]
    return Shown([atom.element for atom in atoms], marks, orders)


def parallel_lines(edge: Stroke, order: int) -> list[Stroke]:
    """An edge as so many lines. The first still joins the discs."""
    across = 1j * unit(edge.points[-1] - edge.points[0]) * _BETWEEN_LINES
    shifts = [across * (line - (order - 1) / 2) for line in range(order)]
    lines = [Stroke([tuple(p + shift for p in step) for step in edge.steps]) for shift in shifts]
    return [lines[0]._replace(discs=edge.discs), *lines[1:]]
