"""Every byte is written, or there is an error; and a file is never more open than it was."""

import io
import os
import signal
import sys

import pytest

import treespecies as ts
from treespecies.formats.names import READABLE, WRITABLE

FAMILY = ts.trees(9)
EXPECTED = "".join(f"{tree}\n" for tree in FAMILY).encode()
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")


class Trickle(io.RawIOBase):
    """Takes seven bytes at a time, and none once it is full."""

    def __init__(self, room=sys.maxsize):
        self.taken, self.room = b"", room

    def writable(self):
        return True

    def write(self, data):
        if len(self.taken) >= self.room:
            return None
        self.taken += bytes(data[:7])
        return len(data[:7])


@pytest.mark.parametrize("wrap", [lambda raw: raw, lambda raw: io.TextIOWrapper(raw, "utf-8")])
def test_short_writes(wrap):
    ts.write(FAMILY, stream := wrap(raw := Trickle()))
    assert (raw.taken, stream.closed) == (EXPECTED, False)
    with pytest.raises(BlockingIOError):
        ts.write(FAMILY, wrap(Trickle(room=50)))


def test_chunks_may_be_bytes(monkeypatch):
    monkeypatch.setattr("treespecies.formats.writing.chunks_of", lambda *_: [b"1;\n", "3;\n"])
    ts.write([], text := io.StringIO())
    ts.write([], data := io.BytesIO())
    assert (text.getvalue(), data.getvalue()) == ("1;\n3;\n", b"1;\n3;\n")


@posix_only
def test_the_draft_of_a_private_file_is_private(tmp_path):
    (path := tmp_path / "a.nwk").touch(0o600)
    modes = []

    def watched():
        modes.extend(file.stat().st_mode & 0o777 for file in tmp_path.iterdir())
        yield from FAMILY

    handler = signal.getsignal(signal.SIGTERM)
    ts.write(watched(), path)
    assert (modes, signal.getsignal(signal.SIGTERM)) == ([0o600, 0o600], handler)


@pytest.mark.skipif(os.name != "posix" or os.getuid(), reason="only root can give a file away")
def test_the_owner_stays(tmp_path):
    (path := tmp_path / "a.nwk").touch()
    path.chmod(0o640)
    os.chown(path, 1234, 4321)
    ts.write(FAMILY, path)
    status = path.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (1234, 4321, 0o640)


@pytest.mark.parametrize("format", [name for name in WRITABLE if name in READABLE])
def test_an_empty_family(run, format):
    run(f"list 4 --sizes 3 -o a.{format}")
    assert list(ts.read(f"a.{format}")) == list(ts.read(f"a.{format}", format)) == []
    with open(f"a.{format}") as file:
        result = run("convert -", stdin=file.read())
    assert (result.stdout, result.stderr) == ("", "note: standard input holds no trees\n")


def test_a_format_that_is_only_read(tmp_path):
    with pytest.raises(ts.InputError, match="nexus is only read"):
        ts.write(FAMILY, tmp_path / "a.nex")
