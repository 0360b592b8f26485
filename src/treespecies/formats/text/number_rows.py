"""Rows of whole numbers: a row a line, or each in brackets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from treespecies.errors import ParseError
from treespecies.formats.text.lines import Line, is_data
from treespecies.formats.text.values import ROOTED_TREE, values
from treespecies.limits import NODES

_NUMBER = re.compile(r"-?[0-9]++(?:\.0*)?")
_LONGEST_NUMBER = 18
_PLAIN = re.compile(r"[0-9]{1,18}+(?: [0-9]{1,18}+)++")
_CHECKED_WORDS, _CHECKED_ROWS = 50, 2_000
# A spreadsheet puts quotes around a list.
_QUOTE = re.compile(r'"(?=\[)|(?<=\])"')
_START = re.compile(rf'(?:[\s,"\[]|array\(|{ROOTED_TREE})*+(-?[0-9]|\]|$)')


def rows(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield each line without brackets, and the inside of each innermost pair of brackets."""
    data = ((line, _QUOTE.sub("", t) if '"' in t else t) for line, t in filter(is_data, lines))
    for line, value in values(data, "not rows of numbers", innermost=True):
        if isinstance(value, str):
            # A spreadsheet fills an empty row with delimiters.
            if value.strip(",;\t "):
                yield line, value
            continue
        has_semicolons = isinstance(value, list) and value and isinstance(value[0], list)
        for row in value if has_semicolons else [value]:
            if not isinstance(row, list | tuple) or not set(map(type, row)) <= {str}:
                raise ParseError(f"line {line}: these brackets hold no row of numbers")
            yield line, " ".join(row)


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
    """Whether a line could be the first of such rows, bare or in square brackets."""
    return bool(text and _START.match(text))


def first_rows(texts: list[str]) -> list[list[str]]:
    """The words of the rows in some lines, as far as they are whole numbers."""
    found = []
    with suppress(ParseError):
        for _, text in islice(rows(enumerate(texts, 1)), _CHECKED_ROWS):
            row = words(text)
            if not all(map(_NUMBER.fullmatch, row[:_CHECKED_WORDS])):
                break
            found.append(row)
    return found
