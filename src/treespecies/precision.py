"""flint's working precision, which is global, and so is borrowed under one lock."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint

_LOCK = threading.Lock()


@contextmanager
def flint_precision(bits: int) -> Iterator[None]:
    """Borrow flint's global precision, and give it back."""
    with _LOCK, flint.ctx.workprec(bits):
        yield
