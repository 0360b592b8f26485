"""When two floats are one value.

The same terms, added in another order, give a float that differs in its last bits. So floats are
one value if they differ by at most TOLERANCE times their size. Whole numbers that floats can hold
exactly are never merged.

Where terms of both signs cancel, the sum is near 0 but its error is not that small. So a sum is 0
if it is at most TOLERANCE times the smallest term.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable
from numbers import Real

from treespecies.errors import InputError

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
    if not isinstance(left, float) and not isinstance(right, float):
        return False
    try:
        return abs(float(left) - float(right)) <= allowance(
            min(abs(float(left)), abs(float(right)))
        )
    except OverflowError:
        return False


def allowance(size: float) -> float:
    """By how much another float may differ from one of this size, and be the same value."""
    return min(TOLERANCE * size, 0.499) if size < 2**53 else TOLERANCE * size


def smallest_cancelling(terms: Collection[float]) -> float:
    """The smallest term that is no rounding error itself, if there are terms of both signs."""
    if not min(terms, default=0) < 0 < max(terms, default=0):
        return 0
    sizes = [abs(term) for term in terms if term]
    return min((size for size in sizes if size > TOLERANCE), default=min(sizes))


class Rounding:
    """Replaces each float by the first that it has met with the same value."""

    def __init__(self) -> None:
        self._buckets: dict[tuple[int, int], list[float]] = {}
        self._smallest = math.inf
        self._has_met_rounding = False

    def __call__(self, value: Hashable) -> Hashable:
        """Floats are also found inside tuples and frozensets."""
        if isinstance(value, float):
            return self._float(value)
        if isinstance(value, tuple | frozenset) and _holds_floats(value):
            return getattr(type(value), "_make", type(value))(map(self, value))
        return value

    def _float(self, value: float) -> float:
        if math.isnan(value):
            raise InputError(
                "a statistic gives nan, which is no number; return None to rule a tree out"
            )
        if not value or math.isinf(value):
            return value
        if self._is_left_of_a_cancellation(value):
            return 0.0
        self._smallest = min(self._smallest, abs(value))
        self._has_met_rounding |= not math.ldexp(math.frexp(value)[0], _BUCKET_BITS).is_integer()
        error = allowance(abs(value))
        if abs(value) < 2**53 and abs(value - round(value)) <= error:
            return float(round(value))
        for bucket in {_bucket(value - error), _bucket(value), _bucket(value + error)}:
            for known in self._buckets.get(bucket, ()):
                if abs(known - value) <= error:
                    return known
        self._buckets.setdefault(_bucket(value), []).append(value)
        return value

    def _is_left_of_a_cancellation(self, value: float) -> bool:
        """Such a float is far below all others, and has no bits far below the last of theirs.

        A float that is small in its own right, such as a product, has those bits.
        """
        if not self._has_met_rounding or abs(value) > TOLERANCE * self._smallest:
            return False
        grain = math.ulp(self._smallest) / 16
        return grain > 0 and math.fmod(value, grain) == 0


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
