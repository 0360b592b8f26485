"""Draw one structure or a gallery of them, to a file or to text."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, Unpack

import networkx as nx

from treespecies.drawing import arrows, composites, dot, limits, svg, tikz
from treespecies.drawing.captions import caption
from treespecies.drawing.picture import Label, Picture, Words, gallery
from treespecies.errors import InputError, LimitError
from treespecies.families.access import size_of
from treespecies.files import PathLike, replacing
from treespecies.limits import RANK_SIZE
from treespecies.numerals import whole_number
from treespecies.structures.access import skeleton_of
from treespecies.structures.composite import CompositeNode
from treespecies.structures.forest import Forest
from treespecies.structures.frozen import AnyGraph, FrozenGraph
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree
from treespecies.weights.elementary import ElementaryGraph

Drawable: TypeAlias = "AnyGraph | str | Iterable[AnyGraph | str]"

STYLES = ("circled", "dots")
_FILE_TYPES = {"gv": "dot", "tikz": "tex"} | {t: t for t in ("svg", "png", "pdf", "dot", "tex")}
_NOTEBOOK_ITEMS, _NOTEBOOK_NODES = 150, 2000


class Options(TypedDict, total=False):
    style: str | None
    """Either "circled" sizes or "dots" inside a closed line, the default for small rooted trees."""
    title: str | None
    captions: bool | None
    """Whether S and P stand under each item. They do by default in a gallery."""
    columns: int | None


def draw(
    subject: Drawable, path: PathLike, *, standalone: bool = False, **options: Unpack[Options]
) -> None:
    """Draw a structure, or an iterable of them as a gallery, to .svg, .png, .pdf, .dot or .tex.

    The options are `style` ("circled" or "dots"), `title`, `captions` and `columns`. TikZ is a
    bare picture, or with `standalone` a whole document.
    """
    file_type = _FILE_TYPES.get(Path(path).suffix.lower()[1:])
    if file_type is None:
        raise InputError(f"cannot draw to {path}: end the name in .svg, .png, .pdf, .dot or .tex")
    picture = compose(subject, **options)
    with replacing(path) as stream:
        if file_type == "tex":
            stream.write(tikz.source(picture, standalone).encode())
        elif file_type == "svg":
            stream.write(svg.source(picture).encode())
        elif file_type == "dot":
            stream.write(dot.graph_of(picture).source.encode())
        else:
            stream.write(dot.render(picture, file_type))


def to_graphviz(subject: Drawable, **options: Unpack[Options]) -> Any:
    """Return the drawing as a graphviz.Graph or Digraph, with every position fixed."""
    return dot.graph_of(compose(subject, **options))


def to_svg(subject: Drawable, **options: Unpack[Options]) -> str:
    """Return the drawing as SVG text."""
    return svg.source(compose(subject, **options))


def to_tikz(subject: Drawable, *, standalone: bool = False, **options: Unpack[Options]) -> str:
    """Return the drawing as a TikZ picture, or as a whole document."""
    return tikz.source(compose(subject, **options), standalone)


def notebook_picture(subject: Any) -> str | None:
    """Return SVG, or None for what is empty or too large to draw at once."""
    try:
        if isinstance(subject, FrozenGraph):
            nodes = len(subject) if len(repr(subject)) < 20 * _NOTEBOOK_NODES else None
        elif size_of(subject) <= _NOTEBOOK_ITEMS >= subject.cardinality > 0:
            nodes = sum(map(len, subject))
        else:
            nodes = None
        return to_svg(subject) if nodes is not None and nodes <= _NOTEBOOK_NODES else None
    except LimitError:
        return None


def compose(
    subject: Any,
    *,
    style: str | None = None,
    title: str | None = None,
    captions: bool | None = None,
    columns: int | None = None,
) -> Picture:
    if style not in (None, *STYLES):
        raise InputError(f"style must be 'circled' or 'dots', not {style!r}")
    if columns is not None:
        columns = whole_number(columns, "columns", 1)
    single = isinstance(subject, str | nx.Graph)
    items = [_structure(item) for item in ([subject] if single else _listed(subject))]
    style = style or _default_style(items)
    limits.DRAWN_TOTAL.check(sum(_checked_marks(item, style) for item in items))
    captioned = not single if captions is None else captions
    cells = [(_picture(item, style), caption(item) if captioned else None) for item in items]
    picture = gallery(cells, columns)
    if title is not None and str(title).strip():
        low, high = picture.bounds()
        centre = complex((low + high).real / 2, high.imag + 18)
        picture.labels.append(Label(centre, Words.plain(str(title), 12)))
    return picture


def _listed(subject: Any) -> list[Any]:
    if not isinstance(subject, Iterable):
        raise TypeError(f"cannot draw {type(subject).__name__}: pass trees, forests or a family")
    RANK_SIZE.check(size_of(subject))
    limits.GALLERY.check(getattr(subject, "cardinality", 0))
    items = list(islice(subject, limits.GALLERY.most + 1))
    limits.GALLERY.check(len(items))
    if not items:
        raise InputError("there is nothing to draw: the family or file is empty")
    return items


def _structure(item: Any) -> Any:
    if not isinstance(item, str | nx.Graph):
        raise TypeError(f"cannot draw {type(item).__name__}: pass trees, forests or a family")
    return item if isinstance(item, FrozenGraph) else Tree(item)


def _default_style(items: list[Any]) -> str:
    def has_dots(item: Any) -> bool:
        if isinstance(item, RootedTree):
            return len(item) <= 30 and max(skeleton_of(item).sizes) <= 15
        return isinstance(item, CompositeNode)

    return "dots" if all(map(has_dots, items)) else "circled"


def _checked_marks(item: Any, style: str) -> int:
    marks: int = (
        len(item) if isinstance(item, CompositeGraph) and style != "dots" else item.total_size
    )
    (limits.DRAWN_THETA if isinstance(item, ElementaryGraph) else limits.DRAWN_NODES).check(marks)
    return marks


def _picture(item: Any, style: str) -> Picture:
    if isinstance(item, ElementaryGraph):
        return arrows.theta_picture(item, style)
    if isinstance(item, CompositeNode):
        return composites.node_picture(item, style)
    if isinstance(item, Forest):
        return composites.forest_picture(item, style)
    return composites.tree_picture(item, style)
