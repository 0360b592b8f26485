"""Cut lines of Newick or NEXUS into tokens. Comments and quoted labels may span lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from treespecies.errors import ParseError

_MARKS = r"""
    [(),;:\]]
  | '(?:[^']|'')*+' | "[^"]*+"    # a quoted label
  | \[ | ['"]                     # a comment; a quote that is not closed
"""
# A bare label takes the spaces in it and after it. In NEXUS, a quote may start a word after those.
NEWICK = re.compile(_MARKS + r"""| [^\s(),;:\[\]'"] [^(),;:\[\]\r\n]*+""", re.VERBOSE)
NEXUS = re.compile(
    _MARKS + r"""| [^\s(),;:\[\]'"] (?:[^(),;:\[\]'"] | (?<![\s=])['"])*+""", re.VERBOSE
)
_BRACKET = re.compile(r"[\[\]]")
_QUOTE_END = {"'": re.compile(r"(?:[^']|'')*+'"), '"': re.compile(r'[^"]*+"')}


class Token(NamedTuple):
    """A mark, a label with any quotes, or a comment with its brackets."""

    text: str
    line: int
    column: int

    def error(self, cause: str) -> ParseError:
        return ParseError(f"line {self.line}, column {self.column}: {cause}")


class Tokenizer:
    def __init__(self, dialect: re.Pattern[str] = NEWICK) -> None:
        self._token = dialect
        self.opener: Token | None = None
        """The bracket or quote that an earlier line left open."""
        self._pieces: list[str] = []
        self._depth = 0

    def tokens(self, number: int, line: str) -> Iterator[Token]:
        position: int | None = 0
        while position is not None:
            if opener := self.opener:
                start, position = position, self._end(opener, line, position)
                self._pieces.append(line[start:position])
                if position is not None:
                    self.opener = None
                    yield opener._replace(text=opener.text + " ".join(self._pieces))
            elif match := self._token.search(line, position):
                position = match.end()
                token = Token(match[0].rstrip(), number, match.start() + 1)
                if token.text in ("[", "'", '"'):
                    self.opener, self._pieces, self._depth = token, [], 1
                elif token.text == "]":
                    raise token.error("this ] has no partner")
                else:
                    yield token
            else:
                return

    def _end(self, opener: Token, line: str, position: int) -> int | None:
        if opener.text == "[":
            for bracket in _BRACKET.finditer(line, position):
                self._depth += 1 if bracket[0] == "[" else -1
                if not self._depth:
                    return bracket.end()
        elif match := _QUOTE_END[opener.text].match(line, position):
            return match.end()
        elif self._token is NEWICK and line.rstrip().endswith(";"):
            # A stray quote must not swallow the trees that follow. NEXUS also quotes prose.
            self.finish()
        return None

    def finish(self) -> None:
        if opener := self.opener:
            if opener.text == "[":
                raise opener.error("this comment is not closed with ]")
            raise opener.error(f"this {opener.text} has no partner")
