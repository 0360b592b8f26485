"""What goes to standard error: messages, notes and progress."""

import errno
import io
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import wraps
from typing import Any

import typer

from treespecies.errors import InputError, InputNote, MissingExtraError, PrecisionError
from treespecies.progress import Progress

_SECONDS_BETWEEN_LINES = 3


class _ClosedOutput(io.TextIOBase):
    def write(self, _text: str) -> int:
        raise OSError(errno.EBADF, "standard output is closed")


def _whole_output() -> Any:
    """Standard output, such that `print` writes every byte or raises."""
    if sys.stdout is None:
        return _ClosedOutput()
    if isinstance(getattr(sys.stdout, "buffer", None), io.FileIO):
        # Under PYTHONUNBUFFERED nothing repeats a short write. A buffer of one line does.
        return open(sys.stdout.fileno(), "w", 1, sys.stdout.encoding, closefd=False)
    return sys.stdout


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
        # Without standard error, `print` would put the notes among the data.
        with redirect_stdout(_whole_output()), redirect_stderr(sys.stderr or io.StringIO()):
            _report(command, arguments)

    return run


def _report(command: Callable[..., None], arguments: dict[str, Any]) -> None:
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


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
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


def in_steps(progress: Progress, steps: int) -> Iterator[Progress]:
    """A progress function for each of so many equal steps of one job."""
    for done in range(steps):

        def advance(share: float, done: int = done) -> None:
            progress((done + share) / steps)

        yield advance
