"""The named invariants whose values are numbers. Each is an `Index`: call it on any networkx tree.

A family takes each by its name too. The table in docs/invariants.md has all their definitions.

Examples
--------
>>> ts.indices.hosoya(nx.path_graph(5)), ts.indices.wiener(nx.path_graph(5))
(8, 20)
"""

from treespecies.rules.index import NAMED_INDICES as _NAMED
from treespecies.rules.index import Index as _Index

__all__ = sorted(_NAMED)


def __getattr__(name: str) -> _Index:
    if name not in _NAMED:
        raise AttributeError(f"there is no index {name!r}, only {', '.join(__all__)}")
    return _NAMED[name]


def __dir__() -> list[str]:
    return __all__
