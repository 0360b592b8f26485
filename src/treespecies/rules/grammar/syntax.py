"""The notation of grammars: from a text to its rules, as they are written. Nothing recurses."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from treespecies import limits
from treespecies.errors import LimitError, ParseError
from treespecies.rules.fold import Node
from treespecies.rules.groupings import CYCLE, MULTISET, SEQUENCE, SET, Grouping
from treespecies.rules.numbers import ENDLESS
from treespecies.structures.labels.colors import COLOR_NAME
from treespecies.structures.newick.tokens import Token

_TOKEN = re.compile(rf"{COLOR_NAME.pattern}|#.*|->|::?=|//|/\*|--|\S")
_LINE_BREAK, _END = "\n", ""
_BRACKETS = {"(": (")", SEQUENCE), "{": ("}", MULTISET), "<": (">", CYCLE)}
_AFTER_A_NODE = {"@": "@2", "(": "(...)", "{": "{...}", "<": "<...>"}
_REPEATS = {"*": (0, ENDLESS), "+": (1, ENDLESS), "?": (0, 1)}
_SPACED = {"=": " = ", "|": " | ", ",": ", "}
_LONGEST_NUMBER = 15
_EXAMPLE = "a rule looks like T = leaf | fork{T, T}"
# What other notations write, and how we write it.
_OUR_WAY = {
    **dict.fromkeys(("->", "→", "::=", ":="), "write '=' after a type, as in E = x | f(E, E)"),
    **dict.fromkeys(("//", "/*", "--", "%"), "a comment starts with '#'"),
    "<": "a type has no brackets around it, as in E = x | f(E, E)",
}
SPELLINGS = {SEQUENCE: "()", MULTISET: "{}", SET: "{distinct}", CYCLE: "<>"}


@dataclass(eq=False)
class Term:
    """A type or a node, where it stands in a rule."""

    name: Token
    size: int = 1
    grouping: Grouping | None = None
    """None if it has no brackets."""
    items: list[Term] = field(default_factory=list)
    least: int = 1
    most: int = 1
    """It stands for from `least` to `most` branches of its parent."""

    @property
    def is_type(self) -> bool:
        return _is_type(self.name)

    @property
    def node(self) -> Node:
        return Node(self.size, self.name.text)


class Rule(NamedTuple):
    name: Token
    alternatives: list[Term]


class Written(NamedTuple):
    """A whole grammar."""

    rules: list[Rule]
    terms: list[Term]
    """All of them, in the order of the text."""
    text: str
    """The rules on one line, without comments and with the usual spaces."""


def check_at(place: Token, limit: limits.Limit, value: int) -> None:
    """Refuse a grammar that passes a limit at some place."""
    if value <= limit.most:
        return
    try:
        limit.refuse("needs more")
    except LimitError as refusal:
        raise LimitError(str(place.error(str(refusal)))) from None


def _is_type(name: Token) -> bool:
    return name.text[0].isupper()


def _is_name(token: Token) -> bool:
    return bool(COLOR_NAME.fullmatch(token.text))


def _tokens(text: str) -> Iterator[Token]:
    """The tokens, with one line break after each line that has any, and then the end."""
    length, last = 0, Token(_END, 1, 1)
    for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), 1):
        for match in _TOKEN.finditer(line):
            if match[0][0] != "#":
                last = Token(match[0], number, match.start() + 1)
                # A line break is free, so the ";" that may take its place must be free too.
                length += len(last.text) * (last.text != ";")
                check_at(last, limits.GRAMMAR_LENGTH, length)
                yield last
        if last.line == number and last.text:
            yield Token(_LINE_BREAK, number, last.column + len(last.text))
    yield Token(_END, last.line, last.column + len(last.text))


class Parser:
    """Reads one grammar."""

    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._opened: list[tuple[Term, Token]] = []
        """Each node whose items are being read, with its bracket."""
        self._terms: list[Term] = []
        self._pieces: list[str] = []

    def grammar(self) -> Written:
        rules: list[Rule] = []
        while self._skip(_LINE_BREAK, ";") != _END:
            self._pieces += ["; "] * bool(rules)
            rules.append(self._rule())
        if not rules:
            raise self._next.error(f"the grammar has no rule; {_EXAMPLE}")
        return Written(rules, self._terms, "".join(self._pieces))

    def _skip(self, *texts: str) -> str:
        """Pass over tokens that say nothing here, and return the text of the next."""
        while self._next.text in texts:
            self._next = next(self._tokens)
        return self._next.text

    def _take(self) -> Token:
        """Take the next token. Inside brackets, a line break is a space."""
        token, self._next = self._next, next(self._tokens)
        self._pieces.append(_SPACED.get(token.text, token.text))
        if self._opened:
            self._skip(_LINE_BREAK)
        return token

    def _unexpected(self, expected: str) -> ParseError:
        text = self._next.text
        if text == _END and self._opened:
            return self._opened[-1][1].error("this bracket is not closed")
        found = "the end of the line" if text in (_LINE_BREAK, _END) else f"{text!r:.40}"
        our_way = f"; {_OUR_WAY[text]}" if text in _OUR_WAY else ""
        return self._next.error(f"expected {expected}, not {found}{our_way}")

    def _rule(self) -> Rule:
        if not _is_name(self._next) or not _is_type(self._next):
            raise self._unexpected(f"a type, whose name starts with a capital ({_EXAMPLE})")
        rule = Rule(self._take(), [])
        if self._next.text != "=":
            raise self._unexpected(f"'=' ({_EXAMPLE})")
        # A rule goes on in the next line after "=" or "|", and before "|".
        while not rule.alternatives or self._skip(_LINE_BREAK) == "|":
            self._take()
            self._skip(_LINE_BREAK)
            rule.alternatives.append(self._alternative())
            if self._next.text in (*_REPEATS, "^"):
                raise self._misplaced_repeat()
            if self._next.text == "=":
                raise self._next.error("a new rule starts before this one has ended")
            if self._next.text not in ("|", ";", _LINE_BREAK):
                raise self._unexpected("'|' or the end of the rule")
        return rule

    def _misplaced_repeat(self) -> ParseError:
        """In the symbolic method, + is a choice and * a product."""
        sign = self._take()
        if sign.text == "+" and _is_name(self._next):
            return sign.error("write '|' between alternatives, as in E = x | f(E, E)")
        if sign.text == "*" and _is_name(self._next):
            return sign.error("a product is a node with several branches, as in f(A, B)")
        return sign.error("only an item in brackets can repeat, as in f(A*)")

    def _alternative(self) -> Term:
        """Read a term, with all those inside its brackets."""
        opened, whole = self._opened, self._term()
        term: Term | None = whole
        while opened:
            parent, bracket = opened[-1]
            closing = _BRACKETS[bracket.text][0]
            if term is parent:
                # Its bracket has just opened, and may close at once.
                term = (
                    None if self._next.text == closing and not _is_cycle(parent) else self._term()
                )
                continue
            if term:
                self._repeat(term)
                parent.items.append(term)
            if self._next.text == closing:
                term = opened.pop()[0]
                self._take()
            elif self._next.text != ",":
                raise self._unexpected(f"',' or '{closing}'")
            elif _is_cycle(parent):
                raise self._next.error("a cycle holds one item, as in f<A+>; let A = B | C for two")
            else:
                self._take()
                term = self._term()
        return whole

    def _term(self) -> Term:
        """Read a name, any size, and any opening bracket."""
        if not _is_name(self._next):
            raise self._unexpected("a name of ASCII letters, digits and _")
        name = self._take()
        if name.text == "distinct" and self._opened and _is_name(self._next):
            parent = self._opened[-1][0]
            if parent.items or parent.grouping != MULTISET:
                raise name.error("'distinct' stands once, right after '{'")
            parent.grouping = SET
            self._pieces.append(" ")
            name = self._take()
        self._terms.append(term := Term(name))
        if term.is_type and self._next.text in _AFTER_A_NODE:
            raise name.error(
                f"{name.text:.40} starts with a capital, so it is a type, which has no size and "
                "no branches; start the name of a node with a small letter, as in "
                f"{name.text[0].lower()}{name.text[1:]:.39}{_AFTER_A_NODE[self._next.text]}"
            )
        if self._next.text == "@":
            self._take()
            place, term.size = self._next, self._number("a size after '@'")
            if not term.size:
                raise place.error("a node has a size of 1 or more")
        if self._next.text in _BRACKETS:
            term.grouping = _BRACKETS[self._next.text][1]
            self._opened.append((term, self._next))
            check_at(self._next, limits.GRAMMAR_NESTING, len(self._opened))
            self._take()
        return term

    def _number(self, expected: str) -> int:
        text = self._next.text
        if not (text.isascii() and text.isdigit() and len(text) <= _LONGEST_NUMBER):
            raise self._unexpected(f"{expected}, of up to {_LONGEST_NUMBER} digits")
        return int(self._take().text)

    def _repeat(self, item: Term) -> None:
        """Read how many times an item stands, if the text says."""
        if self._next.text in _REPEATS:
            item.least, item.most = _REPEATS[self._take().text]
        elif self._next.text == "^":
            sign, expected = self._take(), "a number, as in A^3, A^2:5 or A^2:"
            item.least = item.most = 0 if self._next.text == ":" else self._number(expected)
            if self._next.text == ":":
                self._take()
                item.most = self._number(expected) if _is_name(self._next) else ENDLESS
            if item.least > item.most:
                raise sign.error(f"this range runs backwards: write {item.most}:{item.least}")


def _is_cycle(term: Term) -> bool:
    return term.grouping == CYCLE
