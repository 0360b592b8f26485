"""The colour of a node."""

from __future__ import annotations

import re

from treespecies.errors import InputError

# The graph attribute that names the node attribute with the colours.
COLOR_MARK = "color_attribute"
COLOR_NAME = re.compile(r"[A-Za-z0-9_]+")


def read_color(value: object, subject: str) -> str:
    """Return a colour given as its name, or as a whole number."""
    name = str(value) if isinstance(value, str) or hasattr(value, "__index__") else ""
    if not COLOR_NAME.fullmatch(name):
        raise InputError(
            f"{subject} is {value!r:.40}: a colour is a name of ASCII letters, digits and _"
        )
    return name
