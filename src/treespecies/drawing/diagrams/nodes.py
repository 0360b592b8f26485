"""The look of one composite node, in the paper's two styles, and the legend of colours."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

from treespecies.drawing.diagrams.palette import Palette
from treespecies.drawing.picture import BLACK, Disc, Label, Picture, ink_on
from treespecies.drawing.words import Words

DOT = 2.4
RIM = 6.2
_COLORED_DOT = 3.7
_DOT_SPACING = 7.4
_TEXT_SIZE = 9


class Look(NamedTuple):
    """What all the nodes of a drawing share."""

    style: str
    palette: Palette
    groupings: frozenset[str] = frozenset()
    """Those whose signs the drawing has."""


def _cluster(count: int) -> list[complex]:
    """Places for dots in concentric rings, the first at the very top."""
    rings = []
    while count:
        # A hexagonal patch of n dots has sqrt(12 n - 3) - 3 of them on its rim.
        rings.append(
            count if count < 7 else min(math.ceil(math.sqrt(12 * count - 3) - 3), count - 1)
        )
        count -= rings[-1]
    places: list[complex] = []
    for dots in reversed(rings):
        radius = _DOT_SPACING / 2 / math.sin(math.pi / dots) if dots > 1 else 0
        radius = max(radius, abs(places[0]) + _DOT_SPACING if places else 0)
        places[:0] = [1j * cmath.rect(radius, 2 * math.pi * k / dots) for k in range(dots)]
    return places


def _around_text(text: str, fill: str | None) -> Disc:
    words = Words.plain(text, _TEXT_SIZE)
    if words.width < 14.5:
        return Disc(0, max(6.8, 0.8 + words.width / 2), fill, words)
    return Disc(0, 7, fill, words, words.width / 2 - 4.5)


def node_discs(
    look: Look,
    size: int,
    color: str | None = None,
    name: str | None = None,
    is_root: bool = False,
    suffix: str = "",
) -> list[Disc]:
    """The discs of a composite node around the origin, its boundary first.

    A `suffix` follows the name of the colour.
    """
    fill = look.palette.fills.get(color or "")
    text = ": ".join(filter(None, (name, look.palette.marks.get(color or ""))))
    if suffix:
        text = f"{text or color}\N{MIDDLE DOT}{suffix}"
    dots: list[Disc] = []
    if text:
        boundary = _around_text(text if size == 1 else f"{text} ({size})", fill)
    elif look.style == "dots":
        dots = [Disc(place, DOT, ink_on(fill)) for place in _cluster(size)]
        boundary = Disc(0, abs(dots[0].centre) + RIM, fill)
    elif size > 1:
        words = Words.plain(str(size), _TEXT_SIZE)
        boundary = Disc(0, 4.2 + words.width / 2, fill, words)
    else:
        boundary = Disc(0, _COLORED_DOT, fill) if fill else Disc(0, DOT, BLACK)
    discs = [boundary, *dots]
    if is_root and (fill or boundary.words):
        discs.append(Disc((boundary.radius + DOT) * 1j, DOT, None))
    elif is_root:
        first = 1 if dots else 0
        discs[first] = discs[first]._replace(fill=None)
    return discs


def legend(palette: Palette, width: float) -> Picture:
    """A node of each colour beside its name, in as few rows as fit the width."""
    keys = [node_discs(Look("circled", palette), 1, color)[0] for color in palette.fills]
    names = [Words.plain(color, _TEXT_SIZE)._replace(flush_left=True) for color in palette.fills]
    key = 2 * max(disc.half.real for disc in keys)

    def column_widths(columns: int) -> list[float]:
        return [key + 14 + max(n.width for n in names[k::columns]) for k in range(columns)]

    counts = range(1, min(len(keys), 40) + 1)
    columns = max((count for count in counts if sum(column_widths(count)) <= width), default=1)
    columns = math.ceil(len(keys) / math.ceil(len(keys) / columns))
    widths, pitch = column_widths(columns), 5 + 2 * max(disc.radius for disc in keys)
    picture = Picture()
    for place, (disc, name) in enumerate(zip(keys, names)):
        at = complex(sum(widths[: place % columns]), -pitch * (place // columns))
        picture.discs.append(disc._replace(centre=at))
        picture.labels.append(Label(at + key / 2 + 4 + name.width / 2, name))
    return picture
