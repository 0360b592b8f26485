"""The invariants that have a name. Each is defined once, and catalog.py collects them."""
