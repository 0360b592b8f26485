"""Counts, order and blocks for any fold, from vectors of states."""
