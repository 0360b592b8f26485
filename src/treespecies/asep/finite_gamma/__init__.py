"""E(gamma) and G(j) away from gamma = 0."""
