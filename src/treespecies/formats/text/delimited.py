"""The records of delimited text, as RFC 4180 has them: a quoted cell may span lines."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from treespecies.errors import ParseError
from treespecies.formats.text.lines import Line

# The cells, stripped, after the number of the line on which they start.
Record = tuple[int, list[str]]

_LARGE = 100_000


def records(
    lines: Iterable[Line], delimiter: str, is_comment: Callable[[str], bool]
) -> Iterator[Record]:
    """`is_comment` is asked only about lines that would start a record."""
    taken: list[Line] = []
    # The csv module's limit on a cell is a global setting, so a large tree goes around it. Its
    # place is kept by a NUL, which no line holds.
    large = re.compile(rf'(?:^|(?<={delimiter}))"(\([^"]{{{_LARGE},}}+)"(?!")')
    set_aside: list[str] = []

    def feed() -> Iterator[str]:
        for line in lines:
            if taken or not is_comment(line[1]):
                taken.append(line)
                text = line[1]
                if len(text) > _LARGE and len(taken) == 1:
                    set_aside.extend(large.findall(text))
                    text = large.sub("\0", text)
                yield f"{text}\n"
        if taken:
            raise csv.Error("a quote has no partner")

    try:
        for cells in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:
                # Two stray quotes must not make one cell of the rows between them.
                texts = [f"{text.rstrip()}\n" for _, text in taken]
                next(csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True))
            if set_aside:
                cells = [set_aside.pop(0) if cell.strip() == "\0" else cell for cell in cells]
                if set_aside:
                    raise csv.Error("text follows a closing quote")
            number = taken[0][0]
            taken.clear()
            yield number, [cell.strip() for cell in cells]
    except csv.Error as error:
        way_out = "; a tree this large needs a Newick file" if "field limit" in str(error) else ""
        raise ParseError(f"line {taken[0][0]}: not valid CSV: {error}{way_out}") from None
