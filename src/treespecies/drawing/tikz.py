"""Pictures as TikZ, which needs no TikZ library."""

from __future__ import annotations

from treespecies.drawing.picture import LINE_WIDTH, Picture, Words, arrowhead

# TeX cannot measure lengths above 16383 points.
_LARGEST_EXTENT = 15_000


def _point(point: complex) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"


def _path(steps: list[tuple[complex, ...]]) -> str:
    return _point(steps[0][-1]) + "".join(
        " -- {}".format(*map(_point, step))
        if len(step) == 1
        else " .. controls {} and {} .. {}".format(*map(_point, step))
        for step in steps[1:]
    )


def _text(centre: complex, words: Words) -> str:
    font = f"\\fontsize{{{words.size:g}}}{{{words.size:g}}}\\selectfont"
    return f"\\node[font={font}] at {_point(centre)} {{{words.tex}}};"


def source(picture: Picture, standalone: bool) -> str:
    extent = picture.extent()
    framed = picture.centred_at(extent / 2)
    unit = min(1, _LARGEST_EXTENT / max(extent.real, extent.imag, 1))
    lines = []
    for centre, radius, filled, words in framed.discs:
        lines.append(
            f"\\{'filldraw' if filled else 'draw'} {_point(centre)} circle ({radius:.2f});"
        )
        lines += [_text(centre, words)] if words else []
    for steps, _, arrow in framed.strokes:
        lines.append(f"\\draw {_path(steps)};")
        if arrow:
            corners = _path([(corner,) for corner in arrowhead(*arrow)])
            lines.append(f"\\fill {corners} -- cycle;")
    lines += [_text(*label) for label in framed.labels]
    options = f"x={unit:.4g}pt, y={unit:.4g}pt, line width={LINE_WIDTH}pt, inner sep=0pt"
    body = "\n  ".join([f"\\begin{{tikzpicture}}[{options}]", *lines]) + "\n\\end{tikzpicture}\n"
    if not standalone:
        return body
    preamble = "\\documentclass[tikz,border=6pt]{standalone}"
    return f"{preamble}\n\\begin{{document}}\n{body}\\end{{document}}\n"
