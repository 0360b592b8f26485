"""The law of a monotone statistic: no result falls when a number of a state grows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import permutations
from numbers import Real
from typing import Any, TypeAlias

from treespecies.errors import InputError
from treespecies.rules.fold import Fold, Node, nodes_of
from treespecies.rules.reals import are_close
from treespecies.structures.canonical.skeleton import Skeleton

# The name of a function of a fold, that function, and its first argument. A state is the second.
Use: TypeAlias = tuple[str, Callable[[Any, Any], Any], Any]

_MOST_STATES, _MOST_PARTNERS, _MOST_NODES = 70, 4, 6


def numbers_of(state: Any) -> tuple[Any, ...]:
    return state if isinstance(state, tuple) else (state,)


def check_numbers(state: object, like: object, source: str) -> None:
    """Raise unless a state is a number, or a tuple of them, as `like` is."""
    numbers = numbers_of(state)
    is_alike = isinstance(state, tuple) == isinstance(like, tuple)
    is_alike &= len(numbers) == len(numbers_of(like))
    if not is_alike or not all(isinstance(each, Real) and each == each for each in numbers):
        raise InputError(
            f"{source} gives {state!r:.80}, but a monotone statistic needs a number as its value, "
            "and as its states numbers, or tuples of numbers that all have one length"
        )


def is_at_most(low: Any, high: Any) -> bool:
    """Whether no number of one state exceeds that of another, up to the rounding of floats."""
    return all(a <= b or are_close(a, b) for a, b in zip(numbers_of(low), numbers_of(high)))


def uses_of_a_state(fold: Fold, nodes: Sequence[Node], partners: Iterable[Any]) -> list[Use]:
    """What may happen next to the state of some branches."""
    return [
        *(("merge with", fold.merge, each) for each in partners),
        *(("close at", fold.close, node) for node in nodes),
        *(("value at", fold.value, node) for node in nodes),
    ]


def uses_of_a_value(fold: Fold, partners: Iterable[Any]) -> list[Use]:
    """What may happen next to the value of a tree in a forest."""
    return [("join with", fold.join, each) for each in partners] if fold.join else []


def check_pair(low: Any, high: Any, uses: Iterable[Use], place: str) -> None:
    """Raise if a use gives less for the higher of two states."""
    for name, function, other in uses:
        first, second = function(other, low), function(other, high)
        if first is not None and second is not None and not is_at_most(first, second):
            raise InputError(
                f"the statistic is not monotone: {name} {other!r:.80} turns {low!r:.80} into "
                f"{first!r:.80}, but the larger {high!r:.80} into {second!r:.80}. Both occur "
                f"{place}. Mend it, or leave out monotone=True"
            )


def _met_in(fold: Fold, skeleton: Skeleton) -> Iterator[tuple[str, Any]]:
    """The results of a fold on a tree, each with its function, until one rules the tree out."""
    below = [fold.empty] * len(skeleton.parents)
    for index, node in reversed(list(enumerate(nodes_of(skeleton)))):
        if below[index] is None:
            return
        yield "merge", below[index]
        name, function = ("close", fold.close) if index else ("value", fold.value)
        if (result := function(node, below[index])) is None:
            return
        yield name, result
        if index and below[parent := skeleton.parents[index]] is not None:
            below[parent] = fold.merge(result, below[parent])


def try_on_trees(fold: Fold, trees: Mapping[str, str], in_forests: bool) -> None:
    """Try the law on the states that some trees have. The first trees should be the smallest.

    `trees` maps each canonical text to the way in which a message shows that tree.
    """
    # Each state and each value, with the first tree that has it.
    states: dict[Any, str] = {}
    values: dict[Any, str] = {}
    nodes: dict[Node, None] = {}
    for text, shown in trees.items():
        skeleton = Skeleton.of(text)
        nodes |= dict.fromkeys(reversed(nodes_of(skeleton)))
        for name, result in _met_in(fold, skeleton):
            check_numbers(result, 0 if name == "value" else fold.empty, name)
            (values if name == "value" else states).setdefault(result, shown)
    partners = spread(list(states), _MOST_PARTNERS)
    _try_pairs(states, uses_of_a_state(fold, spread(list(nodes), _MOST_NODES), partners))
    if in_forests:
        _try_pairs(values, uses_of_a_value(fold, spread(list(values), _MOST_PARTNERS)))


def spread(items: list[Any], most: int) -> list[Any]:
    """The first few items, and some from all the rest."""
    half = most // 2
    return items[:half] + items[half:][:: -(len(items) // half + 1)]


def _try_pairs(origins: Mapping[Any, str], uses: list[Use]) -> None:
    """`origins` has a tree for each state."""
    for low, high in permutations(spread(list(origins), _MOST_STATES), 2):
        if is_at_most(low, high):
            check_pair(low, high, uses, f"in {origins[low]:.200} and {origins[high]:.200}")
