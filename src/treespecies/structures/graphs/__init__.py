"""The bridge to networkx: frozen graphs, and reading users' graphs."""
