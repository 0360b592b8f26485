"""Values in brackets, as Python, JSON, numpy, Julia, MATLAB and Mathematica print them.

A value is a word, a list, a tuple or a dict. Numbers are words, sets are lists, and the rows of
``[0 1; 1 0]`` are lists in a list. An object that we do not know, such as ``date(2020, 1, 1)``, is
None. The text is parsed, never run.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from treespecies.errors import ParseError
from treespecies.formats.text.lines import Line
from treespecies.formats.text.names import NO_NODE, NUMBER, QUOTED, unquoted

# RootedTrees.jl puts this before a level sequence.
ROOTED_TREE = r"RootedTree\{[^\[]{0,60}\}:\s*"
# Calls that stand for their argument.
_WRAPPER = re.compile(r"(?:array|set|frozenset|np\.\w+)\(")
_START = re.compile(rf"[\s,]*+(?:[(\[{{]|{_WRAPPER.pattern}|{ROOTED_TREE})")
_DIGITS = r"-?[0-9][0-9.]*+"
_ITEMS = (_DIGITS, r"""'[^'"\\]*+'""", r'"[^"\\]*+"')
_ROW = "|".join([*(rf"{item}(?:, *+{item})*+" for item in _ITEMS), rf"{_DIGITS}(?: ++{_DIGITS})++"])
_ITEM = "|".join(_ITEMS)
# An edge of networkx with at most one datum.
_EDGE = rf"\((?P<u>{_ITEM}), (?P<v>{_ITEM}), \{{(?:(?P<key>{_ITEM}): (?P<datum>{_ITEM}))?\}}\)"
_TOKEN = re.compile(
    # For speed, a simple row or edge is one token, and a token takes the mark after it along.
    rf"\s*+(?:(?P<row>\[(?:{_ROW}|)\]|\((?:{_ROW})\)|\{{\}})|(?P<edge>{_EDGE})|(?P<quoted>{QUOTED})"
    rf"|(?P<open>[\w.]*+\(|(?:{ROOTED_TREE})?\[|\{{)|(?P<close>[)\]}}])|(?P<skipped>dtype=\w++|#.*)"
    r"""|(?P<word>[^\s,:;()\[\]{}<>'"#]++)|(?P<object><[^<>]*+>)|(?P<mark>\S))[,:]?"""
)
# No format needs more, and Python recurses to hash a tuple.
_DEEPEST = 100
_OPENING_CHARACTERS = 20_000


class Bare(str):
    """A word that is no number and had no quotes."""

    __slots__ = ()


@dataclass(slots=True)
class _Brackets:
    """A bracket that is still open. Its methods raise ValueError for what is out of place."""

    line: int
    opener: str
    items: list[Any] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    marks: set[str] = field(default_factory=set)
    """What has stood between items. A space counts only between two words."""
    colons: int = 0
    is_after_item: bool = False
    has_given_lists: bool = False
    """Whether the lists inside were yielded one by one. Nothing else may then stand here."""

    def add(self, item: Any, mark: str) -> None:
        """Take an item, and any comma or colon that follows at once."""
        last = self.items[-1] if self.is_after_item and self.items else None
        if isinstance(last, str) and isinstance(item, str):
            if isinstance(last, Bare) or isinstance(item, Bare):
                raise ValueError
            if last.endswith(" "):
                item = self.items.pop() + item  # pprint wraps a long string at a space.
            else:
                self.marks.add(" ")
        self.items.append(item)
        self.is_after_item = mark != ","
        if mark == ",":
            self.marks.add(mark)
        elif mark == ":":
            self.part(mark)

    def part(self, mark: str) -> None:
        if mark == ":" and self.opener == "{" and len(self.items) == 2 * self.colons + 1:
            self.colons += 1
        elif mark == ";" and self.opener == "[":
            self.rows.append(self.items)
            self.items = []
        elif mark != "," or not self.is_after_item:
            raise ValueError
        self.marks.add(mark)
        self.is_after_item = False

    def close(self, closer: str) -> Any:
        if self.opener[-1] + closer not in ("()", "[]", "{}"):
            raise ValueError
        if self.marks >= {" ", ","}:
            raise ValueError("some items have a comma between them, and some have none")
        value = self.value()
        if self.colons and not len(self.items) == 2 * self.colons == 2 * len(value):
            raise ValueError("a key is repeated, or a key and a value do not pair up")
        if self.has_given_lists and (value is None or self.items or self.rows):
            raise ValueError
        return value

    def value(self) -> Any:
        items = self.items
        if self.colons:
            try:
                return dict(zip(items[::2], items[1::2]))
            except TypeError:
                return {}
        if self.rows:
            rows = [*self.rows, items] if items else self.rows
            return [row[0] for row in rows] if set(map(len, rows)) == {1} else rows
        if _WRAPPER.fullmatch(self.opener) and len(items) < 2:
            return items[0] if items else []
        return tuple(items) if self.opener == "(" else None if "(" in self.opener else items


def starts(text: str) -> bool:
    return bool(_START.match(text))


def values(
    lines: Iterable[Line],
    problem: str = "",
    innermost: bool = False,
    opened: list[_Brackets] | None = None,
) -> Iterator[tuple[int, Any]]:
    """Yield each value after the number of its first line. A line that starts none comes as it is.

    An error starts with `problem`, and leaves the brackets that were open in `opened`. With
    `innermost`, a list of lists gives those lists, one by one.
    """
    opened = [] if opened is None else opened
    for line, text in lines:
        if not opened and not _START.match(text):
            yield line, text
            continue
        for token in _TOKEN.finditer(text.rstrip()):
            kind = token.lastgroup or ""
            word = token[kind]
            mark = token[0][-1]  # The comma or colon after the word, if it has one.
            start, is_given = line, False
            try:
                if kind == "open" and len(opened) < _DEEPEST and mark not in ",:":
                    opened.append(_Brackets(line, word))
                    continue
                if kind == "mark" and word == token[0].lstrip() and opened:
                    opened[-1].part(mark)
                    continue
                if kind == "skipped" or (word == "," and not opened):
                    continue
                if kind == "close" and opened:
                    value, closed = opened[-1].close(word), opened.pop()
                    start, is_given = closed.line, closed.has_given_lists
                else:
                    value = _edge(token) if kind == "edge" else _simple_value(kind, word)
                if opened and not (innermost and isinstance(value, list | tuple)):
                    opened[-1].add(value, mark)
                    continue
                # Outside all brackets, a word or a key belongs to no value.
                if isinstance(value, str) or mark == ":":
                    raise ValueError
            except ValueError as error:
                cause = "it is nested too deeply" if len(opened) == _DEEPEST else str(error)
                place = f"{token[0].strip()!r:.40} at column {token.start(kind) + 1}"
                cause = cause or f"{place} is out of place"
                raise ParseError(f"line {line}: {problem}: {cause}") from None
            if opened:
                opened[-1].has_given_lists = opened[-1].is_after_item = True
            if not is_given:
                yield start, value
    if opened:
        raise ParseError(f"line {opened[0].line}: {problem}: a bracket is not closed")


def _edge(token: re.Match[str]) -> tuple[str, str, Any]:
    """As everywhere, {} counts as an empty set, and so becomes a list."""
    quotes = "'\""
    data = {token["key"].strip(quotes): token["datum"].strip(quotes)} if token["key"] else []
    return token["u"].strip(quotes), token["v"].strip(quotes), data


def _simple_value(kind: str, word: str) -> Any:
    if kind == "row":
        if (quote := word[1]) in "'\"":
            items = word.split(quote)[1::2]
        else:
            items = word[1:-1].replace(",", " ").split()
        return tuple(items) if word[0] == "(" else items
    if kind == "word":
        return word if word.isdigit() or NUMBER.fullmatch(word) else Bare(word)
    if kind not in ("quoted", "object"):
        raise ValueError
    return unquoted(word) if kind == "quoted" else None


def opening_value(text: str) -> Any:
    """The first value of a text that is not an empty list, as far as it goes without a fault."""
    opened: list[_Brackets] = []
    with suppress(ParseError):
        found = values(enumerate(text[:_OPENING_CHARACTERS].split("\n")), opened=opened)
        return next((value for _, value in found if value != []), [])
    while len(opened) > 1:
        inner = opened.pop()
        opened[-1].items.append(inner.value())
    return opened[0].value() if opened else None


def is_word(value: Any) -> bool:
    """Whether a value can name a node. Without quotes, None and ... cannot."""
    if type(value) is not Bare:
        return type(value) is str
    return any(map(str.isalnum, value)) and value.lower() not in NO_NODE
