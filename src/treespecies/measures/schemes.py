"""How each sort of index adds its terms, from the leaves up. See counting/arithmetic/indexed.py."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from treespecies.counting.arithmetic.base import Role
from treespecies.counting.arithmetic.indexed import Key, Scheme, Step
from treespecies.measures.terms import Terms, possible_degrees, possible_node_counts
from treespecies.rules.adding import Adding, Term
from treespecies.rules.fold import Node
from treespecies.rules.index_definition import Over, descending
from treespecies.rules.kinds import Kind
from treespecies.rules.request import Request


def _steps(key: Key, term: int | None) -> list[Step]:
    """One step, or none if the index has no term for it."""
    return [] if term is None else [Step(key, term)]


@lru_cache(maxsize=1 << 14)
def _step_without_term(state: int, branches: int, amount: Any, assumed: int = 0) -> Step:
    """Most merges of one weight end in a few keys, and finding one is cheaper than making it."""
    return Step(Key(state, branches, amount, assumed), 0)


class ByDegree:
    """A key assumes the degree of the node above, and its amount is the weight.

    The amount of a half is its degree.
    """

    def __init__(
        self,
        terms: Terms,
        request: Request,
        parents: Callable[[int, int], Sequence[int]] | None = None,
    ) -> None:
        """`parents` may give, by a branch's weight and state, the only degrees to try above it."""
        self._table, self._over_edges = terms.table, terms.definition.over is Over.DEGREES
        self._largest = request.total_sizes[-1] + request.kind.shift
        self._least_size = request.rule.sizes.least
        self._degrees = [degree for degree in possible_degrees(request) if degree]
        self._parents = parents

    def node_term(self, degree: int) -> int | None:
        return 0 if self._over_edges else self._table.get((degree,))

    def edge_term(self, first: int, second: int) -> int | None:
        return self._table.get(descending(first, second)) if self._over_edges else 0

    def _fits(self, degree: int, branches: int, weight: int) -> bool:
        """Whether there is room for a node of this degree above, and for its other neighbours."""
        room = self._largest - weight
        return branches <= degree and (degree - branches + 1) * self._least_size <= room

    def merge(self, left: Key, right: Key, state: int) -> Step | None:
        branches, weight = left.branches + right.branches, left.amount + right.amount
        if left.assumed and not self._fits(left.assumed, branches, weight):
            return None
        return _step_without_term(state, branches, weight, left.assumed)

    def pair(self, left: Key, right: Key, state: int) -> Step | None:
        term = self.edge_term(left.amount, right.amount)
        return None if term is None else Step(Key(state), term)

    def close(self, node: Node, role: Role, below: Key, state: int) -> Iterator[Step]:
        degree, weight = below.branches + (role is not Role.ROOT), below.amount + node.size
        own = self.node_term(degree)
        if own is None or below.assumed not in (0, degree):
            return
        if role is Role.ROOT:
            yield Step(Key(state), own)
        elif role is Role.HALF:
            yield Step(Key(state, 1, degree), own)
        elif not self._over_edges and self._parents is None:
            # No term depends on the parent, so there is nothing to assume.
            yield Step(Key(state, 1), own)
        else:
            for parent in self._degrees if self._parents is None else self._parents(weight, state):
                edge = self.edge_term(degree, parent)
                if edge is not None and self._fits(parent, 1, weight):
                    yield Step(Key(state, 1, weight, parent), own + edge)


class BySplit:
    """A key assumes the number of nodes in the whole tree, and its amount is the nodes so far.

    The number of branches does not matter, so it stays at 1.
    """

    def __init__(self, terms: Terms, request: Request) -> None:
        self._table, self._totals = terms.table, possible_node_counts(request)

    def merge(self, left: Key, right: Key, state: int) -> Step | None:
        nodes = left.amount + right.amount
        return _step_without_term(state, 1, nodes, left.assumed) if nodes < left.assumed else None

    def pair(self, left: Key, right: Key, state: int) -> Step | None:
        term = self._table.get(descending(left.amount, right.amount))
        if term is None or left.amount + right.amount != left.assumed:
            return None
        return Step(Key(state), term)

    def close(self, node: Node, role: Role, below: Key, state: int) -> Iterator[Step]:
        nodes = below.amount + 1
        if role is Role.ROOT:
            yield from _steps(Key(state), 0 if below.assumed in (0, nodes) else None)
            return
        for total in [below.assumed] if below.assumed else self._totals:
            if nodes < total:
                term = 0 if role is Role.HALF else self._table.get(descending(nodes, total - nodes))
                yield from _steps(Key(state, 1, nodes, total), term)


class ByClade:
    """The amount of a key is the leaves so far. The number of branches stays at 1."""

    def __init__(self, terms: Terms) -> None:
        self._table, self._with_root = terms.table, terms.definition.with_root

    def merge(self, left: Key, right: Key, state: int) -> Step | None:
        return _step_without_term(state, 1, left.amount + right.amount)

    def pair(self, left: Key, right: Key, state: int) -> None:
        """A rooted tree has no central edge."""

    def close(self, node: Node, role: Role, below: Key, state: int) -> list[Step]:
        leaves, at_root = below.amount, role is Role.ROOT
        has_term = leaves and (self._with_root or not at_root)
        key = Key(state) if at_root else Key(state, 1, max(leaves, 1))
        return _steps(key, self._table.get((leaves,)) if has_term else 0)


class ByFork(ByClade):
    """A key also counts the branches. The term is added where two of them meet."""

    def merge(self, left: Key, right: Key, state: int) -> Step | None:
        term = self._table.get(descending(left.amount, right.amount))
        if term is None or left.branches + right.branches > 2:
            return None
        return Step(Key(state, 2, left.amount + right.amount), term)

    def close(self, node: Node, role: Role, below: Key, state: int) -> list[Step]:
        key = Key(state) if role is Role.ROOT else Key(state, 1, max(below.amount, 1))
        return _steps(key, None if below.branches == 1 else 0)


class ByState:
    """For a count that adds up. The amount of a key is its small state, and `branches` stays at 1.

    A half stays open, as the state of its own branches, until it meets the other half.
    """

    def __init__(self, terms: Terms, request: Request) -> None:
        kind, size = request.kind, request.size
        is_one_tree = kind is Kind.TREES and not request.by_leaves
        if is_one_tree and 2 * max(request.rule.sizes.up_to(size), default=0) < size:
            # No node is heavy enough to be both the centre and a leaf. That saves states.
            kind = Kind.ROOTED
        self._adding: Adding = terms.definition.function(kind)
        self._units_in_one = terms.table[()]

    def _step(self, key: Key, term: Term) -> Step:
        return Step(key, int(term * self._units_in_one))

    def merge(self, left: Key, right: Key, state: int) -> Step | None:
        return _step_without_term(state, 1, self._adding.merge(left.amount, right.amount))

    def pair(self, left: Key, right: Key, state: int) -> Step | None:
        term, branch = self._adding.close(right.amount)
        return self._step(
            Key(state), term + self._adding.at_root(self._adding.merge(left.amount, branch))
        )

    def close(self, node: Node, role: Role, below: Key, state: int) -> list[Step]:
        group = below.amount if below.branches else self._adding.empty
        if role is Role.ROOT:
            return [self._step(Key(state), self._adding.at_root(group))]
        term, shown = (0, group) if role is Role.HALF else self._adding.close(group)
        return [self._step(Key(state, 1, shown), term)]


def scheme_for(terms: Terms, request: Request) -> Scheme:
    match terms.definition.over:
        case Over.DEGREES | Over.NODES:
            return ByDegree(terms, request)
        case Over.SPLITS:
            return BySplit(terms, request)
        case Over.CLADES:
            return ByClade(terms)
        case Over.FORKS:
            return ByFork(terms)
        case Over.STATES:
            return ByState(terms, request)
