"""Hypothesis strategies for tests about trees. They need the `testing` extra.

Every member of a family can be drawn, though not uniformly. Examples shrink by losing nodes.
`st.from_type` works for every class of tree and of forest, once this module is imported.
"""

from __future__ import annotations

from typing import Any, cast

import networkx as nx

from treespecies import errors, limits
from treespecies.families.access import rule_of
from treespecies.families.family import Family, Member
from treespecies.families.species import Species
from treespecies.numerals import whole_number
from treespecies.rules.groupings import MULTISET
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.members import member_type, obeys_groupings
from treespecies.rules.request import Request
from treespecies.rules.sizes import Sizes
from treespecies.structures.access import OrderedStructure, from_skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.graphs.frozen import AnyGraph
from treespecies.structures.mixed import MixedTree
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.elementary import ElementaryForest, ElementaryTree
from treespecies.weights.theta import theta

try:
    from hypothesis import strategies as st
    from hypothesis.errors import InvalidArgument

    from treespecies.strategies.asymmetry import asymmetric_member, sampled_instead
    from treespecies.strategies.derivation import derived
    from treespecies.strategies.growth import grow_forest, grow_tree
except ImportError as error:
    raise errors.missing_extra("hypothesis", "testing") from error

__all__ = [
    "forests",
    "forests_of_size",
    "members",
    "relabelled",
    "rooted_forests",
    "rooted_trees",
    "theta_choices",
    "trees",
]

_Composite = Tree | RootedTree | Forest
_DEFAULT_SPAN, _PARTS = 11, 256
_NODE_NAMES = st.integers() | st.text(max_size=4) | st.tuples(st.integers(), st.booleans())


def _bounds(
    kind: Kind, min_size: int, max_size: int | None, sizes: Sizes, species: Species | None
) -> tuple[range, LocalRule]:
    """Return the acceptable totals and the rule."""
    try:
        least = whole_number(min_size, "min_size")
        most = least + _DEFAULT_SPAN if max_size is None else max_size
        most = whole_number(most, "max_size", least)
        if species is not None and sizes != "odd":
            raise ValueError("a species has its own sizes, so leave out sizes=")
        rule = LocalRule.of(sizes) if species is None else rule_of(species)
        (limits.GRAMMAR_SIZE if rule.grammar else limits.RANK_SIZE).check(most)
        return range(least, most + 1), Request.of(kind, most, rule).rule
    except (TypeError, ValueError) as error:
        raise InvalidArgument(str(error)) from error


def _grown(
    draw: st.DrawFn,
    kind: Kind,
    min_size: int,
    max_size: int | None,
    sizes: Sizes,
    species: Species | None,
) -> Any:
    """A member, whose class depends on the kind and on the species."""
    totals, rule = _bounds(kind, min_size, max_size, sizes, species)
    if rule.grammar:
        grown = derived(draw, kind, totals, rule)
    elif kind.is_forest:
        # Growth keeps the rules of single nodes. Symmetry is broken afterwards.
        grown = grow_forest(draw, kind, totals, rule.grouped_as(MULTISET))
    else:
        tree_type: Any = member_type(kind, rule)
        grown = from_skeleton(tree_type, grow_tree(draw, kind, totals, rule.grouped_as(MULTISET)))
    if obeys_groupings(grown, rule):
        return grown
    return (sampled_instead if rule.grammar else asymmetric_member)(draw, grown, kind, totals, rule)


@st.composite
def trees(
    draw: st.DrawFn,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    sizes: Sizes = "odd",
    species: Species | None = None,
) -> Tree:
    """Draw unrooted trees, which in an ordered species are of the class `PlaneTree`.

    Parameters
    ----------
    min_size, max_size : int
        The range of total sizes. By default it starts at 1, and ends 11 above `min_size`.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes.
    species : Species, optional
        In place of `sizes`. Examples shrink within it.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    hypothesis.errors.InvalidArgument
        When drawn from, if the range holds nothing.

    Examples
    --------
    >>> from hypothesis import find
    >>> alkanes = ts.strategies.trees(max_size=5, species=ts.Species(degrees=":4"))
    >>> find(alkanes, lambda tree: tree.automorphism_count > 2)
    Tree.parse('(1,1,1)1;')
    """
    return cast(Tree, _grown(draw, Kind.TREES, min_size, max_size, sizes, species))


@st.composite
def rooted_trees(
    draw: st.DrawFn,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    sizes: Sizes = "odd",
    species: Species | None = None,
) -> RootedTree:
    """Draw rooted trees, of the class that the species has for them.

    Parameters
    ----------
    min_size, max_size : int
        The range of total sizes. By default it starts at 1, and ends 11 above `min_size`.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes.
    species : Species, optional
        In place of `sizes`. Examples shrink within it.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    hypothesis.errors.InvalidArgument
        When drawn from, if the range holds nothing.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(ts.strategies.rooted_trees(), lambda tree: tree.height > 0)
    RootedTree.parse('(1)1;')
    """
    return cast(RootedTree, _grown(draw, Kind.ROOTED, min_size, max_size, sizes, species))


@st.composite
def forests(
    draw: st.DrawFn,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    sizes: Sizes = "odd",
    species: Species | None = None,
) -> Forest:
    """Draw forests of H_r.

    Parameters
    ----------
    min_size, max_size : int
        The range of r. By default it starts at 1, and ends 11 above `min_size`.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes.
    species : Species, optional
        In place of `sizes`. Examples shrink within it.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    hypothesis.errors.InvalidArgument
        When drawn from, if the range holds nothing.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(ts.strategies.forests(), lambda forest: True)
    Forest.parse('(1)1;')
    """
    return cast(Forest, _grown(draw, Kind.FORESTS, min_size, max_size, sizes, species))


@st.composite
def forests_of_size(
    draw: st.DrawFn,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    sizes: Sizes = "odd",
    species: Species | None = None,
) -> Forest:
    """Draw any forests.

    Parameters
    ----------
    min_size, max_size : int
        The range of total sizes. By default it starts at 1, and ends 11 above `min_size`.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes.
    species : Species, optional
        In place of `sizes`. Examples shrink within it.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    hypothesis.errors.InvalidArgument
        When drawn from, if the range holds nothing.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(ts.strategies.forests_of_size(), lambda forest: len(forest.trees) > 1)
    Forest.parse('1; 1;')
    """
    return cast(Forest, _grown(draw, Kind.FORESTS_OF_SIZE, min_size, max_size, sizes, species))


@st.composite
def rooted_forests(
    draw: st.DrawFn,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    sizes: Sizes = "odd",
    species: Species | None = None,
) -> RootedForest:
    """Draw forests of rooted trees.

    Parameters
    ----------
    min_size, max_size, sizes, species
        As for `rooted_trees`.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    hypothesis.errors.InvalidArgument
        When drawn from, if the range holds nothing.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(ts.strategies.rooted_forests(), lambda forest: len(forest.trees) > 1)
    RootedForest.parse('1; 1;')
    """
    return cast(RootedForest, _grown(draw, Kind.ROOTED_FORESTS, min_size, max_size, sizes, species))


@st.composite
def members(draw: st.DrawFn, family: Family[Member]) -> Member:
    """Draw the members of any family. Examples shrink towards the first.

    Parameters
    ----------
    family : Family
        A slice, or the result of `where`, will do.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    hypothesis.errors.InvalidArgument
        When drawn from, if the family is empty.

    Examples
    --------
    >>> from hypothesis import find
    >>> family = ts.Species().trees(30).where(diameter=6)
    >>> find(ts.strategies.members(family), lambda tree: True) == family[0]
    True
    """
    if not isinstance(family, Family) or not family:
        raise InvalidArgument(f"expected a family with members, not {family!r:.200}")
    # Hypothesis favours small integers, so it picks a part of the family and then a place in it.
    parts = min(family.cardinality, _PARTS)
    part = family.part(draw(st.integers(0, parts - 1)), parts)
    return part[draw(st.integers(0, part.cardinality - 1))]


def _given(draw: st.DrawFn, source: Any, expected: Any) -> Any:
    source = trees() if source is None else source
    value = draw(source) if isinstance(source, st.SearchStrategy) else source
    if not isinstance(value, expected):
        raise InvalidArgument(f"expected a tree, a forest or a strategy for them, not {value!r}")
    return value


@st.composite
def theta_choices(
    draw: st.DrawFn, structure: _Composite | st.SearchStrategy[_Composite] | None = None
) -> ElementaryTree | ElementaryForest:
    """Draw choices of theta.

    Parameters
    ----------
    structure : Tree, RootedTree, Forest or a strategy for them, default trees()

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Examples
    --------
    >>> from hypothesis import find
    >>> find(ts.strategies.theta_choices(ts.Tree("(1)3")), lambda theta: True).project()
    Tree.parse('(1)3;')
    """
    composite: Tree = _given(draw, structure, _Composite)
    return theta(composite, seed=draw(st.randoms(use_true_random=False)))


@st.composite
def relabelled(
    draw: st.DrawFn, structure: AnyGraph | st.SearchStrategy[AnyGraph] | None = None
) -> AnyGraph:
    """Draw plain graphs isomorphic to a structure, with shuffled nodes of mixed types.

    The edges are shuffled too, except in an ordered, plane or mixed tree, whose order they hold.

    Parameters
    ----------
    structure : networkx.Graph or a strategy for graphs, default trees()

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Examples
    --------
    >>> from hypothesis import find
    >>> ts.Tree(find(ts.strategies.relabelled(ts.Tree("(1)3")), lambda graph: True))
    Tree.parse('(1)3;')
    """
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
    edges = list(source.edges)
    for tail, head in (
        edges if isinstance(source, OrderedStructure) else draw(st.permutations(edges))
    ):
        graph.add_edge(name[tail], name[head], **source.edges[tail, head])
    return graph


def _register(kind: type[Any], strategy: st.SearchStrategy[Any]) -> None:
    # Hypothesis also asks on behalf of every base class, such as nx.Graph.
    st.register_type_strategy(kind, lambda asked: strategy if asked is kind else NotImplemented)


_register(Tree, trees())
_register(RootedTree, rooted_trees())
_register(Forest, forests())
_register(OrderedTree, rooted_trees(species=Species(ordered=True)))
_register(PlaneTree, trees(species=Species(ordered=True)))
_register(RootedForest, rooted_forests())
_register(MixedTree, rooted_trees(species=Species.from_grammar("T = m{T*} | s(T*) | c<T*>")))
