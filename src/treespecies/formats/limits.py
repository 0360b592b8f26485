"""The limits on files. The page docs/limits.md lists the same values."""

from treespecies.limits import Limit

LINE_LENGTH = Limit("the number of characters in a line or document", 10**8, "split the file")
GRAPH6_NODES = Limit("the number of nodes in graph6", 2_000, "use sparse6")
GRAPHML_GRAPHS = Limit("the number of graphs written to one GraphML file", 20_000, "use json")
