"""Pictures as DOT with every position fixed, and their rendering by Graphviz."""

from __future__ import annotations

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import graphviz

from treespecies.drawing.picture import ARROW_LENGTH, BLACK, LINE_WIDTH, Disc, Picture, ink_on
from treespecies.drawing.words import Words

# The name Times-Roman would bypass the system's substitutes for Times.
_FONT = "Times,Times New Roman,serif"
_DPI = 220
_MOST_PIXELS = 6000
# Graphviz keeps global state.
_GRAPHVIZ = threading.Lock()


def _point(point: complex) -> str:
    return f"{point.real:.2f},{point.imag:.2f}"


def _text(words: Words | None, is_final: bool) -> dict[str, str]:
    if words is None:
        return {}
    # Graphviz expands backslash escapes in HTML labels too.
    markup = words.html.replace("\\", "\\\\")
    # It sets a label of one face too high, so spaces of a second face bring all to one baseline.
    # In DOT for others to read, the user's own text goes without.
    if "<" not in markup and (is_final or words.tex.startswith("$")):
        markup = f"<i> </i>{markup}<i> </i>"
    if words.flush_left:
        cell = f'<td align="left" width="{round(words.width)}">{markup}</td>'
        markup = f'<table border="0" cellpadding="0" cellspacing="0"><tr>{cell}</tr></table>'
    return {"label": f"<{markup}>", "fontsize": f"{words.size:g}"}


def _shape(disc: Disc, is_final: bool) -> dict[str, str]:
    attributes = {"pos": _point(disc.centre), "width": f"{disc.half.real / 36:.4f}"}
    if disc.stretch:
        attributes |= {"shape": "box", "height": f"{disc.radius / 36:.4f}"}
    if style := ["filled"] * bool(disc.fill) + ["rounded"] * bool(disc.stretch):
        attributes["style"] = ",".join(style)
    if disc.fill and disc.fill != BLACK:
        attributes["fillcolor"] = disc.fill
    if disc.words and ink_on(disc.fill) != BLACK:
        attributes["fontcolor"] = ink_on(disc.fill)
    return attributes | _text(disc.words, is_final)


def _spline(steps: list[tuple[complex, ...]]) -> str:
    points = list(steps[0])
    for step in steps[1:]:
        points += step if len(step) == 3 else (points[-1], *step, *step)
    return " ".join(map(_point, points))


def graph_of(picture: Picture, is_final: bool = False) -> Any:
    extent = picture.extent()
    framed = picture.centred_at(extent / 2)
    directed = any(stroke.arrow for stroke in picture.strokes)
    graph = (graphviz.Digraph if directed else graphviz.Graph)("treespecies", engine="neato")
    # Its own view in Jupyter would need a system Graphviz.
    graph._repr_mimebundle_ = partial(_notebook_view, graph)
    # The engine nop2 keeps the given positions of nodes and edges.
    graph.attr(layout="nop2", bb=f"0,0,{_point(extent)}", pad="0.08", margin="0", bgcolor="white")
    graph.attr("node", label="", shape="circle", fixedsize="shape", fontname=_FONT)
    graph.attr("node", penwidth=str(LINE_WIDTH), fillcolor="black", margin="0")
    graph.attr("edge", penwidth=str(LINE_WIDTH), arrowsize=f"{ARROW_LENGTH / 11:.2f}", dir="none")
    for number, disc in enumerate(framed.discs):
        graph.node(f"n{number}", **_shape(disc, is_final))
    for number, (centre, words) in enumerate(framed.labels):
        graph.node(
            f"t{number}",
            pos=_point(centre),
            shape="plain",
            fixedsize="false",
            **_text(words, is_final),
        )

    def loose_line(name: str, at: complex, **attributes: str) -> None:
        # DOT has no free lines, so a bracket, outline or arrowhead is a loop on an unseen node.
        graph.node(name, pos=_point(at), style="invis", width="0.01")
        graph.edge(name, name, **attributes)

    for number, (steps, discs, arrow) in enumerate(framed.strokes):
        if discs:
            graph.edge(*(f"n{disc}" for disc in discs), pos=_spline(steps))
        else:
            loose_line(f"s{number}", steps[0][0], pos=_spline(steps))
        if arrow:
            base, tip = arrow
            shaft = _spline([(base - (tip - base) / 10,), (base,)])
            loose_line(f"a{number}", base, pos=f"e,{_point(tip)} {shaft}", dir="forward")
    return graph


@contextmanager
def _without_font_warnings() -> Iterator[None]:
    """The fontconfig inside pygraphviz's wheel complains about newer systems' configuration."""
    try:
        saved = os.dup(2)
    except OSError:
        yield
        return
    with tempfile.TemporaryFile() as messages:
        try:
            os.dup2(messages.fileno(), 2)
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)
            messages.seek(0)
            if kept := [line for line in messages if not line.startswith(b"Fontconfig warning")]:
                os.write(2, b"".join(kept))


def _painted(graph: Any, file_type: str) -> bytes:
    import pygraphviz

    with _GRAPHVIZ, _without_font_warnings():
        parsed = pygraphviz.AGraph(string=graph.source)
        # Naming the engine in draw() would print a warning about the time that layouts take.
        parsed.has_layout = True
        try:
            return bytes(parsed.draw(format=file_type))
        finally:
            parsed.close()


def _notebook_view(graph: Any, **_selection: Any) -> dict[str, str]:
    return {"image/svg+xml": _painted(graph, "svg").decode()}


def render(picture: Picture, file_type: str) -> bytes:
    """Return a picture as "png" or "pdf"."""
    graph = graph_of(picture, is_final=True)
    if file_type == "png":
        extent = picture.extent()
        graph.attr(dpi=f"{min(_DPI, 72 * _MOST_PIXELS / max(extent.real, extent.imag, 1)):.2f}")
    return _painted(graph, file_type)
