"""Every byte is written, or there is an error; and a file is never more open than it was."""

import codecs
import io
import os
import signal
import struct
import sys

import pytest
import typer
from typer.testing import CliRunner

import treespecies as ts
from treespecies.formats.catalog import READABLE, WRITABLE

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


def test_wrappers_of_text_and_of_bytes(tmp_path):
    ts.write(FAMILY, codecs.getwriter("utf-8")(data := io.BytesIO()))
    assert data.getvalue() == EXPECTED

    @(app := typer.Typer()).command()
    def save(binary: typer.FileBinaryWrite, text: typer.FileTextWrite):
        ts.write(FAMILY, binary)
        ts.write(FAMILY, text)

    paths = [tmp_path / "a", tmp_path / "b"]
    CliRunner().invoke(app, list(map(str, paths)), catch_exceptions=False)
    assert [path.read_bytes() for path in paths] == [EXPECTED] * 2


def access_list(reader):
    """Linux's form of u::rw, u:reader:r, g::r, m::r, o::-."""
    entries = [(1, 6, -1), (2, 4, reader), (4, 4, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


@pytest.mark.skipif(not hasattr(os, "setxattr"), reason="needs Linux")
def test_a_folder_s_default_list_adds_no_reader(tmp_path):
    plain, listed, name = tmp_path / "a.nwk", tmp_path / "b.nwk", "system.posix_acl_access"
    for path in (plain, listed):
        path.touch()
        path.chmod(0o640)
    try:
        os.setxattr(listed, name, access_list(4321))
        os.setxattr(tmp_path, "system.posix_acl_default", access_list(1234))
    except OSError:
        pytest.skip("needs access lists")
    for path in (plain, listed):
        ts.write(FAMILY, path)
        assert path.stat().st_mode & 0o777 == 0o640
    assert name not in os.listxattr(plain)
    assert os.getxattr(listed, name) == access_list(4321)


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
