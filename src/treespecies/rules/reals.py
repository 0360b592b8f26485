"""When two floats are one value.

The same terms, added in another order, give a float that differs in its last bits. So floats are
one value if they differ by at most TOLERANCE times their size. Where terms of both signs cancel,
the sum is small but its error is not. There the size is at least the largest term that can be
cancelled.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable
from numbers import Real

TOLERANCE = 1e-12
# Floats in one bucket share their first bits, so a close one is in the same bucket or the next.
_BUCKET_BITS = 36


def are_close(left: object, right: object) -> bool:
    """Whether two values are equal, up to rounding if one is a float. Tuples go item by item."""
    if isinstance(left, tuple) and isinstance(right, tuple):
        return len(left) == len(right) and all(map(are_close, left, right))
    if not (isinstance(left, Real) and isinstance(right, Real)):
        # numpy would compare one of its numbers with each item of a collection.
        return isinstance(left, Collection) == isinstance(right, Collection) and left == right
    if left == right:
        return True
    may_differ = is_inexact(left) or is_inexact(right)
    return may_differ and math.isclose(left, right, rel_tol=TOLERANCE)


def is_inexact(value: object) -> bool:
    """Whether a value is a float that may have been rounded. Whole floats below 2^53 are exact."""
    return isinstance(value, float) and not (value.is_integer() and abs(value) < 2**53)


class Rounding:
    """Replaces each float by the first that it has met with the same value."""

    def __init__(self) -> None:
        self._buckets: dict[tuple[int, int], list[float]] = {}
        self._cancelling = 0.0
        """The size of the most negative float so far."""

    def __call__(self, value: Hashable) -> Hashable:
        """Floats are also found inside tuples and frozensets."""
        if isinstance(value, float):
            return self._float(value)
        if isinstance(value, tuple | frozenset) and _holds_floats(value):
            return getattr(type(value), "_make", type(value))(map(self, value))
        return value

    def _float(self, value: float) -> float:
        if not math.isfinite(value):
            return value
        self._cancelling = max(self._cancelling, -value)
        error = TOLERANCE * abs(value)
        # What is left of a cancellation has no bits far below those of its terms. A float that is
        # small in its own right, such as a product, has.
        grain = math.ulp(self._cancelling) / 2**12
        if grain and math.fmod(value, grain) == 0:
            error = max(error, TOLERANCE * self._cancelling)
        if abs(value) < 2**53 and abs(value - round(value)) <= error:
            return float(round(value))
        for bucket in {_bucket(value - error), _bucket(value), _bucket(value + error)}:
            for known in self._buckets.get(bucket, ()):
                if abs(known - value) <= error:
                    return known
        self._buckets.setdefault(_bucket(value), []).append(value)
        return value


def _bucket(value: float) -> tuple[int, int]:
    mantissa, exponent = math.frexp(value)
    return exponent, int(math.ldexp(mantissa, _BUCKET_BITS))


def _holds_floats(items: Iterable[object]) -> bool:
    """Deeper states are mostly shared with older ones, and may nest as deeply as the tree does."""
    for item in items:
        if isinstance(item, float):
            return True
        if isinstance(item, tuple | frozenset) and any(isinstance(i, float) for i in item):
            return True
    return False
