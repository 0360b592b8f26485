"""The terms of an index on one family, as whole numbers.

Every term that a member may need is computed once. A float is a fraction too, so all the terms are
whole multiples of one unit, and the tables add them without rounding. Only the comparison of two
sums must allow for the rounding of the terms themselves: see ties.py.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from treespecies import limits, meter
from treespecies.errors import InputError
from treespecies.numerals import printable
from treespecies.rules.index_definition import Arguments, Definition, Number, Over
from treespecies.rules.numbers import NumberSet
from treespecies.rules.reals import FloatSum, nearly_zero
from treespecies.rules.request import Request

_BYTES_OF_A_TERM, _STEPS_OF_A_TERM = 200, 30


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms of an index, for all the arguments that a family may need."""

    definition: Definition
    table: dict[Arguments, int]
    """Each term in units. A part whose term is missing here belongs to no member."""
    failures: dict[Arguments, InputError]
    """Why the function gave no term."""
    unit: Fraction = Fraction(1)
    number_type: type[Number] = int

    @classmethod
    def of(cls, definition: Definition, request: Request) -> Terms:
        """The terms that the members of a family may need."""
        if definition.over is not Over.STATES:
            return cls.on(definition, _possible_arguments(definition.over, request))
        # The scheme finds these terms as it goes. The table has only the term 1, for its scale.
        number_type = type(definition.function(request.kind).zero)
        nodes = request.most_nodes_in_a_tree if number_type is Fraction else 1
        units_in_one = math.lcm(*range(1, nodes + 1))
        return cls(definition, {(): units_in_one}, {}, Fraction(1, units_in_one), number_type)

    @classmethod
    def on(cls, definition: Definition, all_arguments: Iterable[Arguments]) -> Terms:
        """Call the function of an index on each argument, and find the common unit."""
        ratios, types = {}, set()
        failures: dict[Arguments, InputError] = {}
        denominator, longest = 1, 0
        for arguments in all_arguments:
            meter.charge(_STEPS_OF_A_TERM)
            try:
                term = definition.term(arguments)
            except InputError as error:
                # Without its traceback an error holds no frames.
                failures[arguments] = InputError(*error.args) if failures else error
                continue
            types.add(type(term))
            top, bottom = ratios[arguments] = term.as_integer_ratio()
            if denominator % bottom or top.bit_length() > longest:
                denominator, longest = math.lcm(denominator, bottom), max(longest, top.bit_length())
                bits = denominator.bit_length() + longest
                limits.STATE_BYTES.check(len(ratios) * (_BYTES_OF_A_TERM + bits // 4))
        table = {key: top * (denominator // bottom) for key, (top, bottom) in ratios.items()}
        common = math.gcd(*table.values()) or 1
        if common > 1:
            table = {key: term // common for key, term in table.items()}
        number_type = float if float in types else Fraction if Fraction in types else int
        return cls(definition, table, failures, Fraction(common, denominator), number_type)

    def negated(self) -> Terms:
        """The same index, with the sums in the opposite order."""
        return replace(
            self, table={key: -term for key, term in self.table.items()}, unit=-self.unit
        )

    def of_failures(self) -> Terms:
        """An index that is less than 0 for just the trees on which this one fails."""
        table = dict.fromkeys(self.table, 0) | dict.fromkeys(self.failures, -1)
        return Terms(self.definition, table, {})

    @cached_property
    def bounds(self) -> tuple[int, int]:
        """The least and the greatest term, with 0 between them."""
        return min([0, *self.table.values()]), max([0, *self.table.values()])

    @property
    def cancelling(self) -> int:
        """The largest term that those of the other sign can cancel."""
        return min(-self.bounds[0], self.bounds[1])

    @cached_property
    def _nearly_zero(self) -> float:
        return nearly_zero(self.as_floats()) if self.cancelling else 0

    def as_floats(self) -> list[float]:
        """Each different term."""
        return [self._float(term) for term in set(self.table.values())]

    def _float(self, total: int) -> float:
        try:
            return total * self.unit.numerator / self.unit.denominator
        except OverflowError:
            raise self.definition.overflow() from None

    def total(self, units: int) -> int | Fraction | FloatSum:
        """What a sum in units stands for, before any rounding."""
        if self.number_type is int:
            return units * self.unit.numerator
        if self.number_type is Fraction:
            return printable(units * self.unit)
        self._float(units)  # Raises past the range of floats.
        return FloatSum(units * self.unit, self._nearly_zero)

    def value(self, units: int) -> Number:
        """The value of the index that a sum in units stands for."""
        total = self.total(units)
        return float(total) if isinstance(total, FloatSum) else total


def possible_degrees(request: Request) -> list[int]:
    """The degrees that the rule and the conditions allow to some node of a tree of this size."""
    rule, most = request.finite_rule, request.most_nodes_in_a_tree - 1
    for condition in request.by_values.where_conditions:
        if condition.measure.bounds_degrees and isinstance(condition.wanted, NumberSet):
            most = min(most, condition.wanted.most + 1)
    return [
        degree
        for degree in range(most + 1)
        if any(degree in counts for counts in set(rule.at_root.values()))
        or any(degree - 1 in counts for counts in set(rule.in_branch.values()))
    ]


def possible_node_counts(request: Request) -> Sequence[int]:
    """The numbers of nodes that a tree of the family may have."""
    size = request.finite_rule.sizes.only
    if size and not request.kind.is_forest:
        return [total // size for total in request.total_sizes if total % size == 0]
    return range(1, request.most_nodes_in_a_tree + 1)


def _possible_arguments(over: Over, request: Request) -> Iterator[Arguments]:
    """At least all the arguments that the members of a family have."""
    nodes = request.most_nodes_in_a_tree
    if over is Over.NODES:
        lowest = 0 if 1 in possible_node_counts(request) else 1
        yield from ((degree,) for degree in possible_degrees(request) if degree >= lowest)
    elif over is Over.DEGREES:
        degrees = [degree for degree in possible_degrees(request) if degree]
        # Two leaves are neighbours only in a tree of two nodes.
        lowest = 1 if 2 in possible_node_counts(request) else 2
        for larger in degrees:
            if larger >= lowest:
                most = min(larger, nodes - larger)
                yield from ((larger, smaller) for smaller in degrees[:most] if smaller <= most)
    elif over is Over.SPLITS:
        for total in possible_node_counts(request):
            yield from ((total - smaller, smaller) for smaller in range(1, total // 2 + 1))
    elif over is Over.CLADES:
        rule = request.finite_rule
        lowest = 1 if any(1 in n for n in (*rule.in_branch.values(), *rule.at_root.values())) else 2
        most = request.size if request.by_leaves else nodes - 1
        yield from ((leaves,) for leaves in range(lowest, most + 1))
    else:
        for leaves in range(2, (nodes + 1) // 2 + 1):
            yield from ((leaves - smaller, smaller) for smaller in range(1, leaves // 2 + 1))
