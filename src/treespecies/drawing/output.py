"""Draw a structure, a gallery or a sum of them, to a file or to text."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

from treespecies.drawing.composition import Captions, compose
from treespecies.drawing.formulas.equation import Formula
from treespecies.drawing.painters import dot, svg, tikz
from treespecies.errors import InputError, LimitError
from treespecies.families.access import size_of
from treespecies.files import PathLike, replacing
from treespecies.structures.graphs.frozen import AnyGraph, FrozenGraph

if TYPE_CHECKING:
    import graphviz

# A mapping to coefficients counts among the iterables of its keys.
Drawable: TypeAlias = "AnyGraph | str | Iterable[AnyGraph | str] | Formula"

_FILE_TYPES = {"gv": "dot", "tikz": "tex"} | {t: t for t in ("svg", "png", "pdf", "dot", "tex")}
_NOTEBOOK_ITEMS, _NOTEBOOK_NODES = 150, 2000


class Options(TypedDict, total=False):
    """The options that `draw` describes."""

    style: str | None
    title: str | None
    captions: Captions | None
    columns: int | None
    width: float | None
    names: bool | Mapping[Any, object]
    root: Hashable
    color: str | None


def draw(
    subject: Drawable, path: PathLike, *, standalone: bool = False, **options: Unpack[Options]
) -> None:
    """Draw a structure, a gallery or a sum of diagrams to a file.

    Parameters
    ----------
    subject : graph, str, iterable, mapping or ForestFormula
        One of our structures, a networkx tree or forest, or a tree in Newick. An iterable of those
        is a gallery. A mapping from them to numbers or sympy expressions is a sum; pass
        ``list(mapping)`` for a gallery of its keys. An `OrderedTree`, a `PlaneTree` and the
        ``networkx.PlanarEmbedding`` of a tree show their order.
    path : str or path
        The file. Its extension is the format: .svg, .png, .pdf, .dot or .tex.
    standalone : bool, default False
        Write TikZ as a whole document, not a bare picture.
    **options
        Those below.

    Other Parameters
    ----------------
    style : {"circled", "dots"}, optional
        A composite node is its size in a circle, or its elementary nodes inside a closed line.
        Dots are the default for composite nodes, and for small rooted trees with no names or
        colours, except in a sum of ordinary ones.
    title : str, optional
        Text above the picture, shown as typed.
    captions : bool, str, list of str or callable, optional
        The names of statistics, S or P give a line each.
        True puts S and P under each item, or P alone under an ordinary tree; it is the default in
        a gallery, unless all are ordered trees. A function takes an item and returns its caption,
        or None.
    columns : int, optional
        The number of items in a row of a gallery, or of terms in a line of a sum.
    width : float, optional
        The width in points at which the rows or lines break. No diagram shrinks to fit it.
    names : bool or mapping, default False
        True writes its name in each node. A mapping gives the text for the nodes that it holds.
    root : node, optional
        The node of the graph that the tree hangs from.
    color : str, optional
        The node attribute that holds the colours of a networkx graph.

    Raises
    ------
    InputError
        If a graph has a cycle, there is nothing to draw, or the extension or an option is wrong.
    LimitError
        If there are too many items or nodes.
    TypeError
        If the subject is none of the above.

    Warns
    -----
    InputNote
        If TikZ holds a character that pdflatex cannot set, or if only some values of a mapping are
        coefficients.

    See Also
    --------
    to_svg, to_tikz, to_graphviz

    Examples
    --------
    >>> ts.draw(ts.trees(6), "gallery.svg", captions=nx.diameter)
    >>> ts.draw({g: 1 / g.symmetry_factor for g in ts.trees(4)}, "sum.svg")
    >>> ts.draw(nx.Graph([("ape", "cat"), ("cat", "dog")]), "mine.svg", names=True)
    >>> from pathlib import Path
    >>> ">dog</text>" in Path("mine.svg").read_text()
    True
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


def to_graphviz(subject: Drawable, **options: Unpack[Options]) -> graphviz.Graph | graphviz.Digraph:
    """Return a drawing as a graph of the graphviz package, with every position fixed.

    Parameters
    ----------
    subject : graph, str, iterable, mapping or ForestFormula
        What to draw, as for `draw`.
    **options
        The options of `draw`.

    Returns
    -------
    graphviz.Graph or graphviz.Digraph
        A Digraph if the drawing has arrows. Its ``render`` and ``pipe`` need a system Graphviz.

    Raises
    ------
    InputError
        As for `draw`.

    Examples
    --------
    >>> ts.to_graphviz("(1,1)3").source.count(" -- ")
    2
    """
    return dot.graph_of(compose(subject, **options))


def to_svg(subject: Drawable, **options: Unpack[Options]) -> str:
    """Return a drawing as SVG text.

    Parameters
    ----------
    subject : graph, str, iterable, mapping or ForestFormula
        What to draw, as for `draw`.
    **options
        The options of `draw`.

    Returns
    -------
    str
        A whole SVG document.

    Raises
    ------
    InputError
        As for `draw`.

    Examples
    --------
    >>> ts.to_svg("(1,1)3").count("<circle")
    3
    """
    return svg.source(compose(subject, **options))


def to_tikz(subject: Drawable, *, standalone: bool = False, **options: Unpack[Options]) -> str:
    """Return a drawing as TikZ.

    Parameters
    ----------
    subject : graph, str, iterable, mapping or ForestFormula
        What to draw, as for `draw`.
    standalone : bool, default False
        Return a whole document. A bare picture needs only the package tikz.
    **options
        The options of `draw`.

    Returns
    -------
    str
        The TeX source.

    Raises
    ------
    InputError
        As for `draw`.

    Warns
    -----
    InputNote
        If some text has a character that pdflatex cannot set.

    Examples
    --------
    >>> print(ts.to_tikz("(1,1)3", standalone=True).splitlines()[0])
    \\documentclass[tikz,border=6pt]{standalone}
    """
    return tikz.source(compose(subject, **options), standalone)


def notebook_picture(subject: Any) -> str | None:
    """Return SVG, or None for what is empty or too large to draw at once."""
    try:
        if isinstance(subject, FrozenGraph):
            nodes = len(subject) if len(repr(subject)) < 20 * _NOTEBOOK_NODES else None
        elif isinstance(subject, Formula):
            terms = subject.__equation__().terms
            nodes = sum(map(len, terms)) if 0 < len(terms) <= _NOTEBOOK_ITEMS else None
        elif size_of(subject) <= _NOTEBOOK_ITEMS >= subject.cardinality > 0:
            nodes = sum(map(len, subject))
        else:
            nodes = None
        return to_svg(subject) if nodes is not None and nodes <= _NOTEBOOK_NODES else None
    except LimitError:
        return None
