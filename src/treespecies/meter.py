"""The meter, which adds up the work of one request, and refuses it at the limit.

Work is counted in *steps*. A step is about one product of two short counts in Python, or a tenth of
a microsecond. Every route charges its steps as it goes, so a refusal does not depend on the speed
of the machine. A forecast may refuse a request sooner, but only the meter promises an end.

Outside `metered`, as in a user's loop over a family, nothing is charged.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from treespecies import limits
from treespecies.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_STEPS_IN_A_SECOND = 10**7
# After a refusal, the next route may use this share of the limit, however much is spent.
_SHARE_OF_A_SECOND_TRY = 0.15
# A pace is measured over at least so many steps, and what it foretells may be so many times high.
_TELLING_STEPS, _DOUBT = 5_000_000, 1.3
_STEPS_BETWEEN_CHARGES = 10_000


class _Meter:
    def __init__(self) -> None:
        self.steps = 0.0
        self.extra_steps = 0.0
        """What a second try may spend beyond the limit."""

    def is_past(self, limit: limits.Limit, further: float = 0) -> bool:
        return self.steps + further > limit.allowed + self.extra_steps


_METER: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered() -> Iterator[None]:
    """Count all the work inside as one request. Within another request, it adds to that one."""
    token = _METER.set(_METER.get() or _Meter())
    try:
        yield
    finally:
        _METER.reset(token)


def spent() -> float:
    """The steps of the present request so far."""
    meter = _METER.get()
    return meter.steps if meter else 0


def charge(steps: float, limit: limits.Limit = limits.WORK) -> None:
    """Add work to the present request. `limit` gives a refusal its words."""
    if meter := _METER.get():
        if meter.is_past(limit, steps):
            limit.refuse("needs more")
        meter.steps += steps


def charge_time_of(function: Callable[[Item], Result], item: Item, limit: limits.Limit) -> Result:
    """Call a user's function. Nobody can count its steps, so the processor's time stands for them.

    What it asks of the package is a request of its own.
    """
    token, start = _METER.set(None), time.thread_time()
    try:
        result = function(item)
    finally:
        _METER.reset(token)
    charge((time.thread_time() - start) * _STEPS_IN_A_SECOND, limit)
    return result


def foresee(steps: float, limit: limits.Limit) -> None:
    """Refuse now if so many further steps would pass the limit."""
    if (meter := _METER.get()) and meter.is_past(limit, steps):
        limit.refuse("is on course to pass that")


def allow_a_second_try() -> None:
    """Leave some room for a cheap route, where a dear one has used up the limit."""
    if meter := _METER.get():
        room = limits.WORK.allowed * _SHARE_OF_A_SECOND_TRY
        shortage = room - (limits.WORK.allowed - meter.steps)
        # However many tries there are, the limit rises by no more than the room of one.
        meter.extra_steps = min(max(shortage, meter.extra_steps), room)


def product_steps(bits: float) -> float:
    """The steps of a typical product of two integers, whose result has so many bits."""
    return float(1 + (bits / 600) ** 1.75)


def paced(
    items: Iterable[Item],
    count: int,
    steps_each: float,
    limit: limits.Limit,
    progress: Progress,
    things_in: Callable[[Item], int] | None = None,
) -> Iterator[Item]:
    """Yield so many things of like cost, and refuse as soon as their pace shows too much work.

    Each is charged `steps_each`. The pace also counts what making it or using it charges. With
    `things_in`, an item is a batch of things.
    """
    foresee(count * steps_each, limit)
    # Cheap things are charged in advance, so many at a time.
    stride = int(_STEPS_BETWEEN_CHARGES / steps_each) + 1
    done = charged = measured_from = 0
    steps_then = spent()
    for item in items:
        things = things_in(item) if things_in else 1
        if done + things > charged:
            charged, before = min(done + max(stride, things), count), charged
            charge((charged - before) * steps_each, limit)
            progress(done / count)
            # A pace is taken from a stretch of much work, longer than all that went before it.
            is_long_stretch = done - measured_from >= measured_from + 2
            if spent() - steps_then > _TELLING_STEPS and is_long_stretch:
                # The first stretch also pays for tables that are made on first use.
                if measured_from:
                    pace = (spent() - steps_then) / (done - measured_from)
                    foresee(pace * (count - done) / _DOUBT, limit)
                measured_from, steps_then = done, spent()
        yield item
        done += things
