"""Text that was pasted with the fences of a Markdown code block."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from treespecies.errors import Notes, ParseError
from treespecies.formats.text.lines import TITLE_ROWS, Head, Line, is_data

# A line of graph6 can start with three such marks, but is then longer.
_FENCE = re.compile(r"(`{3,20}+|~{3,20}+)[^`~]{0,60}")


def has_fences(head: Head) -> bool:
    """Whether a fence opens the text, perhaps below some prose."""
    first = next(head.data(1), "")
    if first.startswith(("(", ":", "{", "<", "[")) or first[:1].isdigit():
        return False
    quotes = 0
    for text in head.data(TITLE_ROWS):
        if _FENCE.fullmatch(text):
            return quotes % 2 == 0  # Otherwise it stands in a quoted cell or label.
        quotes += text.count('"')
    return False


def fenced_lines(lines: Iterable[Line], notes: Notes) -> Iterator[Line]:
    """Yield what stands inside the fences."""
    inside = has_data = False
    outside = 0
    for line in lines:
        if _FENCE.fullmatch(line[1].strip()):
            inside = not inside
        elif inside:
            has_data = has_data or is_data(line)
            yield line
        elif is_data(line):
            outside = outside or line[0]
            notes.give("the text outside the Markdown fences was skipped", line[0])
    if outside and not has_data:
        raise ParseError(f"line {outside}: all the text is outside the Markdown fences")
