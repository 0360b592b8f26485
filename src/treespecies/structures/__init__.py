"""Trees of five kinds, and forests; their canonical form and symmetry factors.

Each kind of tree converts to others. So that their modules need not import each other in a circle,
a class names one that is built on it through this package, as in `structures.Tree`. The names are
in __init__.pyi, and load on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
