"""The choices that a theta map makes: one of them, all of them, and their number.

A choice names the elementary nodes, joins the names in each composite node into a tree, picks the
ends of each outer edge, and orients every edge. The names are the root and the labels 1, 2, ...
Identical branches take their names in ascending order, so that no choice comes twice.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from random import Random
from typing import Any

import networkx as nx

from treespecies.numerals import factorial, product
from treespecies.structures.access import skeleton_of, symmetry_of
from treespecies.structures.bases.ordered import refuse_ordered
from treespecies.structures.forest import Forest
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.elementary import ElementaryForest, ElementaryTree
from treespecies.weights.graph_input import Link
from treespecies.weights.linear_forms import ElementaryGraph

Composite = Tree | RootedTree | Forest
_Names = tuple[int, ...]
# The two ends of an edge, and whether it is inner.
_Edge = tuple[int, int, bool]


def components(structure: Composite) -> Sequence[Tree | RootedTree]:
    """The trees of a structure. Theta maps and W take a coloured tree as its shape."""
    refuse_ordered(structure, "a theta map or a weight")
    if not isinstance(structure, Composite):
        raise TypeError(f"expected a Tree, RootedTree or Forest, not {type(structure).__name__}")
    shape = structure.uncolored()
    return shape.trees if isinstance(shape, Forest) else [shape]


def one_choice(structure: Composite, random: Random | None) -> ElementaryGraph:
    """A uniform choice, or without a source of chance a fixed one."""
    parts = components(structure)
    labels = list(range(1, structure.total_size - len(parts) + 1))
    if random:
        random.shuffle(labels)
    unused = iter(labels)
    edges: list[_Edge] = []
    for place, tree in enumerate(parts):
        names = [-place, *itertools.islice(unused, tree.total_size - 1)]
        edges += _random_edges(tree, names, random) if random else _fixed_edges(tree, names)
    signs = [random.choice((1, -1)) if random else 1 for _ in labels]
    return _assemble(structure, _parents(edges, len(parts)), signs)


def _groups(tree: Tree | RootedTree, names: list[int]) -> list[_Names]:
    unused = iter(names)
    return [tuple(itertools.islice(unused, size)) for size in skeleton_of(tree).sizes]


def _fixed_edges(tree: Tree | RootedTree, names: list[int]) -> Iterator[_Edge]:
    """Each composite node is a star, and its branches hang from the star's leaves in turn."""
    groups = _groups(tree, names)
    for group, children in zip(groups, skeleton_of(tree).children()):
        yield from ((group[0], name, True) for name in group[1:])
        for child, name in zip(children, itertools.cycle(group[1:] or group)):
            yield name, groups[child][0], False


def _random_edges(tree: Tree | RootedTree, names: list[int], random: Random) -> Iterator[_Edge]:
    if isinstance(tree, Tree):
        random.shuffle(names)
    groups = _groups(tree, names)
    for group, parent in zip(groups, skeleton_of(tree).parents):
        yield from _inner_edges(group, [random.randrange(len(group)) for _ in group[2:]])
        if parent >= 0:
            yield random.choice(groups[parent]), random.choice(group), False


def _inner_edges(group: _Names, pruefer: Sequence[int]) -> list[_Edge]:
    if len(group) == 1:
        return []
    return [(group[u], group[v], True) for u, v in nx.from_prufer_sequence(list(pruefer)).edges]


def _parents(edges: Iterable[_Edge], roots: int) -> list[tuple[int, bool]]:
    """For names 1, 2, ..., the neighbour towards the root and whether the edge to it is inner."""
    neighbours: dict[int, dict[int, bool]] = {}
    for one, other, inner in edges:
        neighbours.setdefault(one, {})[other] = neighbours.setdefault(other, {})[one] = inner
    order, parents = list(range(0, -roots, -1)), {}
    for node in order:
        for child, inner in neighbours.pop(node, {}).items():
            if child in neighbours:
                parents[child] = node, inner
                order.append(child)
    return [parents[name] for name in sorted(parents)]


def _assemble(
    structure: Composite, parents: list[tuple[int, bool]], signs: Sequence[int]
) -> ElementaryGraph:
    kind = ElementaryForest if isinstance(structure, Forest) else ElementaryTree
    links = [Link(parent, sign, inner) for (parent, inner), sign in zip(parents, signs)]
    return kind._from_links(len(components(structure)), links)


def _backtrack(stages: Sequence[Callable[[list[Any]], Iterable[Any]]]) -> Iterator[list[Any]]:
    """Yield every list with one option from each stage, which sees the earlier options."""
    chosen: list[Any] = []
    stack: list[Iterator[Any]] = []
    while True:
        if len(chosen) == len(stages):
            yield chosen.copy()
        else:
            stack.append(iter(stages[len(chosen)](chosen.copy())))
        while stack and (option := next(stack[-1], None)) is None:
            stack.pop()
        if not stack:
            return
        chosen[len(stack) - 1 :] = [option]


def _partitions(names: _Names, runs: Iterable[tuple[int, int]]) -> Iterator[list[_Names]]:
    """Split names into blocks. Each run is (size, copies), and its blocks are unordered."""

    def blocks(size: int, follows: bool, left: int, chosen: list[_Names]) -> Iterator[_Names]:
        if not size:
            yield ()
            return
        taken = set(itertools.chain(*chosen))
        free = [n for n in names if n not in taken and not (follows and n < chosen[-1][0])]
        for first in range(len(free) - left * size + 1):
            for others in itertools.combinations(free[first + 1 :], size - 1):
                yield free[first], *others

    return _backtrack(
        [partial(blocks, size, i > 0, copies - i) for size, copies in runs for i in range(copies)]
    )


def _edge_choices(tree: Tree | RootedTree, root: int, labels: _Names) -> Iterator[list[_Edge]]:
    sizes, parents, _ = skeleton_of(tree)
    twins = [list(run) for run in symmetry_of(tree).twins]
    twins += [[0, 1]] if symmetry_of(tree).swaps_halves else []
    runs = sorted(twins + [[node] for node in set(tree).difference(*twins)])
    shape = [(sizes[run[0]], len(run)) for run in runs]
    names: _Names = (root, *labels)
    kept: _Names = ()
    if isinstance(tree, RootedTree):
        names, kept, shape[0] = labels, (root,), (sizes[0] - 1, 1)

    def inner(group: _Names, _: object) -> Iterator[list[_Edge]]:
        codes = itertools.product(range(len(group)), repeat=len(group[2:]))
        return (_inner_edges(group, code) for code in codes)

    def outer(upper: _Names, lower: _Names, _: object) -> Iterator[list[_Edge]]:
        return ([(one, other, False)] for one in upper for other in lower)

    for blocks in _partitions(names, shape):
        groups = dict(zip(itertools.chain(*runs), blocks))
        groups[0] += kept
        stages = [partial(inner, group) for group in groups.values()]
        stages += [partial(outer, groups[parents[node]], groups[node]) for node in groups if node]
        for pieces in _backtrack(stages):
            yield list(itertools.chain(*pieces))


def all_choices(structure: Composite) -> Iterator[ElementaryGraph]:
    parts = components(structure)
    labels = tuple(range(1, structure.total_size - len(parts) + 1))
    runs = [(tree.total_size - 1, copies) for tree, copies in Counter(parts).items()]

    def stage(place: int, share: _Names, _: object) -> Iterator[list[_Edge]]:
        return _edge_choices(parts[place], -place, share)

    for shares in _partitions(labels, runs):
        for pieces in _backtrack([partial(stage, *share) for share in enumerate(shares)]):
            parents = _parents(itertools.chain(*pieces), len(parts))
            for signs in itertools.product((1, -1), repeat=len(labels)):
                yield _assemble(structure, parents, signs)


def choice_count(structure: Composite) -> int:
    parts = components(structure)
    edges = structure.total_size - len(parts)
    above, below = [factorial(edges) << edges], []
    for tree in parts:
        sizes, parents, _ = skeleton_of(tree)
        above.append(tree.total_size if isinstance(tree, Tree) else sizes[0])
        above += [size ** max(size - 2, 0) for size in sizes]
        above += [sizes[node] * sizes[parents[node]] for node in range(1, len(sizes))]
        below += [tree.automorphism_count, *map(factorial, sizes)]
    below += [factorial(copies) for tree, copies in Counter(parts).items() if tree.total_size > 1]
    return product(above) // product(below)
