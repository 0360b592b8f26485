"""What the two methods, the roots and the matrix, have in common."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, Protocol


class Point(NamedTuple):
    """E at one gamma, and its derivative by gamma."""

    energy: float
    slope: float


class Solver(Protocol):
    """Computes E(gamma) for one ring, on which something moves."""

    slope_noise: float
    """The error that a slope may have, however small that slope is."""

    def energy(self, gamma: Fraction) -> float:
        """Return E alone, which may cost less."""

    def point(self, gamma: Fraction) -> Point:
        """Return E and its slope."""
