"""The description of a whole family. It is pure data, and nothing here counts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number
from treespecies.rules.groupings import MULTISET, Grouping
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.members import member_type
from treespecies.rules.numbers import NumberSet
from treespecies.rules.sizes import NodeSizes

if TYPE_CHECKING:
    from treespecies.rules.conditions import Condition
    from treespecies.rules.measures import KnownMeasure
    from treespecies.structures.tree import CompositeGraph

NOT_TWO = NumberSet.of("0,1,3:", "degrees")


class Goal(StrEnum):
    """Each value is the name of a method of `Family`, and is stored in pickles."""

    LEAST = "minimizing"
    GREATEST = "maximizing"


@dataclass(frozen=True)
class Optimum:
    """The condition that a measure has the best value that it has in the family `base`.

    It is a fold too, but finding that fold is work: see least.py and fronts.py in measures/.
    """

    measure: KnownMeasure
    base: Request
    goal: Goal
    as_where: Condition | None = field(default=None, compare=False)
    """For a basic statistic, the selection of its best value. The family prints and compares so."""

    is_fold = True

    @property
    def stored(self) -> tuple[object, ...]:
        """The base is the family with the conditions before this one, so it is not stored."""
        plain = self.as_where.stored if self.as_where else (self.measure.given, None)
        return *plain, self.goal.value

    def __str__(self) -> str:
        return str(self.as_where or f"{self.goal}({self.measure})")


@dataclass(frozen=True)
class Request:
    """The structures of one kind and size that obey a rule, and meet some conditions."""

    kind: Kind
    size: int
    rule: LocalRule
    by_leaves: bool = False
    """Whether `size` is the number of leaves."""
    conditions: tuple[Condition | Optimum, ...] = ()

    @classmethod
    def of(cls, kind: Kind, size: int, rule: LocalRule, by_leaves: bool = False) -> Request:
        """Raise unless the parts suit each other. counting/finiteness.py has one more check."""
        size = whole_number(size, "the number of leaves" if by_leaves else "the size")
        (limits.GRAMMAR_SIZE if rule.grammar else limits.FAMILY_SIZE).check(size)
        if rule.grammar and not kind.is_rooted:
            raise InputError(
                f"a grammar describes rooted trees, so it has no {kind.noun}: "
                "use rooted_trees (--kind rooted) or rooted_forests (--kind rooted-forests)"
            )
        if rule.grammar and kind.is_forest and rule.has_order:
            raise InputError(
                "a RootedForest holds no sequences or cycles. Put a rule such as "
                "Forest = forest{T*} first, and take the branches of its rooted trees"
            )
        if kind.is_forest and rule.has_order:
            raise InputError(
                "forests are not ordered. For sequences of ordered trees, take the branches of "
                "ordered rooted_trees (--kind rooted) with one more node"
            )
        if rule.needs_root and not kind.is_rooted:
            raise InputError(
                f"{kind.noun} have no children: limit degrees, or use rooted trees (--kind rooted)"
            )
        if by_leaves and kind.is_forest and not kind.is_rooted:
            raise InputError(
                "only trees and rooted forests are sized by their leaves; select forests by leaves"
            )
        return cls(kind, size, rule, by_leaves)

    @property
    def stored(self) -> dict[str, Any]:
        """The description as plain data and users' statistics, for pickles."""
        return {
            "kind": self.kind.value,
            "leaves" if self.by_leaves else "size": self.size,
            "species": self.rule.arguments,
            "where": [condition.stored for condition in self.conditions],
        }

    @classmethod
    def restore(cls, stored: dict[str, Any]) -> Request:
        """Undo `stored`."""
        from treespecies.rules.conditions import Condition
        from treespecies.rules.measures import read_measure

        kind, rule = Kind(stored["kind"]), LocalRule.restore(stored["species"])
        by_leaves = "leaves" in stored
        request = cls.of(kind, stored["leaves" if by_leaves else "size"], rule, by_leaves)
        for measure, values, *goal in stored["where"]:
            if goal:
                index = read_measure(measure, kind, rule)
                as_where = None if values is None else Condition.of(index, values, kind, rule)
                request = request.where(Optimum(index, request, Goal(*goal), as_where))
            else:
                request = request.where(Condition.of(measure, values, kind, rule))
        return request

    def where(self, *conditions: Condition | Optimum) -> Request:
        """The same request, with more conditions."""
        if conditions:
            limits.STATE_SIZE.check(self.total_sizes[-1])
        return replace(self, conditions=tuple(dict.fromkeys(self.conditions + conditions)))

    @property
    def is_plain(self) -> bool:
        """Whether only the sizes of nodes are limited, as in the paper."""
        return self.rule.is_plain and not self.by_leaves and not self.conditions

    @property
    def is_of_a_formula(self) -> bool:
        """Whether its first condition is no selection by the user, but defines the family."""
        return bool(self.conditions and self.conditions[0].measure.family_name)

    @cached_property
    def groupings(self) -> frozenset[Grouping]:
        """All those that occur in a member: at its nodes, at its centre, and among its trees."""
        groupings, common = set(self.rule.groupings.values()), self.rule.grouping
        if not self.kind.is_rooted:
            groupings.add(common.at_centre)
        if not self.kind.is_rooted or self.kind.is_forest:
            groupings.add(common.of_whole_trees)
        return frozenset(groupings)

    @property
    def is_rigid(self) -> bool:
        """Whether no member has a symmetry."""
        return all(grouping.is_rigid for grouping in self.groupings)

    @property
    def allows_repeats(self) -> bool:
        """Whether equal branches may stand together anywhere."""
        return all(grouping.allows_repeats for grouping in self.groupings)

    @property
    def blind_to_twins(self) -> Request:
        """A family with the same shapes, whose conditions do not see identical branches."""
        conditions = (
            each
            if isinstance(each, Optimum)
            else replace(each, measure=each.measure.blind_to_twins)
            for each in self.conditions
        )
        return replace(self, conditions=tuple(conditions))

    @property
    def sees_twins(self) -> bool:
        return self.blind_to_twins != self

    @property
    def by_values(self) -> Request:
        """The same family, with each optimum that has an `as_where` replaced by that."""
        plain = ((isinstance(each, Optimum) and each.as_where) or each for each in self.conditions)
        return replace(self, conditions=tuple(dict.fromkeys(plain)))

    @property
    def has_only_multisets(self) -> bool:
        return self.groupings == {MULTISET}

    @property
    def member_type(self) -> type[CompositeGraph]:
        return member_type(self.kind, self.rule)

    @cached_property
    def finite_rule(self) -> LocalRule:
        """The rule, without what would give endless trees the same leaves.

        In a finite family, no member has such a part anyway.
        """
        rule = self.rule
        if not self.by_leaves or rule.grammar:
            return rule
        if rule.sizes.step:
            rule = replace(rule, sizes=NodeSizes.of(rule.sizes.least))
        if self.kind.is_rooted:
            return replace(rule, chains=False)
        return replace(rule, degrees=rule.degrees & NOT_TWO)

    @cached_property
    def _node_counts(self) -> range:
        """The numbers of nodes that a tree with so many leaves can have."""
        rule, leaves, rooted = self.finite_rule, self.size, self.kind.is_rooted
        inner = _union(rule.in_branch.values()) & NumberSet.between(2)
        if self.kind.is_forest:
            # Beside the leaves and the forks, each tree may have a root with one child.
            return range(leaves, 2 * leaves + 1 + (leaves // (inner.least - 1) if inner else 0))
        odd_root = rooted and (_union(rule.at_root.values()) & NumberSet.between(1)) != inner
        if inner and inner.least == inner.most and not odd_root:
            nodes = leaves + max(leaves - (1 if rooted else 2), 0) // (inner.least - 1)
            return range(nodes, nodes + 1)
        return range(leaves, leaves + 2 + (max(leaves - 1, 0) // (inner.least - 1) if inner else 0))

    @cached_property
    def total_sizes(self) -> range:
        """The sizes that members can have."""
        if not self.by_leaves:
            return range(self.size, self.size + 1)
        if self.rule.grammar:
            return self.rule.grammar.sizes_with_leaves(self.size, self.kind)
        nodes, sizes = self._node_counts, self.finite_rule.sizes.listed
        return range(nodes[0] * sizes[0], nodes[-1] * sizes[-1] + 1)

    @property
    def most_nodes(self) -> int:
        if self.by_leaves and not self.rule.grammar:
            return self._node_counts[-1]
        # A forest of H_r has a total size of at most 2r.
        return (2 * self.size if self.kind.shift else self.total_sizes[-1]) // self.rule.sizes.least

    @property
    def most_nodes_in_a_tree(self) -> int:
        if self.kind.shift:
            return (self.size + self.kind.shift) // self.rule.sizes.least
        return self.most_nodes

    @property
    def where_conditions(self) -> list[Condition]:
        """Those that `where` gave, which one member can be tested for."""
        return [each for each in self.conditions if not isinstance(each, Optimum)]

    @property
    def unfolded_conditions(self) -> list[Condition]:
        """Those that are no fold: on an index, or on a plain function."""
        return [each for each in self.where_conditions if not each.is_fold]

    @property
    def calls_users_code(self) -> bool:
        """If so, an equal request that is made later may have other members."""
        return any(condition.measure.is_users_own for condition in self.conditions)

    def without(self, conditions: Sequence[Condition]) -> Request:
        return replace(self, conditions=tuple(c for c in self.conditions if c not in conditions))

    def __str__(self) -> str:
        """The call that makes the family."""
        if self.conditions and (name := self.conditions[0].measure.family_name):
            return name + "".join(f".{condition}" for condition in self.conditions[1:])
        if self.rule.is_plain and not self.by_leaves:
            sizes = self.rule.sizes.argument
            text = f"{self.kind}({self.size}{'' if sizes == 'odd' else f', sizes={sizes!r}'})"
        else:
            text = f"{self.rule}.{self.kind}({'leaves=' * self.by_leaves}{self.size})"
        return text + "".join(f".{condition}" for condition in self.conditions)


def _union(sets: Iterable[NumberSet]) -> NumberSet:
    return NumberSet.joined(span for numbers in sets for span in numbers.spans)
