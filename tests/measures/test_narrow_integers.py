"""numpy 1.26 on Windows gives an array of integers 32 bits, unless it is told otherwise."""

from collections import Counter
from functools import partial

import numpy as np
import pytest

import treespecies as ts


def narrowed(make, *arguments, **options):
    array = make(*arguments, **options)
    has_dtype = "dtype" in options or any(isinstance(a, type | np.dtype) for a in arguments)
    if has_dtype or array.dtype != np.int64 or isinstance(arguments[0], np.ndarray):
        return array
    narrow = array.astype(np.int32).view(SumsIn32Bits)
    return narrow if np.array_equal(narrow, array) else array


class SumsIn32Bits(np.ndarray):
    def sum(self, *arguments, **options):
        dtype = np.int32 if self.dtype == np.int32 else None
        return np.asarray(self).sum(*arguments, dtype=dtype, **options)


@pytest.fixture(autouse=True)
def _as_on_windows(monkeypatch):
    for name in ("array", "arange"):
        monkeypatch.setattr(np, name, partial(narrowed, getattr(np, name)))


def test_sums_of_fractions():
    family = ts.Species().trees(24).where(diameter=4)
    expected = Counter((ts.indices.harmonic(tree), ts.indices.wiener(tree)) for tree in family)
    assert family.tally("harmonic", "wiener") == expected


def test_sums_of_large_terms():
    family, large = ts.Species().trees(9), ts.Index.of_degrees(lambda a, b: a * b * 10**8)
    expected = Counter((large(tree), ts.indices.wiener(tree)) for tree in family)
    assert family.tally(large, "wiener") == expected
