"""The one place where bytes become lines of text."""

from __future__ import annotations

import codecs
import errno
import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, count, islice, tee
from typing import IO, Any, AnyStr

from treespecies.errors import InputError, Notes, ParseError
from treespecies.formats import limits

Line = tuple[int, str]

# A header or a format must show within so many lines.
TITLE_ROWS = 10
_START_LINES = 2_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = {b"PK\3\4": "zip", b"BZh9": "bzip2", b"\xfd7zX": "xz", b"\x28\xb5\x2f\xfd": "zstd"}


def _is_blocking(stream: Any) -> bool:
    try:
        return os.name != "posix" or os.get_blocking(stream.fileno())
    except (AttributeError, OSError, ValueError):
        return True


def _patient(stream: Any, read: Callable[[int], AnyStr | None]) -> Callable[[int], AnyStr]:
    """Return a `read` that gives nothing only at the end, also where the stream does not block."""

    def waiting_read(size: int) -> AnyStr:
        data = read(size)
        if not data and not _is_blocking(stream):
            import select

            poller = select.poll()
            poller.register(stream, select.POLLIN)
            poller.poll()
            data = read(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, "the stream has no data yet, and has not ended")
        return data

    return waiting_read


def _line_reader(text: IO[str]) -> Callable[[int], str]:
    """Return a `readline` that does not take a pause for the end of a line."""
    if _is_blocking(text):
        return text.readline
    read = _patient(text, text.readline)

    def whole_line(size: int) -> str:
        line = read(size)
        while line and len(line) < size and not line.endswith("\n") and (more := read(size)):
            line += more
        return line

    return whole_line


class _Rewound(io.RawIOBase):
    """A stream whose first bytes were looked at. Closing it leaves the stream itself open."""

    def __init__(self, stream: Any) -> None:
        self._read = _patient(stream, getattr(stream, "read1", stream.read))
        self.start = b""
        while len(self.start) < 4 and (data := self._read(4 - len(self.start))):
            self.start += data
        self._unread = self.start

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._unread = self._unread or self._read(len(buffer)), b""
        buffer[: len(data)] = data
        return len(data)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8"


def _decoded(stream: IO[bytes]) -> IO[str]:
    raw = _Rewound(stream)
    if raw.start.startswith(b"\x1f\x8b"):
        raw = _Rewound(gzip.GzipFile(fileobj=io.BufferedReader(raw)))
    if raw.start in _ARCHIVES:
        raise ParseError(f"this is a {_ARCHIVES[raw.start]} file: unpack it, or use gzip")
    return io.TextIOWrapper(io.BufferedReader(raw), _encoding(raw.start), "surrogateescape")


def numbered_lines(stream: IO[Any]) -> Iterator[Line]:
    """Yield lines without their ends, from text or from bytes in any usual encoding."""
    try:
        text = stream if isinstance(stream.read(0), str) else _decoded(stream)
        longest = limits.LINE_LENGTH.most
        for number, line in enumerate(iter(partial(_line_reader(text), longest + 1), ""), 1):
            if len(line) > longest:
                limits.LINE_LENGTH.check(len(line))
            if not line.isascii():
                line = _repaired(line)
            if "\0" in line:
                raise ParseError(f"line {number}: this is a binary file, not text")
            yield number, line.rstrip("\r\n\x1a")
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise ParseError(f"the gzip data is damaged: {error}") from error
    except UnicodeError as error:
        raise ParseError(f"the text is damaged; save it as UTF-8 ({error})") from error


def _repaired(line: str) -> str:
    try:
        line.encode()
    except UnicodeEncodeError:
        line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
    # Joined files carry a byte-order mark on later lines too.
    return line.removeprefix("\ufeff")


def is_data(line: Line) -> bool:
    """False for blank lines, comments, and the remarks that nauty writes to standard error."""
    text = line[1].strip()
    return bool(text) and not text.startswith(("#", "//", ">A ", ">Z "))


def document(lines: Iterable[Line]) -> str:
    """Join lines, with blank ones for those that were skipped, so that numbers stay true."""
    joined, last = io.StringIO(), 1
    for number, text in lines:
        joined.write("\n" * (number - last) + text)
        last = number
        if joined.tell() > limits.LINE_LENGTH.most:
            limits.LINE_LENGTH.check(joined.tell())
    return joined.getvalue()


class Head:
    """The first lines of a text, read only as far as someone looks. Iterating consumes the text."""

    def __init__(self, lines: Iterator[Line]) -> None:
        self.seen: list[Line] = []
        self.titles: list[Line] = []
        """The lines that `drop_titles` took away."""
        self._rest = lines

    def data(self, most: int, characters: int = 100_000) -> Iterator[str]:
        """Yield up to `most` lines of data, stripped. Past the second, stop at so much text."""
        found = 0
        for place in count():
            if found == most or (found > 1 and characters < 0):
                return
            if place == len(self.seen):
                if (line := next(self._rest, None)) is None:
                    return
                self.seen.append(line)
            if is_data(line := self.seen[place]):
                found, characters = found + 1, characters - len(line[1])
                yield line[1].strip()

    def has_more_than(self, lines: int) -> bool:
        return sum(1 for _ in self.data(lines + 1, sys.maxsize)) > lines

    def start(self) -> list[Line]:
        """The whole of a short text, and the first lines of a long one."""
        for _ in self.data(_START_LINES):
            pass
        return self.seen.copy()

    def place_after(self, lines: int) -> int:
        """Where `seen` goes on after so many lines of data."""
        places = (place for place, line in enumerate(self.seen, 1) if is_data(line))
        return max(islice(places, lines), default=0)

    def drop_titles(self, lines: int, notes: Notes) -> None:
        """Take away so many lines of data, which were seen."""
        place = self.place_after(lines)
        self.titles = list(filter(is_data, self.seen[:place]))
        del self.seen[:place]
        if self.titles:
            note_title(self.titles[0], notes)

    def copies(self, number: int) -> list[Head]:
        """Heads that each give the whole text. A line is kept until all have passed it."""
        if number == 1:
            return [self]
        heads = [Head(lines) for lines in tee(_Relapsing(iter(self)), number)]
        for head in heads:
            head.titles = self.titles
        return heads

    def __iter__(self) -> Iterator[Line]:
        return chain(self.seen, self._rest)


def note_title(title: Line, notes: Notes) -> None:
    notes.give(f"the text above the trees was skipped, from {title[1].strip()!r:.40}", title[0])


class _Relapsing(Iterator[Line]):
    """Raises an error again for each copy of a text. A generator would seem to end instead."""

    def __init__(self, lines: Iterator[Line]) -> None:
        self._lines = lines
        self._error: InputError | None = None

    def __next__(self) -> Line:
        if self._error:
            raise self._error
        try:
            return next(self._lines)
        except InputError as error:
            self._error = error
            raise
