"""Tables of structures with S and P: aligned text, CSV, JSON lines and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice

from treespecies import tex
from treespecies.numerals import full_text
from treespecies.structures.access import Structure, factors_of

# The Newick text, S or "" where that is not defined, and P.
Row = tuple[str, str, str]

_HEADER = ("newick", "S", "P")
_ALIGNED_ROWS = 500
_COLOR = re.compile(r"&\w+")


def newick_line(structure: Structure) -> str:
    """A blank line would be skipped on reading, so the empty forest is a pair of brackets."""
    return str(structure) or "[]"


def shape_line(text: str) -> str:
    """Newick without labels. A lone node has an empty one, as ";" alone is no tree to others."""
    return f" {text}".replace(" 1;", " '';")[1:].replace("1", "") or "[]"


def factor_texts(factor: Fraction | None, count: int) -> tuple[str, str]:
    return "" if factor is None else full_text(factor), full_text(count)


def row_of(structure: Structure) -> Row:
    return newick_line(structure), *factor_texts(*factors_of(structure))


def aligned(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """Pad the first column on the right and the others on the left. Columns only ever widen."""
    rows, widths = iter(rows), list[int]()
    while batch := list(islice(rows, _ALIGNED_ROWS)):
        longest = [max(map(len, column)) for column in zip(*batch)]
        widths = list(map(max, widths or longest, longest))
        for first, *others in batch:
            yield "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()


def text_table(rows: Iterable[Row]) -> Iterator[str]:
    return aligned(chain([_HEADER], ((text, factor or "-", count) for text, factor, count in rows)))


def csv_table(rows: Iterable[Row]) -> Iterator[str]:
    return chain(
        [",".join(_HEADER)], (f'"{text}",{factor},{count}' for text, factor, count in rows)
    )


def summarised(row: Row, graph: str) -> str:
    """Node-link JSON with three more keys. S and P are strings, which no JSON reader rounds."""
    text, factor, count = row
    text, factor = "" if text == "[]" else text, f'"{factor}"' if factor else "null"
    return f'{{"newick": "{text}", "S": {factor}, "P": "{count}", {graph[1:]}'


def latex_table(rows: Iterable[Row]) -> Iterator[str]:
    yield from ("\\begin{tabular}{lrr}", "Newick & $S$ & $P$ \\\\", "\\hline")
    for text, factor, count in rows:
        text = _COLOR.sub(lambda color: tex.escape(color[0]), text) if "&" in text else text
        yield f"\\texttt{{{text}}} & {f'${factor}$' if factor else '--'} & ${count}$ \\\\"
    yield "\\end{tabular}"
