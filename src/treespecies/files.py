"""Write files so that a failure leaves what was there, and streams so that no byte is lost."""

from __future__ import annotations

import codecs
import errno
import io
import os
import signal
import stat
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias

_PIPE_BYTES = 1 << 20

PathLike: TypeAlias = "str | os.PathLike[str]"

_MOST_LINKS = 40
_ACCESS_LIST = "system.posix_acl_access"


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a temporary file that takes the place of `path` once it is complete."""
    if (descriptor := _descriptor(path)) is not None:
        # Opening it again would cut or replace the file that the shell redirected it to.
        for printed in filter(None, (sys.stdout, sys.stderr)):
            printed.flush()
        with open(descriptor, "wb", closefd=False) as inherited:
            yield inherited
        return
    if os.path.exists(path) and not os.path.isfile(path):
        # A device or a pipe cannot be replaced.
        with open(path, "wb") as device:
            yield device
        return
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        folder = os.path.dirname(path)
        raise FileNotFoundError(
            f"cannot write {path}: the folder {folder} does not exist; create it first"
        )
    old = target.stat() if target.exists() else None
    if old and not os.access(target, os.W_OK):
        raise PermissionError(f"cannot write {path}: permission denied")
    if not os.access(target.parent, os.W_OK):
        raise PermissionError(f"cannot write {path}: permission denied for its folder")
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    mode = old.st_mode & 0o600 if old else 0o666
    with _removed_afterwards(draft):
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
        if old:
            _copy_access(target, old, draft)
        os.replace(draft, target)


def _descriptor(path: PathLike) -> int | None:
    """The number of the open file that a name such as /dev/stdout or /dev/fd/3 stands for."""
    name = os.fspath(path)
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MOST_LINKS):
        folder, entry = os.path.split(name)
        if entry.isdecimal() and os.path.realpath(folder) in folders:
            return int(entry)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _copy_access(target: Path, old: os.stat_result, draft: Path) -> None:
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    if not _copy_access_list(target, draft, same_group=draft.stat().st_gid == old.st_gid):
        # The group's bits meant other people. These get no more than everyone had.
        mode &= ~0o070 | (mode & 0o007) << 3
    draft.chmod(mode)


def _copy_access_list(target: Path, draft: Path, same_group: bool) -> bool:
    """Return whether the group's bits of the mode now stand for the same people in both files."""
    if not hasattr(os, "getxattr"):
        return same_group
    try:
        # The draft has inherited any default list of its folder.
        if _has_access_list(draft):
            os.removexattr(draft, _ACCESS_LIST)
        if same_group and _has_access_list(target):
            os.setxattr(draft, _ACCESS_LIST, os.getxattr(target, _ACCESS_LIST))
    except OSError:
        return False
    return same_group


def _has_access_list(path: Path) -> bool:
    with suppress(OSError):
        return _ACCESS_LIST in os.listxattr(path)
    return False


@contextmanager
def _removed_afterwards(draft: Path) -> Iterator[None]:
    """Remove the draft, also when a signal ends the process. A user's own handlers stay."""
    writer = os.getpid()

    def remove_and_end(number: int, _frame: object) -> None:
        if os.getpid() == writer:
            draft.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    borrowed = []
    try:
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGTERM", "SIGHUP", "SIGXCPU"):
                number = getattr(signal, name, 0)
                if number and signal.getsignal(number) is signal.SIG_DFL:
                    borrowed.append(number)
                    signal.signal(number, remove_and_end)
        yield
    finally:
        draft.unlink(missing_ok=True)
        for number in borrowed:
            if signal.getsignal(number) is remove_and_end:
                signal.signal(number, signal.SIG_DFL)


def widen_pipe(stream: Any) -> None:
    """Where Linux allows it, let a pipe hold several chunks, so that both ends work at once."""
    with suppress(ImportError, AttributeError, OSError, TypeError, ValueError):
        import fcntl

        if fcntl.fcntl(stream, fcntl.F_GETPIPE_SZ) < _PIPE_BYTES:
            fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def whole_writer(stream: Any) -> Callable[[str], object]:
    """Return a function that writes all of a text, or of its UTF-8, to any stream, or raises."""
    if not _takes_text(stream):
        # Only a raw stream may take a part. Its wrappers, such as a temporary file, show its
        # readall.
        write = partial(_write_all, stream) if hasattr(stream, "readall") else stream.write
        return lambda text: write(text.encode())
    if not isinstance(raw := getattr(stream, "buffer", None), io.RawIOBase):
        return lambda text: stream.write(text)
    # Text straight on a raw file, as PYTHONUNBUFFERED makes it, drops what a short write leaves.
    stream.write("")
    stream.flush()
    encoder = codecs.getincrementalencoder(stream.encoding)()
    encoder.encode("")  # The stream itself has written any byte-order mark.
    return lambda text: _write_all(raw, encoder.encode(text))


def _takes_text(stream: Any) -> bool:
    """A wrapper may have the attributes of either kind of stream, so it is tried with nothing."""
    if isinstance(stream, io.TextIOBase | io.RawIOBase | io.BufferedIOBase):
        return isinstance(stream, io.TextIOBase)
    seems_text = hasattr(stream, "encoding")
    try:
        stream.write("" if seems_text else b"")
    except TypeError:
        return not seems_text
    return seems_text


def _write_all(stream: Any, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        if not (written := stream.write(rest)):
            raise BlockingIOError(errno.EAGAIN, "the stream takes no more bytes")
        rest = rest[written:]
