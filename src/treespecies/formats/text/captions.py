"""The lines with which nauty's listg announces a graph: a caption, or with -q a bare count."""

from __future__ import annotations

import re

CAPTION = re.compile(r"Graph [0-9]+, order ([0-9]{1,9})\.")
_COUNT = re.compile(r"([1-9][0-9]{0,8})")


def announced_nodes(text: str) -> int | None:
    """The number of nodes that a stripped line announces, if it does."""
    match = CAPTION.fullmatch(text) or _COUNT.fullmatch(text)
    return int(match[1]) if match else None
