"""The title of a plot about a ring."""

from __future__ import annotations

from treespecies.asep.ring import Ring
from treespecies.errors import InputError


def ring_title(ring: Ring, rates: bool = True) -> str:
    ring._require_numbers("a plot")
    if ring._is_still:
        raise InputError("nothing moves on an empty or a full ring, so there is nothing to plot")
    text = f"$L$ = {ring.sites}, $n$ = {ring.particles}"
    return f"{text}, $p$ = {float(ring.p):g}, $q$ = {float(ring.q):g}" if rates else text
