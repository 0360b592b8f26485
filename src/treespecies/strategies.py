"""Hypothesis strategies for tests about trees. They need the `testing` extra.

Every member of a family can be drawn, though not uniformly. Examples shrink by losing nodes.
`st.from_type` works for Tree, RootedTree and Forest once this module is imported.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import chain, repeat
from typing import Any

import networkx as nx

from treespecies import errors, limits
from treespecies.numerals import whole_number
from treespecies.rules.sizes import NodeSizes, Sizes
from treespecies.structures.access import from_skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.frozen import AnyGraph
from treespecies.structures.skeleton import Skeleton
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.elementary import ElementaryForest, ElementaryTree
from treespecies.weights.theta import theta

try:
    from hypothesis import strategies as st
    from hypothesis.errors import InvalidArgument
except ImportError as error:
    raise errors.missing_extra("hypothesis", "testing") from error

__all__ = ["forests", "forests_of_size", "relabelled", "rooted_trees", "theta_choices", "trees"]

_DEFAULT_SPAN = 11
_NODE_NAMES = st.integers() | st.text(max_size=4) | st.tuples(st.integers(), st.booleans())


def _bounds(min_size: int, max_size: int | None, sizes: Sizes) -> tuple[range, Sequence[int]]:
    """Return the acceptable totals and the allowed node sizes."""
    try:
        least = whole_number(min_size, "min_size")
        most = least + _DEFAULT_SPAN if max_size is None else max_size
        limits.RANK_SIZE.check(most := whole_number(most, "max_size", least))
        return range(least, most + 1), NodeSizes.of(sizes).up_to(most + 1)
    except (TypeError, ValueError) as error:
        raise InvalidArgument(str(error)) from error


def _on_the_way(totals: Collection[int], steps: Sequence[int]) -> set[int]:
    """The partial sums from which the steps can still reach one of the totals."""
    hopeful = set(totals)
    for partial in reversed(range(max(totals, default=0))):
        if any(partial + step in hopeful for step in steps):
            hopeful.add(partial)
    if 0 not in hopeful:
        raise InvalidArgument("nothing from min_size to max_size has only the allowed node sizes")
    return hopeful


def _skeleton(draw: st.DrawFn, totals: Collection[int], sizes: Sequence[int]) -> Skeleton:
    """Grow a tree from a list of (size, parent) choices, so that shrinking can delete any node."""
    totals = set(totals) - {0}
    hopeful, most = _on_the_way(totals, sizes), max(totals)
    node = st.tuples(st.just(0) | st.integers(0, len(sizes) - 1), st.integers(0, most))
    choices = draw(st.lists(node, min_size=min(totals) // (2 * sizes[0]), max_size=most))
    skeleton, total = Skeleton([], []), 0
    for count, (size, steps_back) in enumerate(chain(choices, repeat((0, 0)))):
        options = [option for option in sizes if total + option in hopeful]
        if not options or (count >= len(choices) and total in totals):
            break
        skeleton.sizes.append(options[size % len(options)])
        skeleton.parents.append(count - 1 - steps_back % count if count else -1)
        total += skeleton.sizes[-1]
    return skeleton


def _forest(draw: st.DrawFn, totals: range, sizes: Sequence[int], shift: int) -> Forest:
    """Add trees, each weighing its total size less `shift`, until the sum is acceptable."""
    tree_sizes = {0}
    for size in range(totals[-1] + shift + 1):
        if any(size - step in tree_sizes for step in sizes):
            tree_sizes.add(size)
    weights = sorted(size - shift for size in tree_sizes if size > shift)
    hopeful, members, total = _on_the_way(totals, weights), [], 0
    while options := [weight + shift for weight in weights if total + weight in hopeful]:
        if total in totals and not draw(st.booleans()):
            break
        members.append(from_skeleton(Tree, _skeleton(draw, options, sizes)))
        total += members[-1].total_size - shift
    return Forest(members)


@st.composite
def trees(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> Tree:
    """Trees with a total size in a range, which by default ends 11 above `min_size`."""
    return from_skeleton(Tree, _skeleton(draw, *_bounds(min_size, max_size, sizes)))


@st.composite
def rooted_trees(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> RootedTree:
    """Rooted trees with a total size in a range."""
    return from_skeleton(RootedTree, _skeleton(draw, *_bounds(min_size, max_size, sizes)))


@st.composite
def forests(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> Forest:
    """Forests of H_r, with r in a range."""
    return _forest(draw, *_bounds(min_size, max_size, sizes), shift=1)


@st.composite
def forests_of_size(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> Forest:
    """Any forests with a total size in a range."""
    return _forest(draw, *_bounds(min_size, max_size, sizes), shift=0)


def _given(draw: st.DrawFn, source: Any, expected: Any) -> Any:
    source = trees() if source is None else source
    value = draw(source) if isinstance(source, st.SearchStrategy) else source
    if not isinstance(value, expected):
        raise InvalidArgument(f"expected a tree, a forest or a strategy for them, not {value!r}")
    return value


@st.composite
def theta_choices(draw: st.DrawFn, structure: Any = None) -> ElementaryTree | ElementaryForest:
    """Choices of theta for a tree or forest, or for what a strategy draws; by default `trees()`."""
    composite: Tree = _given(draw, structure, Tree | RootedTree | Forest)
    return theta(composite, seed=draw(st.randoms(use_true_random=False)))


@st.composite
def relabelled(draw: st.DrawFn, structure: Any = None) -> AnyGraph:
    """Plain graphs isomorphic to a structure, with nodes of mixed types in a shuffled order."""
    source = _given(draw, structure, nx.Graph)
    count = len(source)
    name = dict(
        zip(source, draw(st.lists(_NODE_NAMES, min_size=count, max_size=count, unique=True)))
    )
    graph: AnyGraph = nx.DiGraph() if source.is_directed() else nx.Graph()
    graph.graph.update(source.graph)
    if "root" in graph.graph:
        graph.graph["root"] = name[graph.graph["root"]]
    for node in draw(st.permutations(list(source))):
        graph.add_node(name[node], **source.nodes[node])
    for tail, head in draw(st.permutations(list(source.edges))):
        graph.add_edge(name[tail], name[head], **source.edges[tail, head])
    return graph


st.register_type_strategy(Tree, trees())
st.register_type_strategy(RootedTree, rooted_trees())
st.register_type_strategy(Forest, forests())
