"""The records of delimited text, as RFC 4180 has them: a quoted cell may span lines."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterable, Iterator

from treespecies.errors import ParseError
from treespecies.formats.lines import Line

# The cells, stripped, after the number of the line on which they start.
Record = tuple[int, list[str]]


def records(
    lines: Iterable[Line], delimiter: str, is_comment: Callable[[str], bool]
) -> Iterator[Record]:
    """`is_comment` is asked only about lines that would start a record."""
    taken: list[Line] = []

    def feed() -> Iterator[str]:
        for line in lines:
            if taken or not is_comment(line[1]):
                taken.append(line)
                yield f"{line[1]}\n"
        if taken:
            raise csv.Error("a quote has no partner")

    try:
        for cells in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:
                # Two stray quotes must not make one cell of the rows between them.
                texts = [f"{text.rstrip()}\n" for _, text in taken]
                next(csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True))
            number = taken[0][0]
            taken.clear()
            yield number, [cell.strip() for cell in cells]
    except csv.Error as error:
        way_out = "; a tree this large needs a Newick file" if "field limit" in str(error) else ""
        raise ParseError(f"line {taken[0][0]}: not valid CSV: {error}{way_out}") from None
