"""From what a user asks for to one picture: a single item, a gallery or a sum."""

from __future__ import annotations

import math
import numbers
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import networkx as nx

from treespecies.drawing import limits
from treespecies.drawing.diagrams import thetas, trees
from treespecies.drawing.diagrams.arrangement import bracketed, gallery
from treespecies.drawing.diagrams.captions import factor_lines, is_ordinary, named_lines, text_lines
from treespecies.drawing.diagrams.molecules import shown
from treespecies.drawing.diagrams.nodes import Look, legend
from treespecies.drawing.diagrams.palette import palette_for
from treespecies.drawing.diagrams.signs import legend_of_signs, signed_nodes
from treespecies.drawing.formulas import sums
from treespecies.drawing.formulas.coefficients import is_coefficient, read_coefficient
from treespecies.drawing.formulas.equation import Formula
from treespecies.drawing.formulas.numeric import Coefficient
from treespecies.drawing.items import Item, listed, read_item
from treespecies.drawing.picture import Label, Picture
from treespecies.drawing.words import Words
from treespecies.errors import InputError, InputNote
from treespecies.numerals import whole_number
from treespecies.structures.access import is_colored, skeleton_of
from treespecies.structures.bases.forest import ForestGraph
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.composite import CompositeNode
from treespecies.structures.mixed import MixedTree
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import CompositeGraph
from treespecies.weights.linear_forms import ElementaryGraph

Captions: TypeAlias = bool | str | Sequence[str] | Callable[[Any], object]

STYLES = ("circled", "dots")
# In a larger tree, a letter in every node would be too small to read.
_MOST_LETTERED_NODES = 100


def compose(
    subject: Any,
    *,
    style: str | None = None,
    title: str | None = None,
    captions: Captions | None = None,
    columns: int | None = None,
    width: float | None = None,
    names: bool | Mapping[Any, object] = False,
    root: Hashable = None,
    color: str | None = None,
) -> Picture:
    _check_options(style, width, names)
    if columns is not None:
        columns = whole_number(columns, "columns", 1)
    equation = subject.__equation__() if isinstance(subject, Formula) else None
    subject = equation.terms if equation else subject
    single = isinstance(subject, str | nx.Graph)
    items = [
        read_item(one, names, root, color) for one in ([subject] if single else listed(subject))
    ]
    if isinstance(names, Mapping) and names and not any(n in i.graph for i in items for n in names):
        raise InputError(f"no key of names, such as {next(iter(names))!r:.40}, is a node")
    coefficients = _coefficients(subject)
    if coefficients is not None:
        items = [item for item, coefficient in zip(items, coefficients) if coefficient.sign]
    if all(is_ordinary(item.structure) for item in items):
        style = style or "circled"
    look = _look(items, style)
    limits.DRAWN_TOTAL.check(sum(_checked_marks(item.structure, look.style) for item in items))
    if captions is None:
        # Every ordered tree would say the same, P = 1.
        has_factors = not all(isinstance(item.structure, OrderedTree) for item in items)
        captions = not single and coefficients is None and has_factors
    lines = [_caption(item, captions) for item in items]
    if coefficients is None:
        diagrams = [_diagram(item, look, bracketed) for item in items]
        picture = gallery(list(zip(diagrams, lines)), columns, width)
    else:
        diagrams = [_diagram(item, look, sums.listed_in_brackets) for item in items]
        terms = list(map(sums.Term, (c for c in coefficients if c.sign), diagrams, lines))
        picture = sums.sum_picture(terms, equation, columns, width)
    _add_legend_and_title(picture, look, title)
    return picture


def _check_options(style: object, width: Any, names: object) -> None:
    if style not in (None, *STYLES):
        raise InputError(f"style must be 'circled' or 'dots', not {style!r}")
    if width is not None and not isinstance(width, numbers.Real):
        raise TypeError(f"width is a number of points, not {width!r:.40}")
    if width is not None and not 0 < float(width) < math.inf:
        raise InputError(f"width must be a positive number of points, not {width}")
    if not isinstance(names, bool | Mapping | None):
        raise TypeError(
            f"names must be True, or a mapping from nodes to text, not {names!r:.40}; "
            "nx.get_node_attributes makes one from an attribute"
        )


def _coefficients(subject: object) -> list[Coefficient] | None:
    """Those of a sum. A mapping to anything else is a gallery of its keys."""
    if not isinstance(subject, Mapping):
        return None
    others = [value for value in subject.values() if not is_coefficient(value)]
    if 0 < len(others) < len(subject):
        warnings.warn(
            f"{others[0]!r:.40} is no coefficient, so this is a gallery of the keys, not a sum",
            InputNote,
            stacklevel=4,
        )
    return None if others else list(map(read_coefficient, subject.values()))


def _look(items: Sequence[Item], style: str | None) -> Look:
    def has_dots(item: Item) -> bool:
        tree = item.structure
        if isinstance(tree, RootedGraph | RootedForest) and not item.names and not is_colored(tree):
            return len(tree) <= 30 and max(skeleton_of(tree).sizes, default=0) <= 15
        return isinstance(tree, CompositeNode)

    style = style or ("dots" if all(map(has_dots, items)) else "circled")
    composite = [item for item in items if isinstance(item.structure, CompositeGraph)]
    colors = {color for item in composite for color in shown(item.structure).colors or ()}
    has_room = style == "circled" and all(
        not item.names and item.structure.total_size == len(item.structure) <= _MOST_LETTERED_NODES
        for item in composite
    )
    mixed = [item.structure for item in composite if isinstance(item.structure, MixedTree)]
    is_spelled_out = bool(mixed) and all(len(tree) <= _MOST_LETTERED_NODES for tree in mixed)
    groupings = frozenset(grouping for tree in mixed for grouping in signed_nodes(tree).values())
    return Look(style, palette_for(colors, has_room, is_spelled_out), groupings)


def _checked_marks(structure: Any, style: str) -> int:
    is_circled = isinstance(structure, CompositeGraph) and style != "dots"
    marks: int = len(structure) if is_circled else structure.total_size
    is_theta = isinstance(structure, ElementaryGraph)
    (limits.DRAWN_THETA if is_theta else limits.DRAWN_NODES).check(marks)
    return marks


def _caption(item: Item, captions: Captions) -> list[Words]:
    if callable(captions):
        return text_lines(captions(item.graph))
    if isinstance(captions, Sequence):
        return named_lines(item.structure, [captions] if isinstance(captions, str) else captions)
    if isinstance(captions, Mapping):
        raise TypeError("captions takes a function of the item; for a mapping, pass its get")
    return factor_lines(item.structure) if captions else []


def _diagram(item: Item, look: Look, enclose: Callable[[Sequence[Picture]], Picture]) -> Picture:
    structure = item.structure
    if isinstance(structure, ElementaryGraph):
        return thetas.theta_picture(structure, look.style)
    if isinstance(structure, CompositeNode):
        return trees.node_picture(structure, look)
    if isinstance(structure, ForestGraph):
        return enclose(trees.tree_pictures(structure, look, item.names))
    return trees.tree_picture(structure, look, item.names)


def _add_legend_and_title(picture: Picture, look: Look, title: str | None) -> None:
    low, high = picture.bounds()
    middle = (low + high).real / 2
    keys = [legend(look.palette, max((high - low).real, 200))] if look.palette.needs_legend else []
    keys += [legend_of_signs(look.groupings)] if look.groupings else []
    for key in keys:
        picture.place(key, complex(middle, picture.bounds()[0].imag - 12 - key.extent().imag / 2))
    if title is not None and str(title).strip():
        picture.labels.append(Label(complex(middle, high.imag + 18), Words.plain(str(title), 12)))
