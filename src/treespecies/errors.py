"""The exceptions and the one warning of the package."""

import sys
import warnings


class InputError(ValueError):
    """Input that the package cannot use. The message names the cause.

    Examples
    --------
    >>> try:
    ...     ts.trees(-1)
    ... except ts.InputError as error:
    ...     print(error)
    the size must be at least 0, not -1
    """


class ParseError(InputError):
    """Text that is not a tree in the expected format. The message names the place.

    Examples
    --------
    >>> try:
    ...     ts.Tree.parse("(1,1))3;")
    ... except ts.ParseError as error:
    ...     print(error)
    line 1, column 6: this ')' closes no '('
    """


class LimitError(InputError):
    """A request past one of the documented limits on size.

    Examples
    --------
    >>> try:
    ...     ts.trees(10**6).cardinality
    ... except ts.LimitError as error:
    ...     print(str(error).split(";")[0])
    the size for counting is limited to 20,000, and this request has 1,000,000
    """


class HopelessError(LimitError):
    """A sampler that works by trials cannot expect to succeed. Another sampler may."""


class UnfitMoleculeError(InputError):
    """A molecule that no tree holds. `cause` completes a count of such, as in "3 with a ring"."""

    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message)
        self.cause = cause


class PrecisionError(ArithmeticError):
    """A numerical result whose digits could not be established.

    Examples
    --------
    >>> try:
    ...     value = asep.Ring(100, 50, 1, "1/2").cumulants(2, digits=6)[2]
    ... except ts.PrecisionError:
    ...     value = None
    >>> value is None
    False
    """


class MissingExtraError(ImportError):
    """An optional dependency is not installed.

    Examples
    --------
    >>> try:
    ...     figure = asep.plot_ring(8, [2, 3])
    ... except ts.MissingExtraError as error:
    ...     print(error)  # names the package to install
    """


class InputNote(UserWarning):
    """The input was read, but something in it was dropped or inferred, or is likely a mistake.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=ts.InputNote):
    ...     print(ts.Tree.parse("(ant:0.1,bee:0.2);"))
    (1,1)1;
    """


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


class HeldNotes(Notes):
    """Keeps notes back until it is known that the reading they belong to is used."""

    def __init__(self) -> None:
        self._held: dict[str, int | None] = {}
        self._target: Notes | None = None

    def give(self, message: str, line: int | None = None) -> None:
        if self._target:
            self._target.give(message, line)
        else:
            self._held.setdefault(message, line)

    def release(self, target: Notes) -> None:
        self._target = target
        for message, line in self._held.items():
            target.give(message, line)
