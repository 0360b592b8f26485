"""Counting, enumeration, ranking, sampling and parts, all on one order."""
