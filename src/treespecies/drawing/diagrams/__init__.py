"""The marks that show nodes, trees, forests and theta maps, and their galleries."""
