"""The exceptions and the one warning of the package."""

import sys
import warnings


class InputError(ValueError):
    """Input that the package cannot use. The message names the cause."""


class ParseError(InputError):
    """Text that is not a tree in the expected format. The message names the place."""


class LimitError(InputError):
    """A request past one of the documented limits on size."""


class PrecisionError(ArithmeticError):
    """A numerical result whose digits could not be established."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


class InputNote(UserWarning):
    """The input was read, but something in it was dropped or inferred."""


def missing_extra(package: str, extra: str) -> MissingExtraError:
    return MissingExtraError(
        f"this needs {package}, from the '{extra}' extra: pip install {package}"
    )


class Notes:
    """Gives each InputNote about one source once, at the line of the user's own code."""

    def __init__(self) -> None:
        self._given: set[str] = set()

    def give(self, message: str, line: int | None = None) -> None:
        if message in self._given:
            return
        self._given.add(message)
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("treespecies."):
            frame, level = frame.f_back, level + 1
        warnings.warn(f"line {line}: {message}" if line else message, InputNote, stacklevel=level)
