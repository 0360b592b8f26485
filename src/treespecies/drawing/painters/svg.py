"""Pictures as SVG.

Graphviz's own SVG fixes each run of a caption where the fonts of the drawing machine would put it,
which leaves gaps on every other machine. Here the viewer sets each line of text whole.
"""

from __future__ import annotations

from treespecies.drawing.picture import BLACK, LINE_WIDTH, Disc, Picture, arrowhead, ink_on
from treespecies.drawing.words import BASELINE, Words

_MARGIN = 6
# A shift lasts until the next character, so a space of no width carries the shift back.
_SPANS = {
    "<i>": '<tspan font-style="italic">',
    "</i>": "</tspan>",
    "<sub>": '<tspan dy="2" font-size="72%">',
    "</sub>": '</tspan><tspan dy="-2">&#8203;</tspan>',
    "<sup>": '<tspan dy="-3.5" font-size="72%">',
    "</sup>": '</tspan><tspan dy="3.5">&#8203;</tspan>',
}


def _points(points: tuple[complex, ...]) -> str:
    return " ".join(f"{point.real:.2f},{-point.imag:.2f}" for point in points)


def _text(centre: complex, words: Words, ink: str = BLACK) -> str:
    markup = words.html
    for tag, span in _SPANS.items():
        markup = markup.replace(tag, span)
    x = centre.real - words.flush_left * words.width / 2
    place = f'x="{x:.2f}" y="{BASELINE * words.size - centre.imag:.2f}"'
    place += ' text-anchor="start"' * words.flush_left + f' fill="{ink}"' * (ink != BLACK)
    return f'<text {place} font-size="{words.size:g}" xml:space="preserve">{markup}</text>'


def _shape(disc: Disc) -> str:
    fill = f'fill="{disc.fill or "none"}"'
    if not disc.stretch:
        x, y = disc.centre.real, -disc.centre.imag
        return f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{disc.radius:.2f}" {fill}/>'
    start, size = disc.centre.conjugate() - disc.half, 2 * disc.half
    return (
        f'<rect x="{start.real:.2f}" y="{start.imag:.2f}" width="{size.real:.2f}" '
        f'height="{size.imag:.2f}" rx="{disc.corner:.2f}" {fill}/>'
    )


def source(picture: Picture) -> str:
    size = picture.extent() + 2 * _MARGIN * (1 + 1j)
    framed = picture.centred_at(size.conjugate() / 2)
    width, height = f"{size.real:.2f}", f"{size.imag:.2f}"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<g fill="none" stroke="black" stroke-width="{LINE_WIDTH}">',
    ]
    lines += map(_shape, framed.discs)
    for (first, *steps), _, arrow in framed.strokes:
        path = "".join(f" {'L' if len(step) == 1 else 'C'} {_points(step)}" for step in steps)
        lines.append(f'<path d="M {_points(first)}{path}"/>')
        if arrow:
            lines.append(
                f'<polygon points="{_points(arrowhead(*arrow))}" fill="black" stroke="none"/>'
            )
    lines += "</g>", '<g font-family="Times, \'Times New Roman\', serif" text-anchor="middle">'
    lines += [_text(d.centre, d.words, ink_on(d.fill)) for d in framed.discs if d.words]
    lines += [_text(*label) for label in framed.labels]
    return "\n".join([*lines, "</g>", "</svg>", ""])
