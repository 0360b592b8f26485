"""Cut lines into names, for lists of edges, lists of neighbours and tables.

A text has one separator. If that is a tab, a semicolon or a comma, a name may hold spaces. Quotes
at the start of a cell group whatever they hold. A *link* is an arrow or a colon after the first
name of a line.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from unicodedata import normalize

from treespecies.errors import ParseError
from treespecies.formats.text.lines import Line

# The cells of a row, after the number of the line on which they start.
Record = tuple[int, list[str]]

# The separator of a text in which nothing but links stands between names.
LINKS_ALONE = "\n"
NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
NO_NODE = {"na", "n/a", "#n/a", "<na>", "nan", "nil", "none", "null", "\\n"}
# A quote inside quotes is doubled, or follows a backslash.
QUOTED = r""""(?:[^"\\]++|\\.|"")*+"|'(?:[^'\\]++|\\.|'')*+'"""

_ARROW = r"<?[-=]{1,3}>|[→↔⇒⟶]"
_LINK = re.compile(
    # Inside a word, a colon or -- is a link only if it is the one such sign in the line.
    r"""\s*+(?:(-?[^\s,;:"'-]++(?:-\w[^\s,;:"-]*+)*+)(:(?=[^:]*+$)|--(?=\s*+[^\s>-]++$))"""
    rf"""|({QUOTED}|(?!(?:{QUOTED})\B)(?:[^\s,;"]| (?!'))+?)(?<! )\s*+"""
    rf"""({_ARROW}|(?<=\s)(?:--(?!-)|[-\u2013\u2014](?=\s))|:(?!\S)|(?<=[\s"']):))"""
)
_IN_QUOTES = re.compile(rf"(?<![\w\"'\\])(?:{QUOTED})(?!\w)")
_REMARK = re.compile(r"\s#(\s|$)")
# An arrow, a key, a dict, a dash, or a curly quote that stays open.
_NOTATION = re.compile(rf"{_ARROW}|<-|←|:$|^\{{|^-++$|^[\u2018“„«][^\u2019”“»]*+$")
# Brackets or a colon, a range, or nothing but punctuation, arrows and lines.
_DOUBTFUL = re.compile(
    r"[()\[\]{}<>:,]|^[0-9]+-[0-9]+$|^[!-/:-@\\^`|~\u2010-\u206f\u2190-\u22ff\u2500-\u257f]+$"
)


class Quoted(str):
    """A name that stood in quotes, so that no sign in it means anything."""

    __slots__ = ()


def unquoted(text: str) -> str:
    quote, inside = text[0], text[1:-1]
    return re.sub(rf"[\\{quote}]{quote}", quote, inside) if quote in inside else inside


def masked(text: str) -> str:
    """A text of the same length, with "_" for all that stands in quotes."""
    if '"' not in text and "'" not in text:
        return text
    return _IN_QUOTES.sub(lambda quoted: "_" * len(quoted[0]), text)


def without_remark(text: str) -> str:
    remark = _REMARK.search(masked(text)) if "#" in text else None
    return text[: remark.start() if remark else None].strip()


def linked(text: str) -> tuple[str, str, str]:
    """Part a line at its link, as `str.partition` would. With no link, all is the last part."""
    if not (link := _LINK.match(text)):
        return "", "", text
    return link[1] or link[3], link[2] or link[4], text[link.end() :].strip()


def separator_of(texts: Iterable[str], quorum: float = 0.5) -> str:
    """The mark that more than this share of the lines with several words have, or else a space."""
    lines = [linked(masked(text.rstrip(";"))) for text in texts]
    voters = [rest for _, link, rest in lines if link or re.search(r"[\s,;]", rest)]
    # Between tabs or semicolons, a comma may be a decimal one.
    for mark in "\t;,":
        if sum(mark in rest for rest in voters) > quorum * len(voters):
            return mark
    heads = [head for head, link, _ in lines if link]
    return LINKS_ALONE if len(heads) == len(voters) and " " in "".join(heads) else " "


@cache
def _cell(separator: str, is_csv: bool) -> re.Pattern[str]:
    """The groups are a whole cell in quotes; or else a start in CSV's quotes, and the rest."""
    marks = separator.replace(" ", r"\s")
    start = rf"[{marks}]*+(?=.)" if " " in separator else rf"(?:^|[{marks}]) *+"
    end = rf"(?=[{marks}]|\Z)" if " " in separator else rf" *+(?=[{marks}]|\Z)"
    quoted = "(?!)" if is_csv else QUOTED
    return re.compile(rf'{start}(?:({quoted}){end}|("(?:[^"]++|"")*+")?([^{marks}]*+))')


def cells(text: str, separator: str, line: int, is_csv: bool = False) -> list[str]:
    """Part a text at each of the marks in `separator`. With a space among them, runs count once.

    `is_csv` keeps to RFC 4180, where backslashes and single quotes mean nothing.
    """
    if not text.isascii():
        text = normalize("NFC", text)
    if '"' not in text and "'" not in text:
        for mark in separator[1:]:
            text = text.replace(mark, separator[0])
        return text.split() if " " in separator else [c.strip() for c in text.split(separator[0])]
    found: list[str] = []
    # A leading space keeps an empty first cell from taking the first separator.
    for whole, start, rest in _cell(separator, is_csv).findall(f" {text}"):
        if whole:
            found.append(Quoted(unquoted(whole).strip()))
        elif rest.startswith('"') or ("\n" in start and rest.strip()):
            # Two stray quotes must not make one cell of the lines between them.
            raise ParseError(f"line {line}: {'not valid CSV: ' * is_csv}a quote has no partner")
        elif start:
            inside = (start[1:-1].replace('""', '"') + rest).strip()
            found.append(inside if is_csv or rest.strip() else Quoted(inside))
        else:
            found.append(rest.strip())
    return found


def records(
    lines: Iterable[Line], separator: str, is_comment: Callable[[str], bool], is_csv: bool = False
) -> Iterator[Record]:
    """A cell in quotes may span lines. `is_comment` is asked about lines that would start a row."""
    lines = iter(lines)
    for line, text in lines:
        if is_comment(text):
            continue
        try:
            found = cells(text, separator, line, is_csv)
        except ParseError:
            texts = [text]
            for _, more in lines:
                texts.append(more)
                if more.count('"') % 2:
                    break
            found = cells("\n".join(texts), separator, line, is_csv)
        yield line, found


def is_name(cell: str, is_confirmed: bool) -> bool:
    """A cell such as GO:1 or f(x) may be notation, so other rows must confirm that it is a name."""
    if isinstance(cell, Quoted) or cell.isalnum():
        return True
    if _NOTATION.search(cell) or any(cell.count(a) != cell.count(b) for a, b in ("()", "[]", "{}")):
        return False
    return is_confirmed or not _DOUBTFUL.search(cell)


def no_name(cell: str, line: int) -> ParseError:
    return ParseError(f'line {line}: {cell!r:.40} may be no name; if it is, put "quotes" around it')
