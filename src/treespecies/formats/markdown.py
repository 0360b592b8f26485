"""Text that was pasted with the fences of a Markdown code block."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from treespecies.errors import Notes
from treespecies.formats import six
from treespecies.formats.lines import Line, is_data

_FENCE = re.compile(r"(`{3,}+|~{3,}+)[^`~]*")


def is_fence(text: str) -> bool:
    return bool(_FENCE.fullmatch(text)) and not six.format_of(text)


def fenced_lines(lines: Iterable[Line], notes: Notes) -> Iterator[Line]:
    """Yield what stands inside the fences."""
    inside = False
    for line in lines:
        if is_fence(line[1].strip()):
            inside = not inside
        elif inside:
            yield line
        elif is_data(line):
            notes.give("the text outside the Markdown fences was skipped", line[0])
