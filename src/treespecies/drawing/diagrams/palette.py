"""The paint for the colours of nodes, and how a reader tells them apart without seeing hues."""

from __future__ import annotations

from collections.abc import Collection
from itertools import count, cycle, islice, pairwise, product
from string import ascii_lowercase
from typing import NamedTuple

from treespecies.drawing.picture import BLACK, WHITE, lightness

# From Paul Tol's schemes for colour-blind readers. The first four also differ in lightness.
_FILLS = (
    *("#004488", "#DDAA33", "#BB5566", "#CCEEFF"),
    *("#117733", "#BBBBBB", "#882255", "#44AA99", "#EE8866", "#EEDD88"),
)
# A colour that is called red must not come out blue.
_BY_NAME = {
    "black": BLACK,
    "white": WHITE,
    "gray": "#BBBBBB",
    "grey": "#BBBBBB",
    "blue": "#004488",
    "red": "#CC3311",
    "green": "#44BB99",
    "yellow": "#EEDD88",
    "orange": "#EE7733",
    "purple": "#AA4499",
}
_LEAST_CONTRAST = 14
_LONGEST_MARK = 3


class Palette(NamedTuple):
    fills: dict[str, str]
    marks: dict[str, str]
    """What a node of each colour says. It is empty where the fills are enough."""

    @property
    def needs_legend(self) -> bool:
        return any(self.marks.get(color) != color for color in self.fills)


def palette_for(colors: Collection[str], has_room: bool, is_spelled_out: bool = False) -> Palette:
    """Choose the paint. `has_room` says that the nodes are few and hold nothing else.

    If the drawing `is_spelled_out`, each node says the whole name of its colour.
    """
    names = sorted(colors, key=lambda name: (len(name) if name.isdigit() else 1e9, name))
    called = {name: _BY_NAME[name.lower()] for name in names if name.lower() in _BY_NAME}
    spare = cycle(fill for fill in _FILLS if fill not in called.values())
    fills = {name: called.get(name) or next(spare) for name in names}
    if is_spelled_out:
        return Palette(fills, dict(zip(names, names)))
    greys = sorted(map(lightness, fills.values()))
    differ_in_grey = all(high - low >= _LEAST_CONTRAST for low, high in pairwise(greys))
    are_short = all(len(name) <= _LONGEST_MARK for name in names)
    # A number inside a node would read as its size.
    if differ_in_grey and not (has_room and are_short and not any(map(str.isdigit, names))):
        return Palette(fills, {})
    return Palette(fills, dict(zip(names, names if are_short else _abbreviations(names))))


def _abbreviations(names: list[str]) -> list[str]:
    for length in (1, 2):
        if len(set(starts := [name[:length] for name in names])) == len(names):
            return starts
    keys = ("".join(key) for length in count(1) for key in product(ascii_lowercase, repeat=length))
    return list(islice(keys, len(names)))
