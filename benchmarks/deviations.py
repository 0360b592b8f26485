"""E(gamma) of half-filled rings at x = 1/2."""

from timing import job, race, within

# In a jam, next to a whole tau, next to 0, and far above the mean current.
GAMMAS = ("-0.2", "-0.1386294361", "1e-9", "5")


def _ring(sites):
    from treespecies import asep

    # Imports are no part of a job.
    for method in ("roots", "matrix"):
        asep.Ring(4, 2).generating_function(1, method=method)
    return asep.Ring(int(sites), int(sites) // 2, 1, "1/2")


def value(sites, gamma, method="roots"):
    ring = _ring(sites)
    return lambda: ring.generating_function(gamma, method=method)


def curve(sites, count):
    ring = _ring(sites)
    gammas = [-0.35 + 0.45 * place / (int(count) - 1) for place in range(int(count))]
    return lambda: ring.generating_function(gammas)


def deviations():
    for sites, seconds in ((100, 0.1), (1000, 10)):
        slowest = max(job("deviations.value", sites, gamma) for gamma in GAMMAS)
        within(f"E(gamma), L = {sites:,}, the slowest of four values", slowest, seconds)
    within("E(gamma) at 100 values, L = 200", job("deviations.curve", 200, 100), 10)
    ours, peer = (job("deviations.value", 20, "-0.2", method) for method in ("roots", "matrix"))
    race("E(gamma), L = 20", ours, "the matrix", peer, 1)


GROUPS = {"deviations": deviations}
