"""Counts, masses and samples for local rules, from power series."""
