"""Pictures as TikZ, which needs no TikZ library."""

from __future__ import annotations

import warnings

from treespecies.drawing.picture import BLACK, LINE_WIDTH, Disc, Picture, arrowhead, ink_on
from treespecies.drawing.words import BASELINE, Words
from treespecies.errors import InputNote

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


def _text(centre: complex, words: Words, unit: float, ink: str = BLACK) -> str:
    font = f"\\fontsize{{{words.size:g}}}{{{words.size:g}}}\\selectfont"
    options = f"font={font}" + ", anchor=base west" * words.flush_left + ", white" * (ink != BLACK)
    options += f", scale={unit:.4g}" * (unit < 1)
    base = centre - complex(words.flush_left * words.width / 2, BASELINE * words.size)
    return f"\\node[{options}] at {_point(base)} {{{words.tex}}};"


def _shape(disc: Disc, unit: float) -> str:
    options = [f"fill=treespecies{disc.fill[1:]}"] if disc.fill and disc.fill != BLACK else []
    outline = f"{_point(disc.centre)} circle ({disc.radius:.2f})"
    if disc.stretch:
        options.append(f"rounded corners={unit * disc.corner:.2f}pt")
        outline = f"{_point(disc.centre - disc.half)} rectangle {_point(disc.centre + disc.half)}"
    command = "filldraw" if disc.fill == BLACK else "draw"
    settings = f"[{', '.join(options)}]" if options else ""
    return f"\\{command}{settings} {outline};"


def _note_foreign_characters(body: str) -> None:
    if foreign := "".join(dict.fromkeys(c for c in body if not c.isascii())):
        warnings.warn(
            f"pdflatex may not set {foreign[:20]!r}: compile the TikZ with lualatex or xelatex and "
            "a font that has them, or draw to .pdf, .svg or .png",
            InputNote,
            stacklevel=4,
        )


def source(picture: Picture, standalone: bool) -> str:
    extent = picture.extent()
    framed = picture.centred_at(extent / 2)
    unit = min(1, _LARGEST_EXTENT / max(extent.real, extent.imag, 1))
    fills = sorted({disc.fill[1:] for disc in framed.discs if disc.fill and disc.fill != BLACK})
    lines = [f"\\definecolor{{treespecies{fill}}}{{HTML}}{{{fill}}}" for fill in fills]
    for disc in framed.discs:
        lines.append(_shape(disc, unit))
        lines += [_text(disc.centre, disc.words, unit, ink_on(disc.fill))] if disc.words else []
    for steps, _, arrow in framed.strokes:
        lines.append(f"\\draw {_path(steps)};")
        if arrow:
            corners = _path([(corner,) for corner in arrowhead(*arrow)])
            lines.append(f"\\fill {corners} -- cycle;")
    lines += [_text(*label, unit) for label in framed.labels]
    options = f"x={unit:.4g}pt, y={unit:.4g}pt, line width={LINE_WIDTH}pt, inner sep=0pt"
    options += ", anchor=base"
    body = "\n  ".join([f"\\begin{{tikzpicture}}[{options}]", *lines]) + "\n\\end{tikzpicture}\n"
    _note_foreign_characters(body)
    if not standalone:
        return body
    preamble = "\\documentclass[tikz,border=6pt]{standalone}"
    return f"{preamble}\n\\begin{{document}}\n{body}\\end{{document}}\n"
