"""The marks of a picture, and how pictures are arranged. Positions are complex, in points."""

from __future__ import annotations

import html
import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from treespecies import tex

LINE_WIDTH = 0.7
ARROW_LENGTH = 6


class Words(NamedTuple):
    """One line of text, in HTML with the tags i, sub and sup, and in TeX."""

    html: str
    tex: str
    size: float
    width: float

    @classmethod
    def plain(cls, text: str, size: float) -> Words:
        """Text that shows as typed."""
        text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)
        wide = sum(c.isupper() or not c.isascii() or c in "mw%&@" for c in text)
        width = size * (0.58 * len(text) + 0.4 * wide)
        return cls(html.escape(text), tex.escape(text), size, width)


class Disc(NamedTuple):
    centre: complex
    radius: float
    filled: bool
    words: Words | None = None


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
        boxes = [(disc.centre, disc.radius * (1 + 1j)) for disc in self.discs]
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
        shift, first = centre - sum(other.bounds()) / 2, len(self.discs)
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


def bracketed(pictures: Sequence[Picture]) -> Picture:
    """Set pictures in centred rows between square brackets."""
    gap, extents = 11, [picture.extent() for picture in pictures]
    area = sum((extent.real + gap) * (extent.imag + gap) for extent in extents)
    width = max([1.3 * math.sqrt(area), *(extent.real for extent in extents)])
    rows: list[list[int]] = []
    for index, extent in enumerate(extents):
        if not rows or sum(extents[i].real + gap for i in rows[-1]) + extent.real > width:
            rows.append([])
        rows[-1].append(index)
    result, top = Picture(), 0.0
    for row in rows:
        height = max(extents[i].imag for i in row)
        left = -(sum(extents[i].real + gap for i in row) - gap) / 2
        for i in row:
            result.place(pictures[i], complex(left + extents[i].real / 2, top - height / 2))
            left += extents[i].real + gap
        top -= height + gap
    low, high = result.bounds()
    for x, serif in ((low.real - 7, 3.5), (high.real + 7, -3.5)):
        upper, lower = complex(x, high.imag + 5), complex(x, low.imag - 5)
        result.strokes.append(Stroke.through([upper + serif, upper, lower, lower + serif]))
    return result


def gallery(cells: Sequence[tuple[Picture, Words | None]], columns: int | None) -> Picture:
    """Set pictures in a grid, with the captions of a row on one line."""
    extents = [picture.extent() for picture, _ in cells]
    widths = [
        max(e.real, words.width if words else 0) + 18 for e, (_, words) in zip(extents, cells)
    ]
    caption = 19 if any(words for _, words in cells) else 0

    def grid(count: int) -> tuple[list[float], list[float]]:
        rows = range(0, len(cells), count)
        heights = [max(extent.imag for extent in extents[row : row + count]) for row in rows]
        return [max(widths[column::count]) for column in range(count)], heights

    def awkwardness(count: int) -> float:
        across, heights = grid(count)
        aspect = sum(across) / sum(height + caption + 16 for height in heights)
        fits_a_line = len(heights) == 1 and sum(across) < 400
        return (0 if fits_a_line else abs(math.log(aspect / 1.7))) + -len(cells) % count / count

    count = min(columns or min(range(1, min(len(cells), 60) + 1), key=awkwardness), len(cells))
    across, heights = grid(count)
    result, top = Picture(), 0.0
    for row, height in enumerate(heights):
        for column, (picture, words) in enumerate(cells[row * count : (row + 1) * count]):
            x = sum(across[:column]) + across[column] / 2
            result.place(picture, complex(x, top - height / 2))
            if words:
                result.labels.append(Label(complex(x, top - height - 13), words))
        top -= height + caption + 16
    return result
