"""The one place where bytes become lines of text."""

from __future__ import annotations

import codecs
import gzip
import io
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count
from typing import IO, Any

from treespecies.errors import ParseError
from treespecies.formats import limits

Line = tuple[int, str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = {b"PK\3\4": "zip", b"BZh9": "bzip2", b"\xfd7zX": "xz", b"\x28\xb5\x2f\xfd": "zstd"}


class _Rewound(io.RawIOBase):
    """A stream whose first bytes were looked at. Closing it leaves the stream itself open."""

    def __init__(self, stream: Any) -> None:
        self.start: bytes = stream.read(4)
        self._unread, self._read = self.start, getattr(stream, "read1", stream.read)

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
        for number, line in enumerate(iter(partial(text.readline, longest + 1), ""), 1):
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

    def __iter__(self) -> Iterator[Line]:
        return chain(self.seen, self._rest)
