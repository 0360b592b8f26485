"""Users' own statistics, and the statistics of one structure."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from treespecies.errors import InputError
from treespecies.rules import laws, monotony
from treespecies.rules.fold import Fold, Node, evaluate
from treespecies.rules.invariants.catalog import INVARIANTS
from treespecies.rules.kinds import Kind
from treespecies.rules.ordered_fold import seeing_order
from treespecies.rules.reals import Rounding
from treespecies.structures.canonical.skeleton import Skeleton

if TYPE_CHECKING:
    from treespecies.structures.tree import CompositeGraph

# Called on trees, a statistic is tried on the first small ones that it meets.
_TRIED_CALLS, _TRIED_NODES = 50, 30


@dataclass(frozen=True, repr=False)
class Statistic:
    """An invariant of trees, given as a fold from the leaves up.

    Call it on a tree for its value, or pass it to `Family.tally` and `Family.where`. Those work
    with the states alone, so the fewer states there are, the larger the families that they reach.
    Any of the functions may return None, which means that no tree has that part: a statistic can
    also be a rule. Floats that differ by at most 1e-12 times their size are one value.

    Parameters
    ----------
    empty : hashable
        The state of no branches.
    merge : function of two states
        The state of two groups of branches together. It must be associative, and by default
        commutative.
    close : function of a node and a state
        The state of a node on its branches, as its parent sees it. A node has `size` and `color`.
    value : function of a node and a state
        The value of the tree, from its root. For unrooted trees, every root must give the same.
    join : function of two values, optional
        The value of two forests together. Forests need it.
    zero : hashable, default 0
        The value of the empty forest.
    name : str, optional
        What messages and `repr` call it.
    commutative : bool, default True
        False, for rooted trees, lets `merge` see the branches of an ordered node from left to
        right. At any other node, the result of `close` and `value` must not depend on their order.
    monotone : bool, default False
        True promises that a state is a number or a tuple of numbers, and that no result of the
        functions falls when one of those grows. A family then finds its extremes from the few
        states that no other beats, and so reaches far larger trees.

    Raises
    ------
    TypeError
        If a function cannot be called, or a state cannot be hashed.
    InputError
        At first use, if a small tree shows that a function breaks its law.

    Examples
    --------
    >>> matching = ts.Statistic(
    ...     empty=(0, False),
    ...     merge=lambda a, b: (a[0] + b[0], a[1] or b[1]),
    ...     close=lambda node, s: (s[0] + s[1], not s[1]),
    ...     value=lambda node, s: s[0] + s[1],
    ... )
    >>> matching(ts.Tree.parse("(1,(1)1)1"))
    2
    >>> ts.Species().trees(8).tally(matching)
    {1: 1, 2: 5, 3: 12, 4: 5}
    """

    empty: Hashable
    merge: Callable[[Any, Any], Hashable]
    close: Callable[[Node, Any], Hashable]
    value: Callable[[Node, Any], Hashable]
    _: KW_ONLY
    join: Callable[[Any, Any], Hashable] | None = None
    zero: Hashable = 0
    name: str | None = None
    commutative: bool = True
    monotone: bool = False

    def __post_init__(self) -> None:
        functions = {"merge": self.merge, "close": self.close, "value": self.value}
        for name, function in {**functions, "join": self.join or max}.items():
            if not callable(function):
                raise TypeError(f"{name} must be a function, not {type(function).__name__}")
        for name, flag in (("commutative", self.commutative), ("monotone", self.monotone)):
            if flag not in (True, False):
                raise TypeError(f"{name} must be True or False, not {flag!r:.40}")
        for name, state in (("empty", self.empty), ("zero", self.zero)):
            if state is None:
                raise InputError(f"{name} cannot be None, which rules a tree out; use () or 0")
            laws.check_hashable(state, name)
        if self.monotone:
            monotony.check_numbers(self.empty, self.empty, "empty")
            monotony.check_numbers(self.zero, 0, "zero")

    @cached_property
    def _calls(self) -> itertools.count[int]:
        return itertools.count()

    def __call__(self, structure: CompositeGraph) -> Any:
        """Return the value of a tree or forest, or None if the statistic rules it out."""
        from treespecies.structures.access import text_of

        kind, skeleton = opened(structure)
        fold = fold_of(self, kind)
        is_small = not kind.is_forest and len(structure) <= _TRIED_NODES
        if is_small and self.commutative and next(self._calls) < _TRIED_CALLS:
            tried = fold._replace(accepts=bool)
            laws.try_on_tree(tried, text_of(structure), kind.is_rooted, str(structure))
        # Orders are compared within rounding, so a statistic that sees them must round.
        return evaluate(fold_of(self, kind, rounds=not self.commutative), skeleton)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_calls"}

    def __repr__(self) -> str:
        return f"<Statistic {self.name}>" if self.name else "<Statistic>"


def fold_of(statistic: Statistic, kind: Kind, rounds: bool = True) -> Fold:
    """If it `rounds`, floats that differ only by rounding become equal states and values."""
    if kind.is_forest and statistic.join is None:
        raise InputError(
            "this statistic has no meaning for forests: give it join=, which combines the values "
            "of two trees, such as operator.add or max"
        )
    if not statistic.commutative and not kind.is_rooted:
        raise InputError(
            f"the branches of {kind.noun} do not stand from left to right, so a statistic with "
            "commutative=False needs rooted trees"
        )
    rounding = Rounding()

    def rounded(function: Callable[[Any, Any], Hashable]) -> Callable[[Any, Any], Hashable]:
        return (lambda first, second: rounding(function(first, second))) if rounds else function

    fold = Fold(
        rounding(statistic.empty),
        rounded(statistic.merge),
        rounded(statistic.close),
        rounded(statistic.value),
        statistic.join and rounded(statistic.join),
        rounding(statistic.zero),
    )
    return fold if statistic.commutative else seeing_order(fold)


def opened(structure: object) -> tuple[Kind, Skeleton]:
    """The kind of family that holds a structure, and its skeleton."""
    # These import networkx, which counting does without.
    from treespecies.structures.access import skeleton_of
    from treespecies.structures.bases.connected import ConnectedGraph
    from treespecies.structures.bases.rooted import RootedGraph
    from treespecies.structures.forest import Forest
    from treespecies.structures.rooted_forest import RootedForest

    # A rooted tree is a ConnectedGraph too, so it is asked for first.
    for base, kind in (
        (RootedGraph, Kind.ROOTED),
        (ConnectedGraph, Kind.TREES),
        (Forest, Kind.FORESTS_OF_SIZE),
        (RootedForest, Kind.ROOTED_FORESTS),
    ):
        if isinstance(structure, base):
            return kind, skeleton_of(structure)
    raise TypeError(
        f"expected a Tree, RootedTree or Forest, not {type(structure).__name__}; "
        "from_networkx makes one from a graph"
    )


def statistics(structure: CompositeGraph) -> dict[str, Any]:
    """Return the basic statistics of one tree or forest. `ts.indices` has more invariants.

    Parameters
    ----------
    structure : Tree, RootedTree or Forest

    Returns
    -------
    dict
        The value of each name that has a meaning for it, as `Family.tally` gives values.

    Raises
    ------
    TypeError
        For any other graph.

    Examples
    --------
    >>> found = ts.statistics(ts.Tree.parse("(1,1,(1)1)1"))
    >>> found["diameter"], found["degree_sequence"]
    (3, (3, 2, 1, 1, 1))
    """
    kind, skeleton = opened(structure)
    return {
        name: each.value(structure, kind)
        for name, each in INVARIANTS.items()
        if each.is_basic and kind in each.kinds and (skeleton.colors or not each.needs_colors)
    }
