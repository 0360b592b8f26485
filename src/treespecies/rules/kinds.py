"""The four kinds of family."""

from enum import StrEnum


class Kind(StrEnum):
    """Each value is the name of the function that makes the family, and is stored in pickles."""

    TREES = "trees"
    ROOTED = "rooted_trees"
    FORESTS = "forests"
    FORESTS_OF_SIZE = "forests_of_size"

    @property
    def is_rooted(self) -> bool:
        return self is Kind.ROOTED

    @property
    def is_forest(self) -> bool:
        return self in (Kind.FORESTS, Kind.FORESTS_OF_SIZE)

    @property
    def shift(self) -> int:
        """How much less than its total size a tree adds to the size of the family.

        It is 1 for `forests(r)`, where r is the total size less the number of trees, and else 0.
        """
        return int(self is Kind.FORESTS)

    @property
    def noun(self) -> str:
        return (
            "forests" if self.is_forest else "rooted trees" if self.is_rooted else "unrooted trees"
        )
