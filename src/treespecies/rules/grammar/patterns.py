"""A grammar with its names resolved, and checked to make sense.

A *pattern* is a node with the items that its branches must match. A *choice* is the set of patterns
that one branch may match: those of a type, or just one that is written in place. A *tail* is what
remains of a list of items, once some of its branches are matched. Each has a number, and equal ones
share it.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from treespecies import limits
from treespecies.errors import Notes
from treespecies.rules.fold import Node
from treespecies.rules.grammar.syntax import SPELLINGS, Rule, Term, Written, check_at
from treespecies.rules.groupings import MULTISET, SET, Grouping
from treespecies.rules.numbers import ENDLESS
from treespecies.structures.newick.tokens import Token

# The tail that takes no branch.
END = 0


class Item(NamedTuple):
    """From `least` to `most` branches that match a choice."""

    choice: int
    least: int
    most: int


class Pattern(NamedTuple):
    node: Node
    items: tuple[Item, ...]
    tail: int
    """The tail that takes all its branches."""
    place: Token


class Tail(NamedTuple):
    """It takes one branch that matches `choice`, and then goes on as `after_branch`."""

    choice: int
    after_branch: int
    instead: int | None
    """The tail as which it may go on without that branch. Its number is lower."""


class Patterns:
    """The patterns, choices and tails of one grammar."""

    def __init__(self, written: Written) -> None:
        self._rules = _rules_by_name(written)
        self.groupings = _groupings(written)
        """For each colour, how its nodes group their branches."""
        self._numbers = _numbered_nodes(written)
        self._nodes: list[Term] = []
        """The first of the nodes that have each number."""
        for term, number in self._numbers.items():
            self._nodes += [term] * (number == len(self._nodes))
        names = [rule.name for rule in written.rules] + [term.name for term in self._nodes]
        for count, name in enumerate(names, 1):
            check_at(name, limits.GRAMMAR_PARTS, count)
        self._choices: dict[frozenset[int], int] = {}
        self._of_types = {name: self._choice(self._reached(name)) for name in self._rules}
        self.start = self._of_types[written.rules[0].name.text]
        """The choice that a whole tree must match."""
        self.tails = [Tail(-1, END, None)]
        self._tail_numbers: dict[tuple[int, int, int, int], int] = {}
        self.patterns = list(map(self._pattern, self._nodes))
        self.forest = self._before(Item(self.start, 0, ENDLESS), END)
        """The tail that takes any number of whole trees."""
        self.choices = list(self._choices)
        self._drop_what_no_tree_has()

    def _reached(self, name: str) -> frozenset[int]:
        """The patterns of a type, with those of the types that stand bare in its rule."""
        names, seen, found = [name], {name}, set()
        for each in names:
            for term in self._rules[each].alternatives:
                if not term.is_type:
                    found.add(self._numbers[term])
                elif term.name.text not in seen:
                    seen.add(term.name.text)
                    names.append(term.name.text)
        return frozenset(found)

    def _choice(self, patterns: frozenset[int]) -> int:
        return self._choices.setdefault(patterns, len(self._choices))

    def _pattern(self, term: Term) -> Pattern:
        items, tail = [], END
        for written in reversed(term.items):
            if written.is_type:
                choice = self._of_types[written.name.text]
            else:
                choice = self._choice(frozenset([self._numbers[written]]))
            counted = written.least if written.most == ENDLESS else written.most
            check_at(written.name, limits.GRAMMAR_PARTS, counted)
            items.append(Item(choice, written.least, written.most))
            tail = self._before(items[-1], tail)
            parts = len(self._rules) + len(self._nodes) + len(self.tails) - 1
            check_at(written.name, limits.GRAMMAR_PARTS, parts)
        return Pattern(term.node, tuple(reversed(items)), tail, term.name)

    def _before(self, item: Item, rest: int) -> int:
        """The tail that takes the branches of an item, and then goes on as `rest`."""
        # Each copy is given by the least and the most branches that it takes.
        optional = [(0, ENDLESS)] if item.most == ENDLESS else [(0, 1)] * (item.most - item.least)
        for least, most in optional + [(1, 1)] * item.least:
            new = len(self.tails)
            number = self._tail_numbers.setdefault((item.choice, least, most, rest), new)
            if number == new:
                after_branch = new if most == ENDLESS else rest
                self.tails.append(Tail(item.choice, after_branch, None if least else rest))
            rest = number
        return rest

    def _drop_what_no_tree_has(self) -> None:
        """Raise if a type derives nothing. Then empty the choices of all that is never used."""
        bounds = self._bounds_on_trees()
        for name, rule in self._rules.items():
            if not any(bounds[pattern] for pattern in self.choices[self._of_types[name]]):
                has_sets = SET in self.groupings.values()
                raise rule.name.error(
                    f"the type {name:.40} derives no tree: each of its alternatives needs a type "
                    f"that derives none{', or more distinct branches than there are' * has_sets}"
                )
        used, kept = [self.start], {}
        for choice in used:
            if choice not in kept:
                kept[choice] = frozenset(filter(bounds.__getitem__, self.choices[choice]))
                used += {item.choice for each in kept[choice] for item in self.patterns[each].items}
        self.choices = [kept.get(choice, frozenset()) for choice in range(len(self.choices))]

    def _bounds_on_trees(self) -> list[int]:
        """For each pattern, a bound on the trees that match it, as far as any set needs to know.

        Where patterns overlap, a set may still have too few. Its families are then just empty.
        """
        enough = max([1, *(sum(item.least for item in each.items) for each in self.patterns)])
        users, holders = defaultdict(set), defaultdict(list)
        for number, pattern in enumerate(self.patterns):
            for item in pattern.items:
                users[item.choice].add(number)
        for choice, members in enumerate(self.choices):
            for number in members:
                holders[number].append(choice)
        if SET not in self.groupings.values():
            enough = 1
        bounds, of_choices = [0] * len(self.patterns), [0] * len(self.choices)
        pending = set(range(len(self.patterns)))
        while pending:
            number = pending.pop()
            gain = self._bound(self.patterns[number], bounds, of_choices, enough) - bounds[number]
            bounds[number] += gain
            for choice in holders[number] if gain else ():
                if of_choices[choice] < enough:
                    pending |= users[choice]
                of_choices[choice] += gain
        return bounds

    def _bound(
        self, pattern: Pattern, bounds: list[int], of_choices: list[int], enough: int
    ) -> int:
        """A bound on the ways to fill the items of a pattern, cut off at `enough`.

        `bounds` has the present bound for each pattern, and `of_choices` their sum for each choice.
        """
        ways, is_set = 1, self.groupings[pattern.place.text] == SET
        if is_set and sum(item.least for item in pattern.items) > self._supply(pattern, bounds):
            return 0
        for choice, least, most in gathered(pattern.items) if is_set else pattern.items:
            trees = of_choices[choice]
            if is_set and trees < enough:
                # This bound was not cut off, and a set takes each tree once at most.
                most = min(most, trees)
            if not trees or least > most:
                # The item can only be left out, and not even that if it needs a branch.
                ways *= 0 if least else 1
            else:
                # Pick a number of branches, and a tree for each. A higher power would be cut off.
                ways *= (most - least + 1) * trees ** min(most, enough.bit_length())
            ways = min(ways, enough)
        return ways

    def _supply(self, pattern: Pattern, bounds: list[int]) -> int:
        """A bound on the trees that some item of a pattern takes."""
        taken = frozenset[int]().union(*(self.choices[item.choice] for item in pattern.items))
        return sum(map(bounds.__getitem__, taken))

    def mention_unreached_types(self) -> None:
        first, *others = self._rules
        reached, pending = {first}, list(self._rules[first].alternatives)
        while pending:
            term = pending.pop()
            pending += term.items
            if term.is_type and term.name.text not in reached:
                reached.add(term.name.text)
                pending += self._rules[term.name.text].alternatives
        if unreached := [name for name in others if name not in reached]:
            Notes().give(
                f"{', '.join(unreached):.200} {'is' if len(unreached) == 1 else 'are'} never "
                f"reached from the first rule, which describes the whole tree: here {first:.40}"
            )

    def in_use(self) -> list[int]:
        """The patterns that a branch of some tree may match, in the order of the text."""
        return sorted(set().union(*self.choices))


def gathered(items: tuple[Item, ...]) -> tuple[Item, ...]:
    """Items without their order, and with those of one choice made one."""
    totals: dict[int, tuple[int, int]] = {}
    for choice, least, most in items:
        low, high = totals.get(choice, (0, 0))
        totals[choice] = low + least, min(high + most, ENDLESS)
    return tuple(Item(choice, *counts) for choice, counts in sorted(totals.items()))


def _numbered_nodes(written: Written) -> dict[Term, int]:
    """A number for each node of the text. Those that are written alike share one."""
    shapes: dict[tuple[object, ...], int] = {}
    shape_of: dict[Term, int] = {}
    # The items of a node follow it in the text.
    for term in reversed(written.terms):
        items = ((shape_of[item], item.least, item.most) for item in term.items)
        shape_of[term] = shapes.setdefault((term.node, *items), len(shapes))
    numbers: dict[int, int] = {}
    nodes = (term for term in written.terms if not term.is_type)
    return {term: numbers.setdefault(shape_of[term], len(numbers)) for term in nodes}


def _rules_by_name(written: Written) -> dict[str, Rule]:
    rules: dict[str, Rule] = {}
    for rule in written.rules:
        first = rules.setdefault(rule.name.text, rule)
        if first is not rule:
            raise rule.name.error(
                f"the type {rule.name.text:.40} has a rule on line {first.name.line} already; "
                "join the two with '|'"
            )
    for term in written.terms:
        if term.is_type and term.name.text not in rules:
            raise term.name.error(
                f"the type {term.name.text:.40} has no rule; if it is a node, start its name with "
                "a small letter"
            )
    return rules


def _groupings(written: Written) -> dict[str, Grouping]:
    """The grouping of each colour, in ascending order of the colours."""
    firsts: dict[str, Term] = {}
    colors = set()
    for term in written.terms:
        if not term.is_type:
            colors.add(term.name.text)
            check_at(term.name, limits.COLORS, len(colors))
        if term.grouping:
            first = firsts.setdefault(term.name.text, term)
            if first.grouping and first.grouping != term.grouping:
                raise term.name.error(
                    f"the colour {term.name.text:.40} has {SPELLINGS[term.grouping]} here, and "
                    f"{SPELLINGS[first.grouping]} at line {first.name.line}, column "
                    f"{first.name.column}: a colour has one kind of bracket, so rename one"
                )
    bracketed = {color: term.grouping for color, term in firsts.items() if term.grouping}
    # A colour without brackets is a leaf, to which any grouping does. It adds none of its own.
    of_leaves = next(iter(bracketed.values()), MULTISET)
    return {color: bracketed.get(color, of_leaves) for color in sorted(colors)}
