import math
import sys

import judges
import numpy as np
import pytest

from treespecies import asep


@pytest.mark.parametrize("gamma", [-6, -0.4, 0.05, 3])
@pytest.mark.parametrize(
    "arguments", [(2, 1, 1, 0.5), (8, 5, 0.5, 2), (6, 2, 0, 1), (12, 6, 1, 0.3)]
)
def test_against_the_whole_matrix(arguments, gamma):
    expected = max(np.linalg.eigvals(judges.tilted_matrix(*arguments, gamma)).real)
    assert asep.Ring(*arguments).generating_function(gamma) == pytest.approx(expected, rel=1e-9)


@pytest.fixture(scope="module")
def ring():
    return asep.Ring(20, 10, 1, "1/2")


@pytest.mark.parametrize("gamma", [0, 0.3, -0.2, 2])
def test_gallavotti_cohen(ring, gamma):
    mirrored = ring.generating_function(math.log(0.5) - gamma)
    assert ring.generating_function(gamma) == pytest.approx(mirrored, abs=1e-9)


def test_the_cumulants_sum_to_e(ring):
    series = sum(v * 0.01**k / math.factorial(k) for k, v in ring.cumulants(10).items())
    assert ring.generating_function(0.01) == pytest.approx(series, abs=1e-11)


def test_large_deviation_function():
    ring = asep.Ring(12, 5, 1, "1/2")
    mean, diffusion = map(float, ring.cumulants(2).values())
    assert ring.large_deviation(mean) == pytest.approx(0, abs=1e-10)
    assert ring.large_deviation(mean + 0.01) == pytest.approx(1e-4 / 2 / diffusion, rel=1e-3)
    assert ring.large_deviation(-2) - ring.large_deviation(2) == pytest.approx(2 * math.log(2))


def test_one_particle_is_a_poisson_process():
    ring = asep.Ring(9, 1, 2, 0)
    for j in (0.001, 1, 500):
        assert ring.large_deviation(j) == pytest.approx(j * math.log(j / 2) - j + 2)
    assert (ring.large_deviation(0), ring.large_deviation(-1)) == (2, math.inf)


def test_a_jammed_ring():
    assert asep.Ring(16, 8).generating_function(-30) == pytest.approx(-1)


@pytest.mark.parametrize("plot", [asep.plot_generating_function, asep.plot_large_deviation])
def test_plots_touch_zero(plot, tmp_path):
    figure = plot(asep.Ring(8, 4, 1, "1/2"), tmp_path / "plot.png")
    curve = max((line.get_ydata() for line in figure.axes[0].lines), key=len)
    assert min(abs(curve)) < 0.03 < 1 < max(curve)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_of_regimes_marks_the_conjecture():
    legend = asep.plot_regimes(asep.Ring(60, 30), 4).axes[0].get_legend()
    assert "intermediate (conjecture)" in [text.get_text() for text in legend.get_texts()]


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match="'plot' extra: pip install matplotlib"):
        asep.plot_ring(8, [1])
