"""Pictures as SVG.

Graphviz's own SVG fixes each run of a caption where the fonts of the drawing machine would put it,
which leaves gaps on every other machine. Here the viewer sets each line of text whole.
"""

from __future__ import annotations

from treespecies.drawing.picture import LINE_WIDTH, Picture, Words, arrowhead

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


def _text(centre: complex, words: Words) -> str:
    markup = words.html
    for tag, span in _SPANS.items():
        markup = markup.replace(tag, span)
    place = f'x="{centre.real:.2f}" y="{0.33 * words.size - centre.imag:.2f}"'
    return f'<text {place} font-size="{words.size:g}" xml:space="preserve">{markup}</text>'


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
    for centre, radius, filled, _ in framed.discs:
        place = f'cx="{centre.real:.2f}" cy="{-centre.imag:.2f}" r="{radius:.2f}"'
        lines.append(f'<circle {place} fill="{"black" if filled else "none"}"/>')
    for (first, *steps), _, arrow in framed.strokes:
        path = "".join(f" {'L' if len(step) == 1 else 'C'} {_points(step)}" for step in steps)
        lines.append(f'<path d="M {_points(first)}{path}"/>')
        if arrow:
            lines.append(
                f'<polygon points="{_points(arrowhead(*arrow))}" fill="black" stroke="none"/>'
            )
    lines += "</g>", '<g font-family="Times, \'Times New Roman\', serif" text-anchor="middle">'
    lines += [_text(disc.centre, disc.words) for disc in framed.discs if disc.words]
    lines += [_text(*label) for label in framed.labels]
    return "\n".join([*lines, "</g>", "</svg>", ""])
