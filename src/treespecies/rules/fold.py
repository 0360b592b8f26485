"""Folds: every rule and every statistic reads a tree from its leaves up, through a small state."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn, TypeAlias

from treespecies.structures.canonical.skeleton import Skeleton

# A state or a value of several folds that run at once.
Product: TypeAlias = tuple[Any, ...]


class Node(NamedTuple):
    """What a statistic sees of a node."""

    size: int
    color: str | None = None


def _anything(_value: Any) -> bool:
    return True


class Fold(NamedTuple):
    """Each of the four functions may return None: then no member has that part."""

    empty: Any
    """The state of no branches."""
    merge: Callable[[Any, Any], Any]
    """The state of two multisets of branches together."""
    close: Callable[[Node, Any], Any]
    """The state of a node on its branches, as a branch of its parent."""
    value: Callable[[Node, Any], Any]
    """The value of a tree, from its root and the state of the root's branches."""
    join: Callable[[Any, Any], Any] | None = None
    """The value of two forests together."""
    zero: Any = 0
    """The value of the empty forest."""
    accepts: Callable[[Any], bool] = _anything
    """Whether a structure with this value is a member."""
    work: int = 18
    """The steps of one call of its functions, as meter.py counts them."""
    prepend: Callable[[Any, Any], Any] | None = None
    """The state of a branch in front of a sequence. None if `merge` serves for sequences too."""
    no_sequence: Any = None
    """With `prepend`, the state of the empty sequence. `close` and `value` take it as `empty`."""
    twins: Any = None
    """If given, a multiset that holds two identical branches is also merged with this state.

    Merging with it twice must give the same as once.
    """

    @property
    def on_sequences(self) -> tuple[Any, Callable[[Any, Any], Any]]:
        """The state of the empty sequence, and the function that puts a branch in front."""
        return (self.no_sequence, self.prepend) if self.prepend else (self.empty, self.merge)


def _no_join(_left: Any, _right: Any) -> NoReturn:
    raise TypeError("this fold has no join, so it has no meaning for forests")


def _in_step(functions: Sequence[Callable[[Any, Any], Any]], *, on_node: bool = False) -> Any:
    """One function on tuples of states. Its first argument is a tuple too, or else a node."""

    def apply(first: Any, states: Product) -> Product | None:
        results = []
        # Stopping at the first None spares a user's function the parts that the species forbids.
        for place, function in enumerate(functions):
            if (result := function(first if on_node else first[place], states[place])) is None:
                return None
            results.append(result)
        return tuple(results)

    return apply


def product(folds: Sequence[Fold]) -> Fold:
    """Run several folds at once. The states and values are tuples."""
    sees_order = any(fold.prepend for fold in folds)
    sees_twins = any(fold.twins is not None for fold in folds)
    twins = tuple(fold.empty if fold.twins is None else fold.twins for fold in folds)
    return Fold(
        tuple(fold.empty for fold in folds),
        _in_step([fold.merge for fold in folds]),
        _in_step([fold.close for fold in folds], on_node=True),
        _in_step([fold.value for fold in folds], on_node=True),
        _in_step([fold.join or _no_join for fold in folds]),
        tuple(fold.zero for fold in folds),
        lambda values: all(fold.accepts(value) for fold, value in zip(folds, values)),
        1 + sum(fold.work for fold in folds),
        _in_step([fold.on_sequences[1] for fold in folds]) if sees_order else None,
        tuple(fold.on_sequences[0] for fold in folds),
        twins if sees_twins else None,
    )


def nodes_of(skeleton: Skeleton) -> list[Node]:
    if skeleton.colors:
        return list(map(Node, skeleton.sizes, skeleton.colors))
    shared = {size: Node(size) for size in set(skeleton.sizes)}
    return [shared[size] for size in skeleton.sizes]


def evaluate(fold: Fold, skeleton: Skeleton) -> Any:
    """The value of a tree or forest, or None if the fold rules it out."""
    nodes, states = nodes_of(skeleton), [fold.empty] * len(skeleton.parents)
    merges = [fold.merge] * len(nodes)
    for index in range(len(nodes)) if fold.prepend else ():
        if skeleton.grouping(index) == "sequence":
            states[index], merges[index] = fold.on_sequences
    for index in () if fold.twins is None else skeleton.forks_with_twins():
        states[index] = fold.twins
    values = []
    # In a tree that has sequences, this meets the branches of a node from right to left.
    for index in reversed(range(len(nodes))):
        if (parent := skeleton.parents[index]) < 0:
            values.append(result := fold.value(nodes[index], states[index]))
        elif (result := fold.close(nodes[index], states[index])) is not None:
            result = states[parent] = merges[parent](result, states[parent])
        if result is None:
            return None
        states[index] = None
    total = values.pop() if values else fold.zero
    while values and total is not None:
        total = (fold.join or _no_join)(total, values.pop())
    return total
