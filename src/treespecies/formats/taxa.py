"""The names of the leaves as a command is given them: between commas, or in a file."""

from __future__ import annotations

import os
import re

from treespecies.errors import InputError, Notes, ParseError
from treespecies.formats.building import placed
from treespecies.formats.text import names
from treespecies.formats.text.lines import Line, numbered_lines

_FILE_NAME = re.compile(r"[^,]*(?:\.[A-Za-z]{2,4}|/[^,]*)")
_QUOTED = re.compile(names.QUOTED)
_NAME_IN_A_LIST = re.compile(rf"(?:^|,)\s*+((?:{names.QUOTED})(?=\s*+(?:,|$))|[^,]*+)")


def read_taxa(given: str) -> list[str]:
    if not os.path.exists(given) or os.path.isdir(given):
        if _FILE_NAME.fullmatch(given):
            raise InputError(f"--taxa takes a file, or names as in a,b,c; there is no file {given}")
        return _between_commas(given)
    with placed(given), open(given, "rb") as file:
        notes = Notes()
        # A spreadsheet may name its delimiter first, and fills empty cells with delimiters.
        lines = [(number, text.strip(" \t\xa0,;")) for number, text in numbered_lines(file)]
        for number, text in lines:
            if text.startswith("#"):
                notes.give("the lines that start with # were skipped", number)
        lines = [line for line in lines if line[1] and not line[1].startswith(("#", "sep="))]
        if not lines:
            raise InputError("the file holds no names")
        return _between_commas(lines[0][1]) if len(lines) == 1 else list(map(_one_name, lines))


def _between_commas(text: str) -> list[str]:
    # The leading space keeps an empty first name from taking the first comma.
    return [_without_quotes(name.strip()) for name in _NAME_IN_A_LIST.findall(f" {text}")]


def _one_name(line: Line) -> str:
    number, text = line
    if not _QUOTED.fullmatch(text) and re.search(r"[,;\t]", text):
        raise ParseError(
            f"line {number}: {text!r:.40} may be several columns. Keep only the column of names, "
            'or put "quotes" around a name with a comma or a semicolon'
        )
    return _without_quotes(text)


def _without_quotes(text: str) -> str:
    if _QUOTED.fullmatch(text):
        return names.unquoted(text).strip()
    # A word processor curls them.
    return text[1:-1].strip() if text[:1] + text[-1:] in ("“”", "\u2018\u2019") else text
