"""Theta maps: from composite trees and forests to those of elementary nodes (section 5.2)."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, Generic, TypeVar, cast, overload

from treespecies import limits
from treespecies.families.family import Seed, checked_length, forests, random_source, trees
from treespecies.numerals import brief, whole_number
from treespecies.rules.sizes import Sizes
from treespecies.structures.forest import Forest
from treespecies.structures.pictured import Pictured
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.choices import Composite, all_choices, choice_count, components, one_choice
from treespecies.weights.elementary import ElementaryForest, ElementaryTree
from treespecies.weights.linear_forms import ElementaryGraph

_Elementary = TypeVar("_Elementary", bound=ElementaryGraph, covariant=True)


@overload
def theta(structure: Forest, seed: Seed = None) -> ElementaryForest: ...
@overload
def theta(structure: Tree | RootedTree, seed: Seed = None) -> ElementaryTree: ...
def theta(structure: Composite, seed: Seed = None) -> ElementaryGraph:
    """Return theta(g): a tree or forest of elementary nodes that projects to a composite one.

    Parameters
    ----------
    structure : Tree, RootedTree or Forest
        A rooted tree keeps its composite root. Colours are ignored.
    seed : int, random.Random or numpy.random.Generator, optional
        Without it the choice is a fixed one. With it the choice is uniform among all.

    Returns
    -------
    ElementaryTree or ElementaryForest
        A forest for a `Forest`.

    Raises
    ------
    TypeError
        If the structure is of another type.
    LimitError
        If its total size is past the limit.

    Examples
    --------
    >>> g = ts.Tree("(1)3")
    >>> ts.theta(g)
    ElementaryTree([(0, 1, 'inner'), (0, 2, 'inner'), (1, 3, 'outer')])
    >>> ts.theta(g, seed=1).project() == g
    True
    """
    components(structure)
    limits.THETA_SIZE.check(structure.total_size)
    return one_choice(structure, None if seed is None else random_source(seed))


class Choices(Pictured, Generic[_Elementary]):
    """The distinct trees or forests of elementary nodes over some composite ones, lazily."""

    def __init__(self, structures: Iterable[Composite], description: str) -> None:
        self._structures, self._description = structures, description

    def __iter__(self) -> Iterator[_Elementary]:
        choices = itertools.chain.from_iterable(map(all_choices, self._structures))
        return cast("Iterator[_Elementary]", choices)

    @property
    def cardinality(self) -> int:
        """Their number, without listing them."""
        return sum(map(choice_count, self._structures))

    def __len__(self) -> int:
        return checked_length(self.cardinality)

    def __bool__(self) -> bool:
        return bool(self._structures)

    def __repr__(self) -> str:
        return self._description

    def _summary(self) -> str:
        return f"{brief(self.cardinality)} choices of theta"


@overload
def theta_choices(structure: Forest) -> Choices[ElementaryForest]: ...
@overload
def theta_choices(structure: Tree | RootedTree) -> Choices[ElementaryTree]: ...
def theta_choices(structure: Composite) -> Choices[Any]:
    """Return every value that theta(g) can take, each once.

    Parameters
    ----------
    structure : Tree, RootedTree or Forest
        A rooted tree keeps its composite root. Colours are ignored.

    Returns
    -------
    iterable of ElementaryTree or ElementaryForest
        It is lazy, and knows its length, which is also its ``cardinality``.

    Raises
    ------
    TypeError
        If the structure is of another type.
    LimitError
        If its total size is past the limit.

    Examples
    --------
    >>> list(ts.theta_choices(ts.Tree("(1)1")))
    [ElementaryTree([(0, 1, 'outer')]), ElementaryTree([(1, 0, 'outer')])]
    >>> ts.theta_choices(ts.Tree("(1)3")).cardinality
    288
    """
    components(structure)
    limits.FORM_SIZE.check(structure.total_size)
    return Choices([structure], f"theta_choices({structure!r})")


def elementary_trees(size: int, sizes: Sizes = "odd") -> Choices[ElementaryTree]:
    """Return all the trees of so many elementary nodes: the paper's G-tilde_r.

    Parameters
    ----------
    size : int
        The number r of elementary nodes.
    sizes : str, int or collection of int, default "odd"
        The sizes that composite nodes may have, as for `trees`.

    Returns
    -------
    iterable of ElementaryTree
        It is lazy, and knows its length, which is also its ``cardinality``.

    Raises
    ------
    InputError
        If the size is negative, or `sizes` is not understood.
    LimitError
        If the size is past the limit.

    Examples
    --------
    >>> [len(ts.elementary_trees(size)) for size in (1, 2, 3)]
    [1, 2, 24]
    """
    limits.ELEMENTARY_SIZE.check(whole_number(size, "the size"))
    return Choices(family := trees(size, sizes), f"elementary_{family!r}")


def elementary_forests(size: int, sizes: Sizes = "odd") -> Choices[ElementaryForest]:
    """Return all the forests of elementary nodes with so many edges: the paper's H-tilde_r.

    Parameters
    ----------
    size : int
        The number r of edges. No tree is a lone node.
    sizes : str, int or collection of int, default "odd"
        The sizes that composite nodes may have, as for `trees`.

    Returns
    -------
    iterable of ElementaryForest
        It is lazy, and knows its length, which is also its ``cardinality``.

    Raises
    ------
    InputError
        If the size is negative, or `sizes` is not understood.
    LimitError
        If the size is past the limit.

    Examples
    --------
    >>> len(ts.elementary_forests(2))
    28
    """
    limits.ELEMENTARY_SIZE.check(whole_number(size, "the size"))
    return Choices(family := forests(size, sizes), f"elementary_{family!r}")
