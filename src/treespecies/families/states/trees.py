"""Count, rank and unrank branches, rooted trees, free trees and forests with states."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treespecies.families.states.multisets import (
    Found,
    Multisets,
    Placed,
    Search,
    combinations_before,
    search_combination,
)
from treespecies.families.states.vectors import Automaton, StateMap, Vector, dot, plus
from treespecies.rules.fold import Node, nodes_of
from treespecies.structures.canonical.skeleton import Skeleton, graft, label_text


class Root(NamedTuple):
    """The trees of one weight that have this node on top."""

    node: Node
    finish: StateMap
    below: Vector
    """The multisets of branches that it can stand on."""


class Trees:
    """A node on a multiset of branches. The states of these trees are those of branches."""

    at_root = False
    multisets: Multisets
    branches: Trees

    def __init__(self, automaton: Automaton, nodes: list[Node]) -> None:
        self.automaton, self._nodes = automaton, nodes
        self._vectors: dict[int, Vector] = {}

    def cap(self, weight: int) -> int:
        """The heaviest branch that a tree of this weight may have."""
        return weight

    def halves(self, weight: int) -> Vector:
        """The possible sides of a central edge."""
        return {}

    def roots(self, weight: int) -> Iterator[Root]:
        for node in self._nodes:
            if node.size > weight:
                return
            below = self.multisets.vector(weight - node.size, self.cap(weight))
            yield Root(node, self.automaton.finish(node, self.at_root), below)

    def _before_root(self, weight: int, node: Node | None) -> Vector:
        total: Vector = {}
        for root in self.roots(weight):
            if root.node == node:
                break
            root.finish.add_image(total, root.below)
        return total

    def vector(self, weight: int) -> Vector:
        if weight not in self._vectors:
            pairs = self.automaton.pairing.multisets(self.halves(weight), 2)[2]
            self._vectors[weight] = plus(self._before_root(weight, None), pairs)
        return self._vectors[weight]

    def search(self, weight: int, demand: Vector, rank: int) -> Search:
        for node, finish, below in self.roots(weight):
            inner = {state: demand[finish[state]] for state in below if finish[state] in demand}
            if rank < (size := dot(below, inner)):
                label = label_text(*node)
                if node.size == weight:
                    return Found(label, finish[self.multisets.monoid.one], rank)
                text, state, rank = yield from self.multisets.search(
                    weight - node.size, self.cap(weight), inner, rank
                )
                return Found(f"({text}){label}", finish[state], rank)
            rank -= size
        pairing = self.automaton.pairing
        (smaller, larger), state, rank = yield from search_combination(
            pairing, self.branches, weight // 2, 2, pairing.one, demand, rank
        )
        return Found(larger.join(graft(smaller)), state, rank)

    def place(self, text: str) -> Placed:
        """Place a canonical tree, whether the fold keeps it or not."""
        skeleton = Skeleton.of(text)
        nodes = nodes_of(skeleton)
        parts: list[list[Placed]] = [[] for _ in nodes]
        lone = {
            node: self.branches.place_node(node, ()) for node in set(nodes[1:]) if node.size == 1
        }
        for index in range(len(nodes) - 1, 0, -1):
            placed = None if parts[index] else lone.get(nodes[index])
            placed = placed or self.branches.place_node(nodes[index], parts[index])
            parts[skeleton.parents[index]].append(placed)
        return self.place_node(nodes[0], parts[0])

    def place_node(self, node: Node, parts: Sequence[Placed]) -> Placed:
        weight = node.size + sum(part.weight for part in parts)
        finish, before = self.automaton.finish(node, self.at_root), self._before_root(weight, node)
        state, earlier = self.multisets.place(parts)
        finish.add_image(before, earlier)
        return Placed(sum(before.values()), weight, finish[state], before, node, parts)


class RootedTrees(Trees):
    """The states of these trees are their values."""

    at_root = True


class FreeTrees(RootedTrees):
    """Trees with a central node, and after them the pairs of halves on a central edge."""

    def cap(self, weight: int) -> int:
        return (weight - 1) // 2

    def halves(self, weight: int) -> Vector:
        return {} if weight % 2 else self.branches.vector(weight // 2)

    def place_node(self, node: Node, parts: Sequence[Placed]) -> Placed:
        weight = node.size + sum(part.weight for part in parts)
        if not parts or 2 * parts[-1].weight < weight:
            return super().place_node(node, parts)
        pairing = self.automaton.pairing
        pair = self.branches.place_node(node, parts[:-1]), parts[-1]
        earlier = combinations_before(pairing, self.halves(weight), pair)
        before = plus(self._before_root(weight, None), earlier)
        state = pairing.row(pair[0].state)[pair[1].state]
        return Placed(sum(before.values()), weight, state, before, None, pair)


class Forests:
    """Multisets of free trees, whose values are joined."""

    def __init__(self, multisets: Multisets) -> None:
        self.multisets = multisets

    def vector(self, weight: int) -> Vector:
        return self.multisets.vector(weight, weight)

    def search(self, weight: int, demand: Vector, rank: int) -> Search:
        return self.multisets.search(weight, weight, demand, rank)

    def place(self, text: str) -> Placed:
        parts = [self.multisets.members.place(tree) for tree in text.split()]
        weight = sum(part.weight - self.multisets.shift for part in parts)
        state, before = self.multisets.place(parts)
        return Placed(sum(before.values()), weight, state, before, None, parts)
