"""Map and reduce over the parts of a family, on any concurrent.futures executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial, reduce
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Part = TypeVar("Part")
Result = TypeVar("Result")

_MOST_PENDING = 10_000


def fold(
    function: Callable[[Any], Any], combine: Callable[[Any, Any], Any], part: Iterable[Any]
) -> Any:
    return reduce(combine, map(function, part))


def map_parts(
    work: Callable[[Part], Result], parts: Iterable[Part], executor: Executor | None
) -> Iterator[Result]:
    """Yield the result of each part, in order. A failure cancels the parts not yet begun."""
    if executor is None:
        yield from map(work, parts)
        return
    pending: deque[Future[Result]] = deque()
    try:
        for part in parts:
            pending.append(executor.submit(work, part))
            if len(pending) > _MOST_PENDING:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            _cancel(future)


def _cancel(future: Future[Any]) -> None:
    """Dask hands a cancelled future the outcome that was on its way, and logs the refusal."""
    from concurrent.futures import InvalidStateError

    def deliver(setter: Callable[[Any], None], outcome: Any) -> None:
        with suppress(InvalidStateError):
            setter(outcome)

    for name in ("set_result", "set_exception"):
        with suppress(AttributeError):
            setattr(future, name, partial(deliver, getattr(future, name)))
    future.cancel()
