"""What the layers above may use of a structure, beyond its public members."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeVar

from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.canonical.symmetry import Symmetry
from treespecies.structures.forest import Forest
from treespecies.structures.mixed import MixedTree
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

Structure = Tree | RootedTree | Forest
# The classes whose nodes are numbered from left to right.
OrderedStructure = OrderedTree | PlaneTree | MixedTree
AnyStructure = TypeVar("AnyStructure", bound=CompositeGraph)
Connected = TypeVar("Connected", bound=Tree | RootedTree | OrderedStructure)


def skeleton_of(structure: CompositeGraph) -> Skeleton:
    """The lists behind a structure, by its node numbers. They must not be changed."""
    return structure._skeleton


def text_of(structure: CompositeGraph) -> str:
    """The canonical text, as the order has it. Only for a mixed tree is that not its `str`."""
    return structure._code


def is_colored(structure: CompositeGraph) -> bool:
    return "[" in structure._code


def is_ordered(structure: CompositeGraph) -> bool:
    """Whether it is an OrderedTree, a PlaneTree or a MixedTree."""
    return structure._ordered


def symmetry_of(tree: Tree | RootedTree) -> Symmetry:
    return tree._symmetry


def factors_of(structure: CompositeGraph) -> tuple[Fraction | None, int]:
    """S and P for a table or a caption. S is None where it is not defined."""
    return structure._factors()


def from_skeleton(kind: type[Connected], skeleton: Skeleton) -> Connected:
    """Bring any skeleton of a tree into canonical form.

    Parents come before their children. Where their order matters, siblings stand from left to
    right in ascending order of their numbers.
    """
    return kind._from_skeleton(skeleton)  # type: ignore[return-value]


def from_canonical(kind: type[AnyStructure], text: str) -> AnyStructure:
    """Wrap a text that is known to be canonical."""
    structure = object.__new__(kind)
    structure._code = text
    return structure


def as_type(item: object, kind: type[AnyStructure]) -> AnyStructure | None:
    """The structure of a class that equals an item. Only a mixed tree can equal another class."""
    if isinstance(item, kind):
        return item
    if not isinstance(item, RootedGraph) or not issubclass(kind, RootedGraph):
        return None
    if not is_colored(item) or not (isinstance(item, MixedTree) or kind is MixedTree):
        return None
    converted = kind._from_skeleton(item._skeleton)
    return converted if converted == item else None
