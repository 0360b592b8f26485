"""Products of power series with integer coefficients."""

from __future__ import annotations

from operator import mul
from typing import Any

# Up to this length, plain integers are done sooner than flint is imported.
SHORT_SERIES = 300
_SMALLEST_TILE = 16
_LONGEST_FACTOR = 2048


def _fast_product(left: list[Any], right: list[Any], length: int) -> list[Any]:
    """Multiply piece by piece: flint's workspace is many times the size of its factors."""
    import flint

    total = flint.fmpz_poly()
    for i in range(0, min(len(left), length), _LONGEST_FACTOR):
        piece = flint.fmpz_poly(left[i : i + _LONGEST_FACTOR])
        for j in range(0, min(len(right), length - i), _LONGEST_FACTOR):
            other = flint.fmpz_poly(right[j : j + _LONGEST_FACTOR])
            total += piece.mul_low(other, length - i - j).left_shift(i + j)
    return [total[n] for n in range(length)]


def multiply(left: list[int], right: list[int], length: int) -> list[int]:
    """The first coefficients of the product of two series that are at least that long."""
    if length <= SHORT_SERIES:
        return [sum(map(mul, left, right[n::-1])) for n in range(length)]
    return [int(term) for term in _fast_product(left, right, length)]


class OnlineProduct:
    """The product left(x^stride) right(x), while both are being found. left[0] must be 0.

    This is relaxed multiplication: the products left[i] right[j] with i and j both large are cut
    into square tiles, and each tile is one fast product, made as soon as its factors are known.
    """

    def __init__(self, left: list[Any], right: list[Any], stride: int = 1) -> None:
        self._left, self._right, self._stride = left, right, stride
        is_long = len(right) > SHORT_SERIES * stride
        self._tiled = [0] * len(right) if is_long else None
        self._spread = [0] * len(right) if is_long and stride > 1 else left

    def term(self, n: int) -> Any:
        """Coefficient n, from left[: n + 1] and right[:n]. Ask for 1, 2, 3, ... in turn."""
        left, right, stride = self._spread, self._right, self._stride
        if self._tiled is None:
            return sum(map(mul, left[1:], right[n - stride :: -stride])) if n >= stride else 0
        if stride > 1 and n % stride == 0:
            left[n] = self._left[n // stride]
        side = tile = _SMALLEST_TILE
        while n % side == 0 and 2 * side <= n:
            for early, late in [(left, right), (right, left)][: 1 if n == 2 * side else 2]:
                needed = min(2 * side - 1, len(right) - n)
                square = _fast_product(early[side : 2 * side], late[n - side : n], needed)
                for place, term in enumerate(square, n):
                    self._tiled[place] += term
            side *= 2
        edge = [*range(1, min(tile, n + 1)), *range(max(tile, n - tile + 1), n + 1)]
        total, self._tiled[n] = self._tiled[n], 0
        return total + sum(left[k] * right[n - k] for k in edge)
