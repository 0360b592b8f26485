"""`format(tree, "term")`, without importing the layer of formats."""

from collections.abc import Callable
from typing import Any, ClassVar


class Formattable:
    """Takes the name of a format in `format` and in f-strings. The package root plugs those in."""

    __slots__ = ()
    _line_writer: ClassVar[Callable[[Any, str], str]]

    def __format__(self, format: str) -> str:
        return Formattable._line_writer(self, format) if format else str(self)
