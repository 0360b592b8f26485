"""The exceptions and the one warning of the package."""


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
