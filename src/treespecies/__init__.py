"""Unlabelled trees and forests with composite nodes, after Prolhac, J. Phys. A 43 (2010) 105002."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from treespecies.errors import (
    InputError,
    InputNote,
    LimitError,
    MissingExtraError,
    ParseError,
    PrecisionError,
)
from treespecies.families.family import (
    Family,
    composite_nodes,
    forests,
    forests_of_size,
    rooted_trees,
    trees,
)
from treespecies.structures.composite import CompositeNode
from treespecies.structures.forest import Forest
from treespecies.structures.frozen import Pictured as _Pictured
from treespecies.structures.tree import RootedTree, Tree

__version__ = "0.1.0"
