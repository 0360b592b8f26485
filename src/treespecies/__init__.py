"""Unlabelled trees and forests with composite nodes, after Prolhac, J. Phys. A 43 (2010) 105002."""

import importlib as _importlib
import typing as _typing

from treespecies.errors import (
    InputError,
    InputNote,
    LimitError,
    MissingExtraError,
    ParseError,
    PrecisionError,
)
from treespecies.structures.pictured import Pictured as _Pictured

if _typing.TYPE_CHECKING:
    from treespecies.drawing.output import draw, to_graphviz, to_svg, to_tikz
    from treespecies.families.family import (
        Family,
        composite_nodes,
        forests,
        forests_of_size,
        rooted_trees,
        trees,
    )
    from treespecies.formats.reading import read
    from treespecies.formats.writing import write
    from treespecies.structures.composite import CompositeNode
    from treespecies.structures.forest import Forest
    from treespecies.structures.tree import RootedTree, Tree
    from treespecies.verification.runner import verify
    from treespecies.weights.elementary import ElementaryForest, ElementaryTree
    from treespecies.weights.expansion import chi, w_coefficient, w_expansion
    from treespecies.weights.generating import generating_function
    from treespecies.weights.theta import (
        elementary_forests,
        elementary_trees,
        theta,
        theta_choices,
    )
    from treespecies.weights.weight import nested_sum, weight

__version__ = "0.1.0"

__all__ = [
    "CompositeNode",
    "ElementaryForest",
    "ElementaryTree",
    "Family",
    "Forest",
    "InputError",
    "InputNote",
    "LimitError",
    "MissingExtraError",
    "ParseError",
    "PrecisionError",
    "RootedTree",
    "Tree",
    "chi",
    "composite_nodes",
    "draw",
    "elementary_forests",
    "elementary_trees",
    "forests",
    "forests_of_size",
    "generating_function",
    "nested_sum",
    "read",
    "rooted_trees",
    "theta",
    "theta_choices",
    "to_graphviz",
    "to_svg",
    "to_tikz",
    "trees",
    "verify",
    "w_coefficient",
    "w_expansion",
    "weight",
    "write",
]

# These load on first use, so that no task waits for the imports of another.
_LAZY = {
    "drawing.output": ("draw", "to_graphviz", "to_svg", "to_tikz"),
    "families.family": (
        "Family",
        "composite_nodes",
        "forests",
        "forests_of_size",
        "rooted_trees",
        "trees",
    ),
    "formats.reading": ("read",),
    "formats.writing": ("write",),
    "structures.composite": ("CompositeNode",),
    "structures.forest": ("Forest",),
    "structures.tree": ("RootedTree", "Tree"),
    "verification.runner": ("verify",),
    "weights.elementary": ("ElementaryForest", "ElementaryTree"),
    "weights.expansion": ("chi", "w_coefficient", "w_expansion"),
    "weights.generating": ("generating_function",),
    "weights.theta": ("elementary_forests", "elementary_trees", "theta", "theta_choices"),
    "weights.weight": ("nested_sum", "weight"),
}

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("asep", "strategies"):
            return _importlib.import_module(f"{__name__}.{name}")
        for module, names in _LAZY.items():
            if name in names:
                value = getattr(_importlib.import_module(f"{__name__}.{module}"), name)
                return globals().setdefault(name, value)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _notebook_picture(subject: object) -> str | None:
    from treespecies.drawing.output import notebook_picture

    return notebook_picture(subject)


_Pictured._painter = _notebook_picture
