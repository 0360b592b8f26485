"""Tables of structures with S and P: aligned text, CSV, JSON lines and LaTeX."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from treespecies import tex
from treespecies.formats.building import Structure
from treespecies.formats.node_link import to_json
from treespecies.numerals import full_text
from treespecies.structures.access import factors_of

_HEADER = ("newick", "S", "P")
_ALIGNED_ROWS = 500
_COLOR = re.compile(r"&\w+")


def newick_line(structure: Structure) -> str:
    """A blank line would be skipped on reading, so the empty forest is a pair of brackets."""
    return str(structure) or "[]"


def shape_line(structure: Structure) -> str:
    """Newick without labels. A lone node has an empty one, as ";" alone is no tree to others."""
    text = f" {newick_line(structure)}".replace(" 1;", " '';")
    return text[1:].replace("1", "")


def _row(structure: Structure) -> tuple[str, str, str]:
    factor, count = factors_of(structure)
    return newick_line(structure), "" if factor is None else full_text(factor), full_text(count)


def aligned(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """Pad the first column on the right and the others on the left. Columns only ever widen."""
    rows, widths = iter(rows), list[int]()
    while batch := list(islice(rows, _ALIGNED_ROWS)):
        longest = [max(map(len, column)) for column in zip(*batch)]
        widths = list(map(max, widths or longest, longest))
        for first, *others in batch:
            yield "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()


def text_table(structures: Iterable[Structure]) -> Iterator[str]:
    rows = ((text, factor or "-", count) for text, factor, count in map(_row, structures))
    return aligned(chain([_HEADER], rows))


def csv_table(structures: Iterable[Structure]) -> Iterator[str]:
    yield ",".join(_HEADER)
    for structure in structures:
        yield '"{}",{},{}'.format(*_row(structure))


def json_lines(structures: Iterable[Structure]) -> Iterator[str]:
    """Node-link JSON with three more keys. S and P are strings, which no JSON reader rounds."""
    for structure in structures:
        _, factor, count = _row(structure)
        summary = {"newick": str(structure), "S": factor or None, "P": count}
        yield f"{json.dumps(summary)[:-1]}, {to_json(structure)[1:]}"


def latex_table(structures: Iterable[Structure]) -> Iterator[str]:
    yield from ("\\begin{tabular}{lrr}", "Newick & $S$ & $P$ \\\\", "\\hline")
    for structure in structures:
        factor, count = factors_of(structure)
        shown = "--" if factor is None else f"${full_text(factor)}$"
        text = _COLOR.sub(lambda color: tex.escape(color[0]), newick_line(structure))
        yield f"\\texttt{{{text}}} & {shown} & ${tex.number(count)}$ \\\\"
    yield "\\end{tabular}"
