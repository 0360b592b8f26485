"""Release 0.1 wrote data/release-0.1.pickle. Never rewrite it."""

import pickle
from pathlib import Path

from treespecies import asep


def test_pickles_of_the_first_release_open():
    stored = pickle.loads((Path(__file__).parent / "data/release-0.1.pickle").read_bytes())
    ring = asep.Ring(4, 2, 1, "1/2")
    assert stored == {
        "ring": ring,
        "series": ring.bethe_series(2),
        "asymptote": asep.asymptote(ring, 3, "kpz"),
        "formula": asep.forest_formula(3),
        "cumulants": ring.cumulants(3),
        "terms": ring.forest_contributions(3),
    }
    assert type(stored["asymptote"]) is asep.Asymptote
