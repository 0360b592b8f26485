"""Redraw the plots of the manual into this folder, with the public API alone."""

from pathlib import Path

from treespecies import asep

HERE = Path(__file__).parent

asep.plot_ring(16, [2, 3, 11], HERE / "ring.png")
asep.plot_regimes(asep.Ring(10_000, 5_000), 3, HERE / "regimes.png")
asep.plot_crossover(range(2, 7), HERE / "crossover.png")
ring = asep.Ring(16, 8, 1, "1/2")
asep.plot_generating_function(ring, HERE / "generating-function.png")
asep.plot_large_deviation(ring, HERE / "large-deviation.png")
