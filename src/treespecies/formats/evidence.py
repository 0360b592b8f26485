"""What a format is shown of a text, and what it may answer."""

from __future__ import annotations

import re
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

from treespecies.formats.text import number_rows, values
from treespecies.formats.text.lines import Head, Line, is_data

LOOK_AHEAD = 200


class Evidence(NamedTuple):
    strength: int
    caveat: str = ""
    """A note to give if the format is chosen on this evidence alone."""


NONE = Evidence(0)
# The format might read the text, but nothing points to it. It is read on request or by extension.
FITS = Evidence(1)
# Something points to the format, but too little to guess it. A refusal may offer it as a way out.
HINTED = Evidence(2)
# The text could be in the format, in a form that is rare or says little.
POSSIBLE = Evidence(3)
# The text looks as the format usually does, though other formats can look so too.
LIKELY = Evidence(4)
# The text has a mark that belongs to the format.
MARKED = Evidence(5)


class Sample:
    """The start of a text, below so many lines of title. Lines are stripped, and read on demand."""

    def __init__(self, head: Head, titles: int, wants_forests: bool) -> None:
        self.head, self.wants_forests = head, wants_forests
        texts = list(head.data(titles + 1))
        self.titles = texts[:titles]
        self.first = texts[titles] if len(texts) > titles else ""
        """The first line of data. Look at it first: a pipe may be slow to give more."""

    @cached_property
    def lines(self) -> list[str]:
        """The first lines of data."""
        return list(self.head.data(len(self.titles) + LOOK_AHEAD))[len(self.titles) :]

    @cached_property
    def numbered(self) -> list[Line]:
        """The same lines with their numbers, and not stripped."""
        start, stop = len(self.titles), len(self.titles) + len(self.lines)
        return list(filter(is_data, self.head.seen))[start:stop]

    @cached_property
    def opening(self) -> str:
        return "\n".join(self.lines)

    @cached_property
    def number_rows(self) -> list[list[str]]:
        """The rows of whole numbers with which the text starts."""
        return number_rows.first_rows(self.lines) if number_rows.starts(self.first) else []

    @cached_property
    def value(self) -> Any:
        """The start of the first value, if the text opens with [ or {."""
        return values.opening_value(self.opening) if self.first.startswith(("[", "{")) else None

    @property
    def is_nested(self) -> bool:
        """Whether the text starts with a list in a list."""
        return bool(re.match(r"\[\s*\[", self.opening))

    @cached_property
    def is_whole(self) -> bool:
        """Whether `lines` has all the data of the text."""
        return not self.head.has_more_than(len(self.titles) + len(self.lines))

    @cached_property
    def comments(self) -> list[str]:
        """The comments between any titles and the first line of data."""
        below = self.head.seen[self.head.place_after(len(self.titles)) :]
        texts = (text.strip() for _, text in takewhile(lambda line: not is_data(line), below))
        return [text for text in texts if text]
