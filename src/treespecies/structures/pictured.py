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

    def _caption(self) -> str:
        text = repr(self)
        return text if len(text) <= 1000 else f"<{self._summary()}>"

    def _repr_mimebundle_(self, **_selection: Any) -> dict[str, str]:
        return {"text/plain": self._caption()}
