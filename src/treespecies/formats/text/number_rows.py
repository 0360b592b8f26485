"""Rows of whole numbers: a row a line, or in brackets as Python, numpy and Julia print them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from treespecies.errors import ParseError
from treespecies.formats.text.lines import Line, is_data
from treespecies.limits import NODES

_NUMBER = re.compile(r"-?[0-9]++(?:\.0*)?")
_LONGEST_NUMBER = 18
_PLAIN = re.compile(r"[0-9]{1,18}+(?: [0-9]{1,18}+)++")
_CHECKED_WORDS = 50
_BRACKET_OR_TEXT = re.compile(r"[\[\]]|[^\[\]]++")
# What may stand around a list. RootedTrees.jl and numpy put a name first.
_FILLER = re.compile(r'(?:[\s,")]|array\(|RootedTree\{[^\[]*\}:)*+')
_START = re.compile(rf'{_FILLER.pattern}[\[\s,"]*+(-?[0-9]|\]|$)')


def rows(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield each line without brackets, and the inside of each innermost pair of brackets."""
    inside: list[str] | None = None
    start = 0
    for number, text in filter(is_data, lines):
        data = text.partition("#")[0] if "[" in text or "]" in text else text
        if inside is None and "[" not in data and "]" not in data:
            # A spreadsheet fills an empty row with delimiters.
            if text.strip(",;\t "):
                yield number, text
            continue
        for piece in _BRACKET_OR_TEXT.findall(data):
            if piece == "[" and _FILLER.fullmatch("".join(inside or ())):
                inside, start = [], number
            elif piece == "]" and start:
                if inside is not None:
                    yield start, " ".join(inside)
                inside = None
            elif inside is not None and piece != "[":
                inside.append(piece)
            elif not _FILLER.fullmatch(piece):
                raise ParseError(f"line {number}: {piece!r:.40} is out of place in rows of numbers")
    if inside is not None:
        raise ParseError(f"line {start}: a bracket has no partner")


def words(text: str) -> list[str]:
    return text.partition("#")[0].strip().strip(',"').replace(",", " ").split()


def numbers(row: Line) -> list[int]:
    line, text = row
    written = words(text)
    NODES.check(len(written))
    for place, word in enumerate(written, 1):
        if not _NUMBER.fullmatch(word) or len(word.partition(".")[0]) > _LONGEST_NUMBER:
            raise ParseError(f"line {line}, entry {place}: {word!r:.40} is not a whole number")
    return [int(word.partition(".")[0]) for word in written]


def entries(row: Line) -> list[int]:
    """The numbers of a row that has one for each node. A lone word is a row of digits."""
    line, text = row
    if len(text) < NODES.most and _PLAIN.fullmatch(text):
        return list(map(int, text.split()))
    if text.isascii() and text.strip().isdigit():
        NODES.check(len(text))
        return list(map(int, text.strip()))
    found = numbers(row)
    if not found:
        raise ParseError(f"line {line}: the row is empty")
    return found


def starts(text: str) -> bool:
    """Whether a line could be the first of such rows."""
    return bool(text and _START.match(text))


def first_rows(texts: list[str]) -> list[list[str]]:
    """The words of the rows in some lines, as far as they are whole numbers."""
    found = []
    with suppress(ParseError):
        for _, text in rows(enumerate(texts, 1)):
            row = words(text)
            if not all(map(_NUMBER.fullmatch, row[:_CHECKED_WORDS])):
                break
            found.append(row)
    return found
