"""The kinds of family."""

from __future__ import annotations

from enum import StrEnum

from treespecies.errors import InputError


class Kind(StrEnum):
    """Each value is the name of the function that makes the family, and is stored in pickles."""

    is_rooted: bool
    is_forest: bool
    shift: int
    """How much less than its total size a tree adds to the size of the family.

    It is 1 for `forests(r)`, where r is the total size less the number of trees, and else 0.
    """

    def __new__(
        cls, value: str, is_rooted: bool = False, is_forest: bool = False, shift: int = 0
    ) -> Kind:
        kind = str.__new__(cls, value)
        kind._value_ = value
        kind.is_rooted, kind.is_forest, kind.shift = is_rooted, is_forest, shift
        return kind

    TREES = "trees", False, False, 0
    ROOTED = "rooted_trees", True, False, 0
    FORESTS = "forests", False, True, 1
    FORESTS_OF_SIZE = "forests_of_size", False, True, 0
    ROOTED_FORESTS = "rooted_forests", True, True, 0

    @property
    def of_trees(self) -> Kind:
        """The kind of its trees, which a kind of tree is itself."""
        return Kind.ROOTED if self.is_rooted else Kind.TREES

    @property
    def noun(self) -> str:
        if self.is_forest:
            return "rooted forests" if self.is_rooted else "forests"
        return "rooted trees" if self.is_rooted else "unrooted trees"

    def lack_of_a_root(self, measure: str) -> InputError:
        return InputError(
            f"{measure} needs a root, so {self.noun} do not have it: "
            "use rooted trees (--kind rooted)"
        )


_SPELLINGS = {kind.value: kind for kind in Kind} | {"rooted": Kind.ROOTED}


def read_kind(name: str, others: str = "") -> Kind:
    """Read a kind as the command spells it, or as the name of the method that makes it.

    `others` names, for the error, what else the caller takes.
    """
    if not isinstance(name, str):
        raise TypeError(f"kind must be a text such as 'rooted', not {type(name).__name__}")
    if (word := name.replace("-", "_")) not in _SPELLINGS:
        raise InputError(f"kind must be 'trees' or 'rooted'{others}; not {name!r:.40}")
    return _SPELLINGS[word]
