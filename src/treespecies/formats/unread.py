"""Formats that we know and do not read, each with a way to convert it."""

from __future__ import annotations

import re

from treespecies.errors import ParseError

_NETWORKX = "load it with nx.{}, and pass the graph to Tree.from_networkx or nx.write_graphml"
_AS_CSV = "it is written only; write csv to read the trees back"
_WAYS_OUT = {
    "Pajek": _NETWORKX.format("read_pajek"),
    "GEXF": _NETWORKX.format("read_gexf"),
    "LEDA": _NETWORKX.format("read_leda"),
    "an adjacency list": _NETWORKX.format("read_adjlist (or read_multiline_adjlist)"),
    "a list of neighbours": _NETWORKX.format("from_dict_of_lists")
    + "; nauty's listg -e writes edges, which are read",
    "an adjacency matrix": _NETWORKX.format("from_numpy_array"),
    "adjacency JSON": _NETWORKX.format("adjacency_graph"),
    "JSON with nested children": _NETWORKX.format("tree_graph"),
    "Cytoscape's JSON": _NETWORKX.format("cytoscape_graph"),
    "digraph6": "convert it to sparse6 with nauty's underlyingg",
    "PhyloXML": "convert it with Biopython: Phylo.convert(old, 'phyloxml', new, 'newick')",
    "NeXML": "convert it with Biopython: Phylo.convert(old, 'nexml', new, 'newick')",
    "our aligned table": _AS_CSV,
    "a LaTeX table": _AS_CSV,
}
_FIRST_LINES = {
    "Pajek": r"(?i)\*(vertices|network)\b",
    "LEDA": r"LEDA\.GRAPH",
    "digraph6": r">>digraph6<<|&[?-~]+$",
    "a list of neighbours": r"""\w+ ?:( +\w+,?)+;?$|\{\s*([0-9]+|'[^']*')\s*:\s*[\[{]""",
    "our aligned table": r"newick +S +P$",
    "a LaTeX table": r"\\begin\{tabular\}",
}
JSON_KEYS = {
    "adjacency": "adjacency JSON",
    "children": "JSON with nested children",
    "elements": "Cytoscape's JSON",
}
XML_ROOTS = {"phyloxml": "PhyloXML", "nexml": "NeXML", "gexf": "GEXF"}


def format_of(text: str) -> str | None:
    """The name of the format that starts with this line."""
    return next((name for name, start in _FIRST_LINES.items() if re.match(start, text)), None)


def is_adjacency(rows: list[list[str]]) -> bool:
    """Whether each node starts one row, which for some nodes holds nothing else."""
    starts = {cells[0] for cells in rows if cells}
    complete = len(starts) == len(rows) and all(starts.issuperset(cells) for cells in rows)
    complete = complete and all(len(set(cells)) == len(cells) for cells in rows)
    return complete and {1, 2} <= {min(len(cells), 2) for cells in rows}


def is_matrix(texts: list[str]) -> bool:
    """Whether the lines are a symmetric square of 0 and 1, with zeros on the diagonal."""
    if re.fullmatch("[2-9]|[1-9][0-9]", texts[0]) and len(texts) > int(texts[0]):
        texts = texts[1 : int(texts[0]) + 1]  # nauty's listg puts the number of nodes first
    rows = [re.sub(r"\.0*(e\+00)?|[\s,\[\]]", "", text) for text in texts]
    if len(rows) < 2 or any(len(row) != len(rows) or row.strip("01") for row in rows):
        return False
    columns = ["".join(column) for column in zip(*rows)]
    return rows == columns and all(row[place] == "0" for place, row in enumerate(rows))


def refusal(name: str, line: int | None = None) -> ParseError:
    place = f"line {line}: " if line else ""
    return ParseError(f"{place}this is {name}, which is not read: {_WAYS_OUT[name]}")
