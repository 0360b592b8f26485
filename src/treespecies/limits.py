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

_USE_DIGITS = "ask for digits instead, with --digits 15 (digits=15 in the library)"
_USE_SERIES = "use the default method, series"
SITES = Limit("the number of sites", 10**12, "use asep.asymptote()")
RATE_DIGITS = Limit("the number of digits in a rate", 1_000, "round the rate")
ORDER = Limit("the order of a cumulant", 40, "ask for fewer")
DIGITS = Limit("the number of digits", 500, "ask for fewer")
EXACT_WORK = Limit("the work of exact cumulants, in bits,", 2 * 10**9, _USE_DIGITS)
DIGITS_WORK = Limit(
    "the work of cumulants to given digits, in bits,",
    4 * 10**9,
    "ask for fewer cumulants or digits",
)
FOREST_ORDER = Limit("the order of a sum over trees or forests", 12, _USE_SERIES)
SYMMETRIC_ORDER = Limit(
    "the order at p = q, where it exceeds the sites,", 24, "use the method markov"
)
SYMBOLIC_DEGREE = Limit("the degree of symbolic cumulants", 600, "give the rates as numbers")
MARKOV_STATES = Limit(
    "the number of rotation classes for the exact Markov route", 1_000, _USE_SERIES
)
TILTED_STATES = Limit(
    "the number of rotation classes at finite gamma (24 sites at any filling)",
    120_000,
    "use the cumulants",
)
TILTED_SITES = Limit("the number of sites at finite gamma", 2_000, "use the cumulants")
GAMMA = Limit("the magnitude of gamma", 200, "use a smaller gamma or current")
BETHE_WORK = Limit("the sites times the order of Bethe series", 300, "ask for a lower order")
CROSSOVER_WORK = Limit(
    "the work of a crossover function, in bits,",
    3 * 10**8,
    "use a larger phi, or the conjectured limit of small phi",
)
PLOTTED_SITES = Limit("the number of sites in a picture of the ring", 200, "draw a smaller ring")

_DRAW_LESS = "draw a slice, a part (--part 0/100) or a sample"
GALLERY = Limit("the number of items in a drawing", 2_000, _DRAW_LESS)
DRAWN_NODES = Limit("the number of nodes in one drawn item", 2_000, "draw a smaller tree")
DRAWN_THETA = Limit("the total size of a drawn theta", 200, "draw the composite tree")
DRAWN_TOTAL = Limit("the number of nodes in a drawing", 50_000, _DRAW_LESS)

LINE_LENGTH = Limit("the number of characters in a line or document", 10**8, "split the file")
GRAPH6_NODES = Limit("the number of nodes in graph6", 2_000, "use sparse6")
GRAPHML_GRAPHS = Limit("the number of graphs written to one GraphML file", 20_000, "use json")
