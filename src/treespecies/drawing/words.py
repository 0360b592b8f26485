"""Lines of text and of mathematics, in the markup of each format, and their widths."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from treespecies import tex

# The baseline of a line lies this many ems below its centre.
BASELINE = 0.33
MINUS, THIN_SPACE = "\N{MINUS SIGN}", "\N{THIN SPACE}"

# In ems. The reader's fonts set the text, so each width suits both Times and Computer Modern.
_WIDTHS = {
    character: width
    for characters, width in {
        THIN_SPACE: 0.18,
        " .,:;!'[]iljf": 0.3,
        "()-Irst": 0.39,
        "0123456789/acegozJ": 0.5,
        "bdhknpquvxyS": 0.55,
        "BEFLPTZw": 0.69,
        f"ACDGHKNOQRUVXY+={MINUS}&#": 0.77,
        "m%@": 0.84,
        "MW": 1.0,
    }.items()
    for character in characters
}


def _ems(text: str) -> float:
    return sum(
        _WIDTHS.get(c) or (1.0 if unicodedata.east_asian_width(c) in "WF" else 0.7) for c in text
    )


def _printable(text: str) -> str:
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)


class Run(NamedTuple):
    """A piece of a formula in one face."""

    text: str
    italic: bool = False
    script: str = ""
    """Either "sub", "sup" or nothing."""

    def html(self) -> str:
        text = html.escape(_printable(self.text))
        return f"<i>{text}</i>" if self.italic else text

    def tex(self) -> str:
        pieces = []
        for piece in re.findall(r"[A-Za-z]+|.", _printable(self.text)):
            if symbol := tex.math_symbol(piece):
                pieces.append(symbol + " " * symbol[-1].isalpha())
            elif piece.isascii() and piece.isalpha():
                face = "mathit" if self.italic else "mathrm"
                pieces.append(piece if self.italic and len(piece) == 1 else f"\\{face}{{{piece}}}")
            elif piece in "0123456789 +=/()[].,!|":
                pieces.append(piece)
            else:
                pieces.append("\\," if piece == THIN_SPACE else f"\\mbox{{{tex.portable(piece)}}}")
        return "".join(pieces)


def runs_of(formula: str) -> list[Run]:
    """Read our own formulas, where letters are italic, and _{...} and ^{...} are scripts."""
    runs = []
    for mark, inside, outside in re.findall(r"([_^])\{(.*?)\}|([^_^]+)", formula):
        script = {"_": "sub", "^": "sup", "": ""}[mark]
        for piece in re.findall(r"[A-Za-z]|[^A-Za-z]+", (inside or outside).replace("-", MINUS)):
            runs.append(Run(piece, piece.isalpha(), script))
    return runs


class Words(NamedTuple):
    """One line of text, in HTML with the tags i, sub and sup, and in TeX."""

    html: str
    tex: str
    size: float
    width: float
    flush_left: bool = False
    """Whether it starts at the left of its width, rather than being centred in it."""

    @classmethod
    def plain(cls, text: str, size: float) -> Words:
        """Text that shows as typed. Its width allows for a wider font."""
        text = _printable(text)
        return cls(html.escape(text), tex.portable(text), size, 1.12 * size * _ems(text))

    @classmethod
    def math(cls, runs: Iterable[Run], size: float) -> Words:
        markup, source, ems, scripts = "", "", 0.0, 0
        for script, group in groupby(runs, lambda run: run.script):
            pieces = list(group)
            inside = "".join(run.html() for run in pieces)
            markup += f"<{script}>{inside}</{script}>" if script else inside
            inside = "".join(run.tex() for run in pieces)
            if script:
                # TeX takes one subscript and one superscript on a base.
                base = "{}" if scripts > 1 else ""
                inside = f"{base}{'_' if script == 'sub' else '^'}{{{inside}}}"
            source, scripts = source + inside, scripts + 1 if script else 0
            ems += sum(_ems(run.text) for run in pieces) * (0.8 if script else 1)
        return cls(markup, f"${source}$", size, size * ems)
