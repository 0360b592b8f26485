"""Hypothesis strategies for tests about trees. They need the `testing` extra.

Examples shrink towards the smallest size, and within a size towards the first of the family.
`st.from_type` works for Tree, RootedTree and Forest once this module is imported.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import networkx as nx

from treespecies import errors, limits
from treespecies.families import family
from treespecies.numerals import whole_number
from treespecies.structures.forest import Forest
from treespecies.structures.frozen import AnyGraph
from treespecies.structures.sizes import Sizes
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


def _member(
    draw: st.DrawFn,
    make: Callable[[int, Sizes], family.Family[family.Member]],
    min_size: int,
    max_size: int | None,
    sizes: Sizes,
) -> family.Member:
    try:
        least = whole_number(min_size, "min_size")
        most = least + _DEFAULT_SPAN if max_size is None else max_size
        limits.RANK_SIZE.check(whole_number(most, "max_size", least))
        make(least, sizes)
    except (TypeError, ValueError) as error:
        raise InvalidArgument(str(error)) from error
    first = draw(st.integers(least, most))
    for size in (*range(first, most + 1), *range(least, first)):
        if members := make(size, sizes):
            return members[draw(st.integers(0, members.cardinality - 1))]
    raise InvalidArgument(f"nothing has a size from {least} to {most} with sizes={sizes!r}")


@st.composite
def trees(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> Tree:
    """Trees with a total size in a range, which by default ends 11 above `min_size`."""
    return _member(draw, family.trees, min_size, max_size, sizes)


@st.composite
def rooted_trees(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> RootedTree:
    """Rooted trees with a total size in a range."""
    return _member(draw, family.rooted_trees, min_size, max_size, sizes)


@st.composite
def forests(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> Forest:
    """Forests of H_r, with r in a range."""
    return _member(draw, family.forests, min_size, max_size, sizes)


@st.composite
def forests_of_size(
    draw: st.DrawFn, *, min_size: int = 1, max_size: int | None = None, sizes: Sizes = "odd"
) -> Forest:
    """Any forests with a total size in a range."""
    return _member(draw, family.forests_of_size, min_size, max_size, sizes)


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
