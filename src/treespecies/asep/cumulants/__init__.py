"""The routes to the cumulants. Each gives the same numbers."""
