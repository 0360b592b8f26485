"""The marks of a picture. Positions are complex, in points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from treespecies.drawing.words import Words

LINE_WIDTH = 0.7
ARROW_LENGTH = 6
BLACK, WHITE = "#000000", "#FFFFFF"


def lightness(color: str) -> float:
    """The L* of CIELAB, from 0 to 100, which is what grey print keeps of an sRGB colour."""
    channels = [byte / 255 for byte in bytes.fromhex(color[1:])]
    red, green, blue = (
        c / 12.92 if c < 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    return max(0.0, 116 * float((0.2126 * red + 0.7152 * green + 0.0722 * blue) ** (1 / 3)) - 16)


def ink_on(fill: str | None) -> str:
    return WHITE if fill and lightness(fill) < 52 else BLACK


class Disc(NamedTuple):
    """A circle, or with `stretch` a box with round corners."""

    centre: complex
    radius: float
    fill: str | None
    words: Words | None = None
    stretch: float = 0
    """How much its half width exceeds its half height, `radius`."""

    @property
    def half(self) -> complex:
        """From the centre to the upper right corner of its bounds."""
        return complex(self.radius + self.stretch, self.radius)

    @property
    def corner(self) -> float:
        """The radius of its corners. That of a box is the one that Graphviz gives."""
        return self.radius * 2 / 3 if self.stretch else self.radius

    def rim(self, heading: complex) -> complex:
        """Where a ray from the centre, along a unit vector, leaves it."""
        if not self.stretch:
            return self.centre + self.radius * heading
        core = self.half - self.corner * (1 + 1j)
        inside, outside = 0.0, abs(self.half)
        for _ in range(14):
            middle = (inside + outside) / 2
            x, y = abs(middle * heading.real) - core.real, abs(middle * heading.imag) - core.imag
            is_inside = abs(complex(max(x, 0), max(y, 0))) < self.corner
            inside, outside = (middle, outside) if is_inside else (inside, middle)
        return self.centre + inside * heading


class Stroke(NamedTuple):
    """A path. Each step after the first point is one point, or the three of a Bezier curve."""

    steps: list[tuple[complex, ...]]
    discs: tuple[int, int] | None = None
    """The discs that it joins, if it is an edge."""
    arrow: tuple[complex, complex] | None = None
    """The base and the tip of an arrowhead on the path."""

    @classmethod
    def through(cls, points: Sequence[complex], discs: tuple[int, int] | None = None) -> Stroke:
        return cls([(point,) for point in points], discs)

    @property
    def points(self) -> list[complex]:
        return [step[-1] for step in self.steps]


def arrowhead(base: complex, tip: complex) -> tuple[complex, ...]:
    wing = (tip - base) * 0.35j
    return tip, base + wing, base - wing


class Label(NamedTuple):
    centre: complex
    words: Words


@dataclass
class Picture:
    discs: list[Disc] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def _extremes(self) -> Iterator[complex]:
        boxes = [(disc.centre, disc.half) for disc in self.discs]
        boxes += [(at, complex(words.width, 1.2 * words.size) / 2) for at, words in self.labels]
        for centre, half in boxes:
            yield from (centre - half, centre + half)
        for stroke in self.strokes:
            yield from (point for step in stroke.steps for point in step)

    def bounds(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner."""
        points = list(self._extremes()) or [0j]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    def extent(self) -> complex:
        low, high = self.bounds()
        return high - low

    def centred_at(self, centre: complex) -> Picture:
        moved = Picture()
        moved.place(self, centre)
        return moved

    def place(self, other: Picture, centre: complex) -> None:
        """Add another picture, with its centre at a point."""
        self.add(other, centre - sum(other.bounds()) / 2)

    def add(self, other: Picture, shift: complex) -> None:
        """Add another picture, with its origin at a point."""
        first = len(self.discs)
        self.discs += [disc._replace(centre=disc.centre + shift) for disc in other.discs]
        self.labels += [Label(at + shift, words) for at, words in other.labels]
        self.strokes += [
            Stroke(
                [tuple(point + shift for point in step) for step in steps],
                discs and (discs[0] + first, discs[1] + first),
                arrow and (arrow[0] + shift, arrow[1] + shift),
            )
            for steps, discs, arrow in other.strokes
        ]
