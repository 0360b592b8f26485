"""What a limit is, how `effort` scales one, and the limits on trees, families and weights.

The page docs/limits.md lists these, and those of the layers above.
"""

import math
from contextlib import AbstractContextManager
from contextvars import ContextVar
from numbers import Real
from typing import NamedTuple, NoReturn

from treespecies.errors import InputError, LimitError
from treespecies.numerals import brief

# The factors of the blocks that this thread is in, from the outermost.
_EFFORTS: ContextVar[tuple[float, ...]] = ContextVar("efforts", default=(1,))
_OFFER_OF_EFFORT = "; or multiply the limit, inside `with ts.effort(FACTOR):` (--effort FACTOR)"


def effort(factor: float) -> AbstractContextManager[None]:
    """Multiply the limits on work and memory, for what is computed inside a `with` block.

    By default a request is refused if it needs more than about two minutes, or a gigabyte of
    tables. The limits on sizes stay as they are. The setting belongs to the thread that makes it,
    and goes with the parts of `Family.map_reduce`. An inner block replaces the factor of an outer.

    Parameters
    ----------
    factor : positive number
        1 gives the usual limits. A factor below 1 makes refusals come sooner.

    Returns
    -------
    context manager

    Raises
    ------
    InputError
        If the factor is not positive.

    Examples
    --------
    >>> with ts.effort(20):
    ...     ts.Species().trees(30).minimum("wiener")
    841
    """
    if isinstance(factor, bool) or not isinstance(factor, Real):
        raise TypeError(f"the effort must be a number, not {type(factor).__name__}")
    if not factor > 0:
        raise InputError("the effort must be a positive number, such as 20 or 0.5")
    return _Effort(float(factor) if factor < 1e200 else math.inf)


class _Effort(AbstractContextManager[None]):
    """It holds no state of its own, so it can be used again, and in several threads."""

    def __init__(self, factor: float) -> None:
        self._factor = factor

    def __enter__(self) -> None:
        _EFFORTS.set((*_EFFORTS.get(), self._factor))

    def __exit__(self, *_error: object) -> None:
        _EFFORTS.set(_EFFORTS.get()[:-1])


def current_effort() -> float:
    return _EFFORTS.get()[-1]


class Limit(NamedTuple):
    subject: str
    most: int
    way_out: str
    scales: bool = False
    """Whether it only guesses at a user's patience or memory, so that `effort` multiplies it."""

    @property
    def allowed(self) -> float:
        """The most, under the present effort."""
        return self.most * current_effort() if self.scales else self.most

    def check(self, value: int) -> None:
        if value > self.allowed:
            self.refuse(f"has {brief(value)}")

    def refuse(self, finding: str) -> NoReturn:
        raise LimitError(
            f"{self.subject} is limited to {brief(int(self.allowed))}, "
            f"and this request {finding}; {self.way_out}{_OFFER_OF_EFFORT if self.scales else ''}"
        )

    def gave(self, refusal: Exception) -> bool:
        """Whether this is the limit that a request was refused for."""
        return str(refusal).startswith(self.subject)


def cause_of(refusal: Exception) -> str:
    """The message of a refusal without its way out."""
    return str(refusal).partition(";")[0]


def offers_effort(refusal: Exception) -> bool:
    """Whether more effort would raise the limit that a request was refused for."""
    return str(refusal).endswith(_OFFER_OF_EFFORT)


def reworded(refusal: Exception, way_out: str, opening: str = "") -> LimitError:
    """The same refusal, for a caller that knows a better way out. An offer of effort stays."""
    offer = _OFFER_OF_EFFORT if offers_effort(refusal) else ""
    return LimitError(f"{opening}{cause_of(refusal)}; {way_out}{offer}")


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
RANK_SIZE = Limit(
    "the size for listing and ranking",
    2_000,
    "count or sample instead (but exact samples of ordered or asymmetric trees need ranks)",
)
COLORS = Limit("the number of colours", 1_000, "merge some colours")
GRAMMAR_LENGTH = Limit(
    "the length of a grammar, without spaces and comments,", 100_000, "use shorter names"
)
GRAMMAR_NESTING = Limit("the nesting of brackets in a grammar", 100, "give an inner node a type")
GRAMMAR_PARTS = Limit(
    "the number of types, nodes and counted repeats in a grammar",
    2_000,
    "use fewer, or an open range such as A^2:",
)
GRAMMAR_SIZE = Limit("the total size of a grammar's trees", 2_000, "use a smaller size")
_FEWER_CASES = "use smaller counts, or fewer types that derive the same trees"
GRAMMAR_STATES = Limit("the number of states of a grammar", 2_000, _FEWER_CASES)
GRAMMAR_WORK = Limit("the work of finding the states of a grammar, in steps,", 10**7, _FEWER_CASES)
SERIES_WORK = Limit(
    "the work of a counting series",
    10**10,
    "use a smaller size, or a rule that tells fewer numbers of children apart",
    scales=True,
)
MASS_SIZE = Limit("the size for a mass", 2_000, "extrapolate from smaller sizes")
STATE_SIZE = Limit("the total size for statistics and indices", 2_000, "use a smaller size")
FORMULA_SIZE = Limit(
    "the number of atoms other than hydrogen in a formula", STATE_SIZE.most, "use a smaller formula"
)
# planning/advice.py gives these two, and STATE_WORK, a way out that fits the request.
STATES = Limit("the number of states in the tables", 500_000, "use a smaller size", scales=True)
STATE_BYTES = Limit(
    "the memory for tables of states, in bytes,", 10**9, "use a smaller size", scales=True
)
_WITHOUT_LISTING = (
    "use a smaller size, a sample or map_reduce. A whole family needs no listing for statistics "
    "and one index, unless that has no recurrence"
)
LISTED_MEMBERS = Limit(
    "the number of members that must be looked at one by one",
    50_000_000,
    _WITHOUT_LISTING,
    scales=True,
)
# One meter adds up all the work of a request: see meter.py. These four differ only in their words.
WORK = Limit("the work of one request, in steps,", 10**9, "use a smaller size", scales=True)
STATE_WORK = WORK._replace(subject="the work on states, in steps,")
LISTING_WORK = WORK._replace(
    subject="the work of looking at members one by one, in steps,", way_out=_WITHOUT_LISTING
)
SAMPLE_WORK = WORK._replace(
    subject="the work of drawing a sample, in steps,",
    way_out="draw fewer trees at a time, or smaller ones",
)
BATCH_CELLS = Limit(
    "the rows times the nodes of one batch", 2 * 10**8, "ask for fewer rows", scales=True
)
VERIFIED_MEMBERS = Limit(
    "the number of members to verify", 10**8, "use a smaller size", scales=True
)
SAMPLE = Limit(
    "the total size of one sample", 200_000_000, "draw several smaller samples", scales=True
)
INTERNAL_SIZE = Limit(
    "the size for a list of internal structures", 21, "iterate over trees(size, sizes=1)"
)
THETA_SIZE = Limit("the total size for theta and W", 1_000_000, "use a smaller tree")
FORM_SIZE = Limit("the total size for linear forms and theta choices", 1_000, "use weight()")
ELEMENTARY_SIZE = Limit(
    "the size for listing all elementary trees", 12, "use theta_choices() on one tree"
)
LITERAL_TERMS = Limit(
    "the number of terms in a literal sum for W",
    5_000_000,
    "use the default convolution",
    scales=True,
)
CONVOLUTION = Limit(
    "the total size times the width of eta's support", 20_000, "use a smaller tree or support"
)
PRODUCT_BITS = Limit("the size in bits of one exact product", 10**9, "use shorter numbers")
CHI_DEPTH = Limit("the depth of a tree for a symbolic chi", 50, "pass your own h and X")
EXPANSION_ORDER = Limit("the order of the expansion of w", 14, "take chi() tree by tree")
CLOSED_FORM_SIZE = Limit("the size for the closed form of Z_r", 2_000, "use its product formula")
SUMMED_SIZE = Limit("the size for a sum over all trees", 32, "use the closed form")
