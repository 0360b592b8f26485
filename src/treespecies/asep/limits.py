"""The limits on rings and their cumulants. The page docs/limits.md lists the same values."""

from treespecies.limits import Limit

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
    "use the default method, roots",
)
TILTED_SITES = Limit("the number of sites at finite gamma", 2_000, "use a smaller ring")
GAMMA = Limit("the magnitude of gamma", 200, "use a smaller gamma or current")
_USE_HOLES = "exchange particles and holes, which keeps E(gamma)"
CROWDED_SITES = Limit("the number of sites for Bethe roots above half filling", 200, _USE_HOLES)
CROWDED_WORK = Limit("the work of Bethe roots above half filling", 4 * 10**9, _USE_HOLES)
MATRIX_SIZE = Limit(
    "the configurations times the particles of a sparse matrix (23 sites at any filling)",
    20_000_000,
    "use a smaller ring",
)
ETA_SITES = Limit("the number of sites for eta", 10_000, "use cumulants()")
XI_ARGUMENT = Limit("the argument of xi", 20_000, "use cumulants()")
DEVIATION_ROWS = Limit("the number of values in a range", 100_000, "ask for fewer")
BETHE_WORK = Limit("the sites times the order of Bethe series", 300, "ask for a lower order")
CROSSOVER_WORK = Limit(
    "the work of a crossover function, in bits,",
    3 * 10**8,
    "use a larger phi, or the conjectured limit of small phi",
)
PLOTTED_SITES = Limit("the number of sites in a picture of the ring", 200, "draw a smaller ring")
