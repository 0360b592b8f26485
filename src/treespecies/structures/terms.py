"""Terms: coloured rooted trees, written as in sub(x,add{one,big@3}). Nothing here recurses.

A node is its colour, then "@" and its size unless that is 1, and then any branches in the brackets
of its grouping.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from treespecies import limits
from treespecies.errors import ParseError
from treespecies.structures.canonical.mixed import MixedSkeleton
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.labels.colors import COLOR_NAME
from treespecies.structures.labels.groupings import BRACKETS, MARKED, OPENED_BY, GroupingName
from treespecies.structures.labels.sizes import read_size
from treespecies.structures.newick.tokens import Token

# The pieces of a canonical text: a sign, or a label with any ")" before it and any mark after it.
_PIECE = re.compile(r"\)?[0-9]+\[&\w+\][~^]?|.")
_LABEL = re.compile(r"\)?([0-9]+)\[&(\w+)\](.?)")
_TOKEN = re.compile(rf"({COLOR_NAME.pattern})(?:@(\w*))?\s*+([({{<]?)|#.*|\S")
_EXAMPLE = "a term looks like f(x,g{y,z})"


@lru_cache(maxsize=4096)
def _spelled(piece: str, unmarked: GroupingName) -> tuple[str, str]:
    """What a label puts in the place of its node's "(", and in its own place."""
    label = _LABEL.fullmatch(piece)
    assert label
    size, color, mark = label.groups()
    name = color if size == "1" else f"{color}@{size}"
    brackets = BRACKETS[MARKED[mark] if mark else unmarked]
    return (name + brackets[0], brackets[1]) if piece[0] == ")" else ("", name)


def term_of(text: str, unmarked: GroupingName = "multiset") -> str:
    """Turn the canonical text of coloured rooted trees into terms. Any other sign stays.

    A node whose label has no mark has the grouping `unmarked`.
    """
    pieces, opened = _PIECE.findall(text.removesuffix(";")), []
    for place, piece in enumerate(pieces):
        if piece == "(":
            opened.append(place)
        elif len(piece) > 1:
            head, pieces[place] = _spelled(piece, unmarked)
            if head:
                pieces[opened.pop()] = head
    return "".join(pieces)


def read_rows(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[MixedSkeleton]]]:
    """Yield the number of each line with its terms, which ";" parts.

    A line goes on while a bracket is open. A line "[]" holds no terms, and is the empty forest.
    """
    parser, first = _Parser(), 0
    for number, line in lines:
        if not parser.opened:
            first = number
            if line.partition("#")[0].strip() == "[]":
                yield number, []
                continue
        parser.feed(number, line)
        if not parser.opened and (row := parser.end_row()):
            yield first, row
    if parser.opened:
        raise parser.opened[-1][1].error("this bracket is not closed")


def read_term(text: str) -> MixedSkeleton:
    """Read a text that is exactly one term."""
    if not isinstance(text, str):
        raise TypeError(f"expected a term as text, not {type(text).__name__}")
    lines = enumerate(text.removeprefix("\ufeff").splitlines(), 1)
    terms = [term for _, row in read_rows(lines) for term in row]
    if len(terms) != 1:
        raise ParseError(f"the text holds {len(terms)} terms, not one; {_EXAMPLE}")
    return terms[0]


class _Parser:
    """Takes lines one at a time."""

    def __init__(self) -> None:
        self.opened: list[tuple[int, Token]] = []
        """Each node whose branches are being read, with its bracket."""
        self._row: list[MixedSkeleton] = []
        self._start_term()

    def _start_term(self) -> None:
        self._sizes: list[int] = []
        self._parents: list[int] = []
        self._colors: list[str] = []
        self._groupings: list[GroupingName] = []
        self._wants_node = True

    def _end_term(self) -> None:
        skeleton = Skeleton(self._sizes, self._parents, self._colors)
        self._row.append(MixedSkeleton.grouped(skeleton, self._groupings))
        self._start_term()

    def end_row(self) -> list[MixedSkeleton]:
        if self._sizes:
            self._end_term()
        row, self._row = self._row, []
        return row

    def feed(self, number: int, line: str) -> None:
        opened = self.opened
        for match in _TOKEN.finditer(line):
            text = match[0]
            if match[1] and self._wants_node:
                self._add_node(match, number)
            elif text == "," and opened and not self._wants_node:
                self._wants_node = True
            elif opened and text == self._closing and self._may_close():
                opened.pop()
                self._wants_node = False
            elif text == ";" and not opened and not self._wants_node:
                self._end_term()
            elif text[0] != "#":
                raise Token(text, number, match.start() + 1).error(
                    f"expected {self._expected()}, not {match[1] or text!r:.40}; {_EXAMPLE}"
                )

    @property
    def _closing(self) -> str:
        return BRACKETS[self._groupings[self.opened[-1][0]]][1]

    def _may_close(self) -> bool:
        """A bracket closes after a branch, or at once, as in f()."""
        return not self._wants_node or self.opened[-1][0] == len(self._sizes) - 1

    def _expected(self) -> str:
        if self._wants_node:
            return "a name of ASCII letters, digits and _"
        return f"',' or '{self._closing}'" if self.opened else "';' or the end of the line"

    def _add_node(self, match: re.Match[str], number: int) -> None:
        color, written_size, bracket = match.groups()
        node, size = len(self._sizes), 1 if written_size is None else read_size(written_size)
        if size is None:
            place = Token(match[0], number, match.start(2) + 1)
            raise place.error("after '@' comes a size, which is a positive whole number")
        if node >= limits.NODES.most:
            limits.NODES.check(node + 1)
        self._sizes.append(size)
        self._colors.append(color)
        self._parents.append(self.opened[-1][0] if self.opened else -1)
        self._groupings.append(OPENED_BY.get(bracket, "multiset"))
        self._wants_node = bool(bracket)
        if bracket:
            self.opened.append((node, Token(bracket, number, match.end())))
