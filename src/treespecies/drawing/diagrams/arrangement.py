"""Pictures side by side: in brackets, in a row, or in a gallery with captions."""

from __future__ import annotations

import math
from collections.abc import Sequence

from treespecies.drawing.picture import Label, Picture, Stroke
from treespecies.drawing.words import Words

_LEADING = 11.5


def in_brackets(picture: Picture, side: float = 7, margin: float = 5) -> Picture:
    """Add square brackets around a picture."""
    low, high = picture.bounds()
    for x, serif in ((low.real - side, side / 2), (high.real + side, -side / 2)):
        upper, lower = complex(x, high.imag + margin), complex(x, low.imag - margin)
        picture.strokes.append(Stroke.through([upper + serif, upper, lower, lower + serif]))
    return picture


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
    return in_brackets(result)


def in_a_row(pictures: Sequence[Picture], gap: float) -> Picture:
    """Set pictures from left to right, from the origin. Each keeps its height."""
    result, left = Picture(), 0.0
    for picture in pictures:
        low, high = picture.bounds()
        result.add(picture, left - low.real)
        left += (high - low).real + gap
    return result


def lines_below(picture: Picture, lines: Sequence[Words], top: complex) -> None:
    """Add the lines of a caption under a point."""
    picture.labels += [Label(top - 1j * (13 + _LEADING * k), line) for k, line in enumerate(lines)]


def gallery(
    cells: Sequence[tuple[Picture, Sequence[Words]]], columns: int | None, width: float | None
) -> Picture:
    """Set pictures in a grid, with the captions of a row on one line."""
    extents = [picture.extent() for picture, _ in cells]
    widths = [
        max([extent.real, *(line.width for line in lines)]) + 18
        for extent, (_, lines) in zip(extents, cells)
    ]
    most_lines = max(len(lines) for _, lines in cells)
    caption = most_lines and 7.5 + _LEADING * most_lines

    def grid(count: int) -> tuple[list[float], list[float]]:
        rows = range(0, len(cells), count)
        heights = [max(extent.imag for extent in extents[row : row + count]) for row in rows]
        return [max(widths[column::count]) for column in range(count)], heights

    def awkwardness(count: int) -> float:
        across, heights = grid(count)
        if width is not None:
            return -count if sum(across) - 18 <= width else count
        aspect = sum(across) / sum(height + caption + 16 for height in heights)
        fits_a_line = len(heights) == 1 and sum(across) < 400
        return (0 if fits_a_line else abs(math.log(aspect / 1.7))) + -len(cells) % count / count

    count = min(columns or min(range(1, min(len(cells), 60) + 1), key=awkwardness), len(cells))
    across, heights = grid(count)
    result, top = Picture(), 0.0
    for row, height in enumerate(heights):
        for column, (picture, lines) in enumerate(cells[row * count : (row + 1) * count]):
            x = sum(across[:column]) + across[column] / 2
            result.place(picture, complex(x, top - height / 2))
            lines_below(result, lines, complex(x, top - height))
        top -= height + caption + 16
    return result
