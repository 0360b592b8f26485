"""What a limit is, and those on trees, families and weights.

The page docs/limits.md lists these, and those of the layers above.
"""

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
SIZE_SET = Limit("the number of sizes in a set", 100_000, "use sizes='any' or 'odd'")
COUNT_SIZE = Limit("the size of a family", 20_000, "extrapolate from smaller sizes")
RANK_SIZE = Limit("the size for listing and ranking", 2_000, "count or sample instead")
SAMPLE = Limit("the total size of one sample", 200_000_000, "draw several smaller samples")
INTERNAL_SIZE = Limit(
    "the size for a list of internal structures", 21, "iterate over trees(size, sizes=1)"
)
THETA_SIZE = Limit("the total size for theta and W", 1_000_000, "use a smaller tree")
FORM_SIZE = Limit("the total size for linear forms and theta choices", 1_000, "use weight()")
ELEMENTARY_SIZE = Limit(
    "the size for listing all elementary trees", 12, "use theta_choices() on one tree"
)
LITERAL_TERMS = Limit(
    "the number of terms in a literal sum for W", 5_000_000, "use the default convolution"
)
CONVOLUTION = Limit(
    "the total size times the width of eta's support", 20_000, "use a smaller tree or support"
)
PRODUCT_BITS = Limit("the size in bits of one exact product", 10**9, "use shorter numbers")
CHI_DEPTH = Limit("the depth of a tree for a symbolic chi", 50, "pass your own h and X")
EXPANSION_ORDER = Limit("the order of the expansion of w", 14, "take chi() tree by tree")
CLOSED_FORM_SIZE = Limit("the size for the closed form of Z_r", 2_000, "use its product formula")
SUMMED_SIZE = Limit("the size for a sum over all trees", 32, "use the closed form")
