"""From the geometry of a molecule to the marks of its atoms, which centred.py defines.

A mark refers to the order of an atom's branches, and that order depends on the marks within them.
So the atoms are marked from the leaves towards the centre.
"""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import Any, NamedTuple

from treespecies.chemistry.atoms import atom_of, bond_orders
from treespecies.structures.canonical.form import canonical_text
from treespecies.structures.canonical.ordered import preorder
from treespecies.structures.canonical.skeleton import (
    Skeleton,
    rooted_key,
)

# As a neighbour. The parent of a root is -1.
HYDROGEN = -2


class Geometry(NamedTuple):
    """What is specified of a molecule, by its nodes."""

    counter_clockwise: dict[int, list[int]]
    """The four neighbours of a carbon. Seen from the first, the others run counter-clockwise."""
    sides: dict[int, tuple[int, bool]]
    """For each end of a double bond, one of its substituents, and whether that lies above."""


def marked(skeleton: Skeleton, is_rooted: bool, geometry: Geometry) -> tuple[Skeleton | None, bool]:
    """The stereoisomer, or None if something is open; and whether marks are lost by that."""
    marking = _Marking(skeleton, is_rooted, geometry)
    if marking.is_open:
        return None, any(atom.mark for atom in marking.atoms)
    return skeleton._replace(colors=[atom.color for atom in marking.atoms]), False


class _Marking:
    def __init__(self, skeleton: Skeleton, is_rooted: bool, geometry: Geometry) -> None:
        self.atoms, self.is_open = list(map(atom_of, skeleton.colors or ())), False
        self._geometry, self._branches = geometry, skeleton.children()
        self._parents: list[int | None] = [-1 if is_rooted else None, *skeleton.parents[1:]]
        self._partners: dict[int, int] = {}
        """The other end of a double bond."""
        for node, order in enumerate(bond_orders(skeleton, is_rooted)):
            if order == 2 and node:
                self._partners |= {node: skeleton.parents[node], skeleton.parents[node]: node}
        tops = [0] if is_rooted else self._move_to_centre(skeleton)
        self._ascending: dict[int, list[int]] = {}
        """For each atom so far whose substituents differ, those in ascending order."""
        self._weights = [1] * len(self.atoms)
        for node in reversed(preorder(self._branches, tops)):
            self._weights[node] += sum(map(self._weights.__getitem__, self._branches[node]))
            self._mark(node)

    def _move_to_centre(self, skeleton: Skeleton) -> list[int]:
        """Let the tree hang from its central node, or from both ends of its central edge."""
        weights = skeleton.weights()
        # The nodes that carry half of the weight or more are a path down from node 0.
        path = [node for node, weight in enumerate(weights) if 2 * weight >= weights[0]]
        has_central_edge = 2 * weights[path[-1]] == weights[0]
        for upper, lower in pairwise(path):
            self._branches[upper].remove(lower)
            self._parents[upper] = lower
            if lower != path[-1] or not has_central_edge:
                self._branches[lower].append(upper)
                self._parents[lower] = None
        return path[-2:] if has_central_edge else path[-1:]

    def _key(self, top: int) -> tuple[Any, ...]:
        """The sort key of a branch whose atoms are marked. It starts with the weight."""
        nodes = preorder(self._branches, [top])
        numbers = {node: number for number, node in enumerate(nodes)}
        parents = [-1, *(numbers[self._parents[node] or 0] for node in nodes[1:])]
        branch = Skeleton([1] * len(nodes), parents, [self.atoms[node].color for node in nodes])
        return rooted_key(canonical_text(branch, True))

    def _mark(self, node: int) -> None:
        atom, parent, partner = self.atoms[node], self._parents[node], self._partners.get(node)
        if not atom.may_be_marked(len(self._branches[node]) + (parent is not None)):
            return
        weights = self._weights
        branches = [each for each in self._branches[node] if each != partner]
        alike = [weights[each] for each in branches]
        # Only a tie in weight needs a key, and so only light branches get one.
        keys = {b: self._key(b) if alike.count(weights[b]) > 1 else (weights[b],) for b in branches}
        if len(set(keys.values())) < len(keys):
            return
        ascending = [HYDROGEN, *sorted(keys, key=keys.__getitem__)]
        ascending += [] if parent is None or parent == partner else [parent]
        self._ascending[node] = ascending
        if not atom.extra_bonds:
            self._mark_centre(node, ascending[-4:])
        elif partner is not None and partner in self._ascending:
            self._mark_bond(node, partner)

    def _mark_centre(self, node: int, ascending: list[int]) -> None:
        if (given := self._geometry.counter_clockwise.get(node)) is None:
            self.is_open = True
            return
        places = map(ascending.index, given)
        swaps = sum(first > second for first, second in combinations(places, 2))
        self.atoms[node] = self.atoms[node]._replace(mark="ab"[swaps % 2])

    def _mark_bond(self, *ends: int) -> None:
        if not all(end in self._geometry.sides for end in ends):
            self.is_open = True
            return
        first, second = (self._is_greatest_above(end) for end in ends)
        for end in ends:
            self.atoms[end] = self.atoms[end]._replace(mark="ab"[first == second])

    def _is_greatest_above(self, end: int) -> bool:
        substituent, is_above = self._geometry.sides[end]
        return is_above == (substituent == self._ascending[end][-1])
