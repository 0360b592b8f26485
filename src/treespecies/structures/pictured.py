"""Display in Jupyter, without importing the drawing layer."""

from collections.abc import Callable
from typing import Any, ClassVar


class Pictured:
    """Shows as a picture in Jupyter. The package root plugs in the drawing layer."""

    __slots__ = ()
    _painter: ClassVar[Callable[[Any], str | None]]

    def _repr_svg_(self) -> str | None:
        return Pictured._painter(self)

    def _summary(self) -> str:
        raise NotImplementedError

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        text = repr(self)
        printer.text(text if len(text) <= 1000 else f"<{self._summary()}>")
