"""Rules that each node obeys by itself: its size, its colour, its children and their grouping."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

from treespecies import limits
from treespecies.errors import InputError, Notes
from treespecies.numerals import whole_number
from treespecies.rules.fold import Fold, Node
from treespecies.rules.groupings import MULTISET, Grouping, read_grouping
from treespecies.rules.numbers import ALL_NUMBERS, Numbers, NumberSet
from treespecies.rules.sizes import NodeSizes, Sizes
from treespecies.structures.labels.colors import read_color
from treespecies.structures.labels.groupings import MARKS

if TYPE_CHECKING:
    from treespecies.rules.grammar.compiled import Grammar

Colors: TypeAlias = "int | str | Iterable[str] | Mapping[str, Numbers | None]"
ByColor: TypeAlias = "Mapping[str, Numbers | None]"
# For each colour, the numbers of children that a node may have.
ChildCounts: TypeAlias = "dict[str | None, NumberSet]"

NOT_ONE, BINARY = NumberSet.of("0,2:", "children"), NumberSet.of("0,2", "children")
NO_LEAF = 'The rule allows no leaf: 4 means exactly 4, and ":4" at most 4'


@dataclass(frozen=True)
class LocalRule:
    """What a `Species` says. Tables read `sizes`, `at_root`, `in_branch` and `groupings`."""

    sizes: NodeSizes
    degrees: NumberSet = ALL_NUMBERS
    children: NumberSet = ALL_NUMBERS
    colors: tuple[tuple[str, NumberSet], ...] = ()
    """The names in ascending order, each with its own degrees."""
    chains: bool = True
    """Whether a node other than the root may have exactly one child."""
    color_children: tuple[tuple[str, NumberSet], ...] = ()
    """The colours whose numbers of children are limited, in ascending order."""
    grouping: Grouping = MULTISET
    color_groupings: tuple[tuple[str, Grouping], ...] = ()
    """The colours whose nodes have another grouping, in ascending order."""
    grammar: Grammar | None = None
    """It says which branches may stand on which node. The other fields then follow from it."""

    @classmethod
    def of(
        cls,
        sizes: Sizes,
        degrees: Numbers | ByColor | None = None,
        children: Numbers | ByColor | None = None,
        colors: Colors | None = None,
        ordered: bool = False,
        asymmetric: bool = False,
    ) -> LocalRule:
        """Read the arguments of `Species`."""
        grouping = read_grouping(ordered, asymmetric)
        own_degrees = dict(() if colors is None else _read_colors(colors))
        all_degrees, more_degrees = _by_color(degrees, "degrees", own_degrees)
        all_children, own_children = _by_color(children, "children", own_degrees)
        own_degrees |= {name: own_degrees[name] & more for name, more in more_degrees.items()}
        rule = cls(
            NodeSizes.of(sizes),
            all_degrees,
            all_children,
            tuple(own_degrees.items()),
            color_children=tuple(sorted(own_children.items())),
            grouping=grouping,
        )
        for color in rule.impossible_colors:
            stated = {
                "degrees": all_degrees,
                "children": own_children.get(color or "", all_children),
                f"the colour {color} the degrees": own_degrees.get(color or "", ALL_NUMBERS),
            }
            clash = " and ".join(
                f"{k} {v or 'none'}" for k, v in stated.items() if v != ALL_NUMBERS
            )
            raise InputError(f"the rule contradicts itself: no node can have {clash}")
        return rule

    @classmethod
    def of_grammar(cls, text: str) -> LocalRule:
        """Read the argument of `Species.from_grammar`."""
        from treespecies.rules.grammar.compiled import Grammar

        grammar = Grammar.of(text)
        return cls(
            NodeSizes.of({node.size for node in grammar.nodes}),
            colors=tuple((color, ALL_NUMBERS) for color in grammar.children),
            color_children=tuple(grammar.children.items()),
            color_groupings=tuple(grammar.patterns.groupings.items()),
            grammar=grammar,
        )

    @classmethod
    def restore(cls, arguments: dict[str, Any]) -> LocalRule:
        """Undo `arguments`."""
        return (
            cls.of_grammar(arguments["grammar"]) if "grammar" in arguments else cls.of(**arguments)
        )

    @property
    def impossible_colors(self) -> list[str | None]:
        """The colours that no node can have. None stands for the nodes of a rule without any."""
        return [color for color, n in self.at_root.items() if not n and not self.in_branch[color]]

    @property
    def is_plain(self) -> bool:
        """Whether only the sizes are limited, and the branches are a multiset."""
        return self == LocalRule(self.sizes)

    @property
    def needs_root(self) -> bool:
        """Whether it speaks of children, which only the nodes of a rooted tree have."""
        return self.children != ALL_NUMBERS or bool(self.color_children)

    @property
    def is_binary(self) -> bool:
        """Whether every node of a rooted tree has two children or none."""
        every = (*self.at_root.values(), *self.in_branch.values())
        return all(counts & BINARY == counts for counts in every)

    @property
    def color_names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.colors)

    def _child_counts(self, parents: int) -> ChildCounts:
        own: Iterable[tuple[str | None, NumberSet]] = self.colors or [(None, ALL_NUMBERS)]
        children = self.children & NOT_ONE if parents and not self.chains else self.children
        counts = {name: (self.degrees & degrees).less(parents) & children for name, degrees in own}
        return counts | {name: counts[name] & allowed for name, allowed in self.color_children}

    @cached_property
    def at_root(self) -> ChildCounts:
        """For each colour, the numbers of children that a root may have."""
        return self._child_counts(0)

    @cached_property
    def in_branch(self) -> ChildCounts:
        """The degree of a node below the root counts the edge to its parent."""
        return self._child_counts(1)

    @cached_property
    def groupings(self) -> dict[str | None, Grouping]:
        """For each colour, how its nodes group their branches."""
        return dict.fromkeys(self.at_root, self.grouping) | dict(self.color_groupings)

    @cached_property
    def shared_grouping(self) -> str | None:
        """The name of the one grouping of all nodes, or None if the trees are mixed."""
        first, *others = {grouping.name for grouping in self.groupings.values()}
        return None if others or first == "cycle" else first

    @property
    def has_order(self) -> bool:
        """Whether some node holds its branches in a sequence or a cycle."""
        return self.shared_grouping != "multiset"

    @cached_property
    def marks(self) -> dict[str | None, str]:
        """For each colour, what follows the label of a node on branches in a canonical text."""
        marks = {color: MARKS[grouping.name] for color, grouping in self.groupings.items()}
        return dict.fromkeys(marks, "") if self.shared_grouping else marks

    def grouped_as(self, grouping: Grouping) -> LocalRule:
        """The same rule, with one grouping for all nodes."""
        return replace(self, grouping=grouping, color_groupings=())

    @property
    def allows_leaves(self) -> bool:
        return any(0 in counts for counts in self.in_branch.values())

    def mention_likely_mistakes(self) -> None:
        """People write degrees=4 for "at most 4", and put the main rule of a grammar last."""
        if self.grammar:
            self.grammar.patterns.mention_unreached_types()
        elif not self.allows_leaves and any(counts.most > 0 for counts in self.at_root.values()):
            Notes().give(f"{self!s:.200} has no tree with an edge. {NO_LEAF}")

    def nodes(self, most: int) -> list[Node]:
        """The nodes up to a size, in the order in which roots compare."""
        if self.grammar:
            return [node for node in self.grammar.nodes if node.size <= most]
        return [Node(size, color) for size in self.sizes.up_to(most) for color in self.at_root]

    def allows(self, node: Node) -> bool:
        return node.color in self.at_root and self.sizes.allows(node.size)

    def child_limits(self, most: int) -> tuple[int, bool]:
        """The number of children from which the rule sees no difference, and if it allows those.

        No node has more children than `most`.
        """
        sets = [c.as_far_as(most) for c in {*self.at_root.values(), *self.in_branch.values()}]
        return max(counts.settled for counts in sets), any(counts.is_open for counts in sets)

    def fold(self, most: int) -> Fold:
        """The rule as a fold, whose state is the number of branches."""
        settled, is_open = self.child_limits(most)
        one = min(1, settled) if is_open else 1

        def merge(left: int, right: int) -> int | None:
            return left + right if left + right < settled else settled if is_open else None

        return Fold(
            empty=0,
            merge=merge,
            close=lambda node, count: one if count in self.in_branch[node.color] else None,
            value=lambda node, count: True if count in self.at_root[node.color] else None,
            join=max,
            zero=True,
        )

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments that give this rule, in the simplest form."""
        if self.grammar:
            return {"grammar": self.grammar.text}
        names = self.color_names
        colors: Any = names or None
        if any(degrees != ALL_NUMBERS for _, degrees in self.colors):
            colors = {name: _argument(degrees) for name, degrees in self.colors}
        elif names and set(names) == set(map(str, range(len(names)))):
            colors = len(names)
        children: object = _argument(self.children)
        if self.color_children:
            children = {name: numbers.argument for name, numbers in self.color_children}
        arguments = {
            "sizes": self.sizes.argument,
            "degrees": _argument(self.degrees),
            "children": children,
            "colors": colors,
        }
        # A species is pickled by position, so the grouping's flags must precede any later argument.
        return arguments | self.grouping.arguments

    def __str__(self) -> str:
        """The call that makes a species with this rule."""
        if self.grammar:
            return f"Species.from_grammar({self.grammar.text!r})"
        given = {name: value for name, value in self.arguments.items() if value is not None}
        given = {name: value for name, value in given.items() if value is not False}
        shown = [
            f"{name}={value!r}" for name, value in given.items() if (name, value) != ("sizes", 1)
        ]
        return f"Species({', '.join(shown)})"


def _numbers(given: object, name: str) -> NumberSet:
    return ALL_NUMBERS if given is None else NumberSet.of(given, name)


def _by_color(
    given: Numbers | ByColor | None, name: str, colors: Mapping[str, object]
) -> tuple[NumberSet, dict[str, NumberSet]]:
    """Read degrees or children into a set for all nodes, and sets for single colours."""
    if isinstance(given, str) and re.match(r"\s*[\w,]+\s*=", given):
        given = dict(written_pairs(given))
    # A mapping whose keys are numbers, such as a Counter of degrees, is the set of its keys.
    if not isinstance(given, Mapping) or not any(isinstance(key, str) for key in given):
        return _numbers(given, name), {}
    for color in given:
        if str(color) not in colors:
            known = f"only {', '.join(colors):.200}" if colors else "and colors= is not given"
            raise InputError(f"{name} names {color!r:.40}, but there is no such colour, {known}")
    own = {str(color): _numbers(n, f"the {name} of {color}") for color, n in given.items()}
    return ALL_NUMBERS, {color: numbers for color, numbers in own.items() if numbers != ALL_NUMBERS}


def _argument(numbers: NumberSet) -> object:
    return None if numbers == ALL_NUMBERS else numbers.argument


def written_pairs(text: str) -> list[tuple[str, str | None]]:
    """Split "f g" or "C=:4 O=1,2" into names, each with its numbers or None."""
    pairs: list[tuple[str, str | None]] = []
    for word in re.split(r"\s+|,(?=\w+\s*=)", re.sub(r"\s*=\s*", "=", text.strip())):
        names, equals, numbers = word.partition("=")
        pairs += [
            (name, numbers if equals else None) for name in names.split(",") if name or equals
        ]
    return pairs


def _read_colors(given: Any) -> tuple[tuple[str, NumberSet], ...]:
    pairs: list[tuple[Any, Any]]
    if isinstance(given, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", given):
        given = int(given)
    if isinstance(given, str):
        pairs = written_pairs(given)
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, Iterable):
        pairs = [(name, None) for name in islice(given, limits.COLORS.most + 1)]
    else:
        limits.COLORS.check(count := whole_number(given, "the number of colours", 1))
        pairs = [(number, None) for number in range(count)]
    limits.COLORS.check(len(pairs))
    if not pairs:
        raise InputError("colors is empty: name at least one, or leave it out")
    names = [read_color(name, "a colour") for name, _ in pairs]
    for name, copies in Counter(names).items():
        if copies > 1:
            raise InputError(f"the colour {name} is named {copies} times")
    degrees = [_numbers(numbers, f"the degrees of {name}") for name, numbers in pairs]
    return tuple(sorted(zip(names, degrees)))
