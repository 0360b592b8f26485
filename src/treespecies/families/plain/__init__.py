"""Order and samples of the families that limit node sizes alone."""
