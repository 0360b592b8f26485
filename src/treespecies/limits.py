"""Every limit on size, in one place. The page docs/limits.md lists the same values."""

from typing import NamedTuple

from treespecies.errors import LimitError
from treespecies.numerals import brief


class Limit(NamedTuple):
    subject: str
    most: int
    way_out: str

    def check(self, value: int) -> None:
        if value > self.most:
            raise LimitError(
                f"{self.subject} is limited to {brief(self.most)}, "
                f"and this request has {brief(value)}; {self.way_out}"
            )


NODES = Limit("the number of nodes in a tree", 5_000_000, "split the tree")
NODE_SIZE = Limit("the size of a node", 10**15, "scale the sizes down")
FACTOR_SIZE = Limit(
    "the total size for a symmetry factor", 5_000_000, "automorphism_count (P) has no such limit"
)
ROOTINGS = Limit(
    "the number of nodes in all the rootings of a tree",
    25_000_000,
    "take orbits() and rooted_at(node)",
)
COUNT_SIZE = Limit("the size of a family", 20_000, "extrapolate from smaller sizes")
RANK_SIZE = Limit("the size for listing and ranking", 2_000, "count or sample instead")
SAMPLE = Limit("the total size of one sample", 200_000_000, "draw several smaller samples")
INTERNAL_SIZE = Limit(
    "the size for a list of internal structures", 21, "iterate over trees(size, sizes=1)"
)
