"""What a limit is, and those on trees, families and weights.

The page docs/limits.md lists these, and those of the layers above.
"""

from typing import NamedTuple, NoReturn

from treespecies.errors import LimitError
from treespecies.numerals import brief


class Limit(NamedTuple):
    subject: str
    most: int
    way_out: str

    def check(self, value: int) -> None:
        if value > self.most:
            self.refuse(f"has {brief(value)}")

    def refuse(self, finding: str) -> NoReturn:
        raise LimitError(
            f"{self.subject} is limited to {brief(self.most)}, "
            f"and this request {finding}; {self.way_out}"
        )


def cause_of(refusal: Exception) -> str:
    """The message of a refusal without its way out, for a caller that knows a better one."""
    return str(refusal).partition(";")[0]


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
SIZE_SET = Limit("the number of values in a set", 100_000, "use a range, as in '5:' or 'odd'")
FAMILY_SIZE = Limit("the size of a family", NODES.most, "extrapolate from smaller sizes")
COUNT_SIZE = Limit("the size for counting", 20_000, "extrapolate from smaller sizes")
RANK_SIZE = Limit("the size for listing and ranking", 2_000, "count or sample instead")
COLORS = Limit("the number of colours", 1_000, "merge some colours")
SERIES_WORK = Limit(
    "the work of a counting series",
    10**10,
    "use a smaller size, or a rule that tells fewer numbers of children apart",
)
MASS_SIZE = Limit("the size for a mass", 2_000, "extrapolate from smaller sizes")
STATE_SIZE = Limit("the total size for statistics and indices", 2_000, "use a smaller size")
_FEWER_STATES = "use a smaller size, fewer statistics at once, or a statistic with fewer states"
STATES = Limit("the number of states of a statistic", 500_000, _FEWER_STATES)
STATE_WORK = Limit("the work on states, in products,", 3 * 10**8, _FEWER_STATES)
STATE_BYTES = Limit(
    "the memory for tables of states, in bytes,",
    10**9,
    "use a smaller size or fewer states; a species is counted and sampled without these tables",
)
LISTED_MEMBERS = Limit(
    "the number of members that must be looked at one by one",
    2_000_000,
    "only statistics and one index on a whole family need no listing; or use map_reduce",
)
BATCH_CELLS = Limit("the rows times the nodes of one batch", 2 * 10**8, "ask for fewer rows")
VERIFIED_MEMBERS = Limit("the number of members to verify", 10**8, "use a smaller size")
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
