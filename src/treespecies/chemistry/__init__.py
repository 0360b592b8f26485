"""The acyclic isomers of a formula, as a family of coloured trees. There are no rings.

The nodes are the atoms other than hydrogen. docs/chemistry.md says what their colours mean.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
