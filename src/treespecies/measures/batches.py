"""Measure a batch of listed members at once, in numpy.

numpy only tells the members apart. The functions of a measure run in Python, once for each
different argument. So the values are those of a single tree, and no integer overflows.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from math import prod
from typing import Any

import numpy as np

from treespecies import limits, meter
from treespecies.measures.terms import Terms
from treespecies.rules.fold import Fold, Node
from treespecies.rules.index_definition import Arguments, Definition, Over
from treespecies.rules.measures import KnownMeasure
from treespecies.rules.models import Model
from treespecies.rules.request import Request
from treespecies.rules.wanted import Wanted
from treespecies.structures.canonical.batch import Column, Flags, Integers, Skeletons, distinct

# Long terms are added in pieces of so many bits, whose sums fit numpy's integers.
_BITS_OF_A_PIECE = 48
_STEPS_OF_A_SUM, _STEPS_OF_A_FRACTION = 5, 60
# The numbers of a state that a fold rules out, and of no branches or no trees.
_DEAD, _NOTHING = 0, 1


def _charge(steps: float) -> None:
    meter.charge(steps, limits.LISTING_WORK)


def measurer(
    measure: KnownMeasure, request: Request, wanted: Wanted | None = None
) -> Callable[[Skeletons], Column]:
    """The values on a batch, with floats as they come. A fold may rule out the unwanted ones."""
    if measure.is_sum and measure.definition.over is not Over.STATES:
        return _Sums(measure.definition)
    kind, colors = request.kind, request.rule.color_names
    # A new fold for each batch forgets the states of the last.
    return lambda batch: (
        measure.of_batch(batch) or _folded(measure.fold(wanted, kind), batch, colors)
    )


def rarities(model: Model, batch: Skeletons) -> Column:
    """`Model.rarity` for batches."""
    if model is Model.UNIFORM:
        return Column(np.zeros(batch.members, np.int64), [1])
    symmetries = batch.automorphism_counts()
    if model is Model.LABELED:
        return symmetries
    forks = Column.of_products(np.maximum(batch.leaves_below - 1, 1))
    return Column.joint([symmetries, forks], batch.members).mapped(prod)


class _Sums:
    """An index. Its terms are those that the batches so far have needed."""

    def __init__(self, definition: Definition) -> None:
        self._definition, self._terms = definition, Terms.on(definition, ())

    def __call__(self, batch: Skeletons) -> Column:
        has_term, *sides = _arguments(self._definition, batch)
        # One key for the arguments of each term, and -1 where a node has none.
        base = batch.width + 1
        keys = sides[0] if len(sides) == 1 else np.maximum(*sides) * base + np.minimum(*sides)
        found, places = distinct(np.where(has_term, keys, -1))
        arguments = [divmod(key, base)[-len(sides) :] for key in found[found >= 0].tolist()]
        terms = self._terms_on(arguments)
        units = [0] * (len(found) - len(arguments)) + [terms.table[each] for each in arguments]
        sums = _exact_sums(units, places)
        steps_each = _STEPS_OF_A_SUM if terms.number_type is int else _STEPS_OF_A_FRACTION
        _charge(len(sums.values) * steps_each)
        return sums.mapped(terms.total)

    def _terms_on(self, arguments: list[Arguments]) -> Terms:
        if not self._terms.table.keys() >= set(arguments):
            so_far = dict.fromkeys([*self._terms.table, *arguments])
            self._terms = Terms.on(self._definition, so_far)
        for failure in self._terms.failures.values():
            raise failure
        return self._terms


def _arguments(definition: Definition, batch: Skeletons) -> tuple[Flags, *tuple[Integers, ...]]:
    """Which nodes have a term, and its one or two arguments. An edge has its term at the child."""
    over, children = definition.over, batch.child_counts
    if over is Over.NODES:
        return batch.is_node, children + batch.has_parent
    if over is Over.DEGREES:
        degrees = children + batch.has_parent
        return batch.has_parent, degrees, batch.at_parents(degrees)
    if over is Over.SPLITS:
        wholes = batch.path_totals(batch.spans * batch.is_root)
        return batch.has_parent, batch.spans, wholes - batch.spans
    leaves = batch.leaves_below
    if over is Over.CLADES:
        return (children > 0) & (batch.has_parent | definition.with_root), leaves
    for member in np.flatnonzero(((children != 0) & (children != 2)).any(axis=0))[:1]:
        definition.total(batch.shape_of(member))  # It raises, and says why.
    # The first child of a fork is the next node.
    first = np.roll(leaves, -1, axis=0)
    return children > 0, first, leaves - first


def _exact_sums(terms: list[int], places: Integers) -> Column:
    """For each member, the sum of the terms at the places of its nodes."""
    lowest = min(terms)  # Pieces need terms that are not negative.
    raised = [term - lowest for term in terms]
    shifts = range(0, max(raised).bit_length(), _BITS_OF_A_PIECE)
    _charge(places.size * len(shifts) / 20)
    mask = (1 << _BITS_OF_A_PIECE) - 1
    pieces = (np.array([(each >> shift) & mask for each in raised], np.int64) for shift in shifts)
    sums = Column.joint([Column.of(piece[places].sum(axis=0)) for piece in pieces], places.shape[1])
    start = lowest * len(places)
    return sums.mapped(lambda parts: start + sum(map(int.__lshift__, parts, shifts)))


class _Numbered:
    """States, or values, by number. They get their numbers as they are met."""

    def __init__(self, combine: Any, work: int) -> None:
        """`combine` is the fold's merge, or its join."""
        self.meanings: list[Any] = [None, None]
        self._numbers: dict[Hashable, int] = {None: _DEAD}
        self._combine, self._work = combine, work

    def number(self, meaning: Hashable) -> int:
        number = self._numbers.setdefault(meaning, len(self.meanings))
        if number == len(self.meanings):
            self.meanings.append(meaning)
        return number

    def of_pairs(
        self, function: Callable[[int, int], int], lefts: Integers, rights: Integers
    ) -> Integers:
        """Apply a function to two arrays of numbers, but call it only once for each pair."""
        base = int(rights.max()) + 1
        pairs, places = distinct(lefts * base + rights)
        _charge(len(pairs) * self._work)
        results = map(function, *(each.tolist() for each in np.divmod(pairs, base)))
        return np.fromiter(results, np.int64, len(pairs))[places]

    def combined(self, part: int, rest: int) -> int:
        if rest == _NOTHING:
            return part
        if _DEAD in (part, rest):
            return _DEAD
        return self.number(self._combine(self.meanings[part], self.meanings[rest]))


def _folded(fold: Fold, batch: Skeletons, color_names: tuple[str, ...]) -> Column:
    """`evaluate` for batches. All members take each step together, from their last node on."""
    states, values = _Numbered(fold.merge, fold.work), _Numbered(fold.join, fold.work)
    states.meanings[_NOTHING], values.meanings[_NOTHING] = fold.empty, fold.zero
    labels, label_places = distinct(batch.labels)
    nodes = [Node(*batch.size_and_color(label, color_names)) for label in labels.tolist()]

    def closed(function: Any, results: _Numbered, label: int, below: int) -> int:
        if below == _DEAD:
            return _DEAD
        return results.number(function(nodes[label], states.meanings[below]))

    # For each node, the state of its branches so far. The spare row has the value of the trees.
    found = np.full((batch.width + 1, batch.members), _NOTHING, np.int64)
    flat = found.reshape(-1)
    roles = (batch.has_parent, fold.close, states), (batch.is_root, fold.value, values)
    for node in reversed(range(batch.width)):
        for has_role, function, results in roles:
            if len(members := np.flatnonzero(has_role[node])):
                close, parents = partial(closed, function, results), batch.above[node, members]
                parts = results.of_pairs(close, label_places[node, members], found[node, members])
                flat[parents] = results.of_pairs(results.combined, parts, flat[parents])
    return Column.of(found[-1]).mapped(values.meanings.__getitem__)
