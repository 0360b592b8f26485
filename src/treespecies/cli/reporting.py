"""What goes to standard error: messages, notes and progress."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any

import typer

from treespecies.errors import InputError, InputNote, MissingExtraError, PrecisionError

_SECONDS_BETWEEN_LINES = 3


def _show_note(message: Warning | str, *_details: Any, **_more: Any) -> None:
    print(f"note: {message}", file=sys.stderr)


def _drop_output() -> None:
    """Keep the interpreter from trying, at exit, to write again what could not be written."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'cannot write the output'}: {error.strerror}"
    return "out of memory; ask for less" if isinstance(error, MemoryError) else str(error)


def reporting(command: Callable[..., None]) -> Callable[..., None]:
    """Turn bad input into one line and status 2, and a closed pipe into a quiet stop."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", InputNote)
                warnings.showwarning = _show_note
                command(**arguments)
            sys.stdout.flush()
        except BrokenPipeError:
            _drop_output()
        except (InputError, PrecisionError, MissingExtraError, OSError, MemoryError) as error:
            try:
                sys.stdout.flush()
            except OSError:
                _drop_output()
            print(f"error: {_describe(error)}", file=sys.stderr)
            raise typer.Exit(2) from None

    return run


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Show a bar on a terminal. In a log, write a line now and then during long work."""
    if sys.stderr.isatty():
        from rich import console, progress

        columns = *progress.Progress.get_default_columns()[:3], progress.TimeElapsedColumn()
        with progress.Progress(
            *columns, console=console.Console(stderr=True), transient=True
        ) as bar:
            task = bar.add_task(title, total=1)
            yield lambda share: bar.update(task, completed=share)
        return
    logged = time.monotonic()

    def log(share: float) -> None:
        nonlocal logged
        if time.monotonic() > logged + _SECONDS_BETWEEN_LINES:
            logged = time.monotonic()
            print(f"{title}: {share:.0%}", file=sys.stderr)

    yield log
