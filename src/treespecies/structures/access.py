"""What the layers above may use of a structure, beyond its public members."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeVar

from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.canonical.symmetry import Symmetry
from treespecies.structures.forest import Forest
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

Structure = Tree | RootedTree | Forest
OrderedStructure = OrderedTree | PlaneTree
AnyStructure = TypeVar("AnyStructure", bound=CompositeGraph)
Connected = TypeVar("Connected", bound=Tree | RootedTree | OrderedStructure)


def skeleton_of(structure: CompositeGraph) -> Skeleton:
    """The lists behind a structure, by its node numbers. They must not be changed."""
    return structure._skeleton


def is_colored(structure: CompositeGraph) -> bool:
    return "[" in str(structure)


def is_ordered(structure: CompositeGraph) -> bool:
    """Whether it is an OrderedTree or a PlaneTree."""
    return structure._ordered


def symmetry_of(tree: Tree | RootedTree) -> Symmetry:
    return tree._symmetry


def factors_of(structure: CompositeGraph) -> tuple[Fraction | None, int]:
    """S and P for a table or a caption. S is None where it is not defined."""
    return structure._factors()


def from_skeleton(kind: type[Connected], skeleton: Skeleton) -> Connected:
    """Bring any skeleton of a tree into canonical form.

    Parents come before their children. For an ordered or a plane tree, siblings stand from left to
    right in ascending order of their numbers.
    """
    return kind._from_skeleton(skeleton)  # type: ignore[return-value]


def from_canonical(kind: type[AnyStructure], text: str) -> AnyStructure:
    """Wrap a text that is known to be canonical."""
    structure = object.__new__(kind)
    structure._code = text
    return structure
