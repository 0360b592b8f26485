"""Unlabelled trees and forests, and the cumulants of Prolhac, J. Phys. A 43 (2010) 105002.

To find the algorithm that answers a question about a family, read planning/routes.py.
"""

from typing import Any as _Any

import lazy_loader as _lazy_loader

from treespecies.structures.formattable import Formattable as _Formattable
from treespecies.structures.pictured import Pictured as _Pictured

__version__ = "0.4.1"

# The names are in __init__.pyi. They load on first use, so no task waits for another's imports.
__getattr__, _, _names = _lazy_loader.attach_stub(__name__, __file__)
# A star import must not need Hypothesis, or wait for the physics or the chemistry.
__all__ = [name for name in _names if name not in ("asep", "chemistry", "strategies")]
del _


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _notebook_picture(subject: object) -> str | None:
    from treespecies.drawing.output import notebook_picture

    return notebook_picture(subject)


def _one_line(structure: _Any, format: str) -> str:
    from treespecies.formats.writing import one_line

    return one_line(structure, format)


_Pictured._painter = _notebook_picture
_Formattable._line_writer = _one_line
