import sys

import pytest

import treespecies as ts
from treespecies import asep


@pytest.mark.parametrize("plot", [asep.plot_generating_function, asep.plot_large_deviation])
def test_plots_touch_zero(plot, tmp_path):
    figure = plot(asep.Ring(8, 4, 1, "1/2"), tmp_path / "plot.png")
    curve = max((line.get_ydata() for line in figure.axes[0].lines), key=len)
    assert min(abs(curve)) < 0.03 < 0.5 < max(curve)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_of_regimes_marks_the_conjecture():
    legend = asep.plot_regimes(asep.Ring(60, 30), 4).axes[0].get_legend()
    assert "intermediate (conjecture): $+$" in [text.get_text() for text in legend.get_texts()]


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match="'plot' extra: pip install matplotlib"):
        asep.plot_ring(8, [1])


def curve(figure):
    return max((line.get_xydata() for line in figure.axes[0].lines), key=len).T


def test_plots_take_a_range():
    ring = asep.Ring(6, 2, 1, "1/2")
    gammas, energies = curve(asep.plot_generating_function(ring, gammas=(2, "1/2")))
    assert (gammas[0], gammas[-1]) == (0.5, 2)
    assert energies[0] == pytest.approx(ring.generating_function(0.5))
    figure = asep.plot_large_deviation(ring, currents=(2, 3))
    assert (curve(figure)[0][0], curve(figure)[0][-1]) == (2, 3)
    assert figure.axes[0].get_legend() is None
    with pytest.raises(TypeError, match="a pair"):
        asep.plot_generating_function(ring, gammas=1)
    with pytest.raises(ts.InputError, match="must differ"):
        asep.plot_generating_function(ring, gammas=(1, 1))
    with pytest.raises(ts.InputError, match="cannot hop that way"):
        asep.plot_large_deviation(asep.Ring(6, 2), currents=(-2, -1))


@pytest.mark.parametrize("rates", [(1, 0), (0, 1)])
def test_the_range_for_a_large_ring_shows_the_bend(rates):
    _, energies = curve(asep.plot_generating_function(asep.Ring(120, 60, *rates)))
    assert min(energies) < -0.99
    assert 0.3 < max(energies) < 2
    assert sum(energies < -0.9) < len(energies) / 2


def test_the_plot_of_regimes_shows_the_sign():
    lines = {
        line.get_label(): line for line in asep.plot_regimes(asep.Ring(60, 30), 3).axes[0].lines
    }
    positive, negative = (lines[f"this ring, $E_{{3}} {sign} 0$"] for sign in "><")
    assert max(positive.get_xdata()) < min(negative.get_xdata())
    assert positive.get_markerfacecolor() != negative.get_markerfacecolor()
