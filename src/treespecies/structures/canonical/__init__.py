"""The compact form of a tree, its canonical text, and its symmetries. Nothing here is a graph."""
