"""Formats that we know and do not read, each with a way to convert it."""

from __future__ import annotations

import re

from treespecies.errors import ParseError
from treespecies.formats.evidence import Sample

_NETWORKX = "load it with nx.{}, and pass the graph to Tree.from_networkx or nx.write_graphml"
_WAYS_OUT = {
    "Pajek": _NETWORKX.format("read_pajek"),
    "GEXF": _NETWORKX.format("read_gexf"),
    "LEDA": _NETWORKX.format("read_leda"),
    "a multiline adjacency list": _NETWORKX.format("read_multiline_adjlist"),
    "adjacency JSON": _NETWORKX.format("adjacency_graph"),
    "JSON with nested children": _NETWORKX.format("tree_graph"),
    "Cytoscape's JSON": _NETWORKX.format("cytoscape_graph"),
    "Matrix Market": "load it with scipy.io.mmread, and pass that to nx.from_scipy_sparse_array",
    "a printed sparse matrix": "list its pairs alone, or if it is Newick end each tree with ';'",
    "plantri's ASCII code": "let plantri write graph6, with -g",
    "LGL": "convert it with igraph: Graph.Read_Lgl(old).write_graphml(new)",
    "digraph6": "convert it to sparse6 with nauty's underlyingg",
    "PhyloXML": "convert it with Biopython: Phylo.convert(old, 'phyloxml', new, 'newick')",
    "NeXML": "convert it with Biopython: Phylo.convert(old, 'nexml', new, 'newick')",
}
_ENTRY, _VALUE = r"\([0-9]+, ?[0-9]+\)", r"(?:[-+.0-9eE]+|True)"
# The pattern of the first line, and that of all the opening, with the last comment above it.
_STARTS = {
    "Pajek": (r"(?i)\*(vertices|network)\b", ""),
    "LEDA": (r"LEDA\.GRAPH", ""),
    "digraph6": (r">>digraph6<<|&[?-~]+$", ""),
    "a multiline adjacency list": (r"\S+ [0-9]+$", r".*\n(\S+ 0\n)*+\S+ [0-9]+\n\S+ \{"),
    # MATLAB and scipy print a line for each entry. One such line could be Newick.
    "a printed sparse matrix": (
        rf"{_ENTRY}\s+{_VALUE}$",
        rf".*\n{_ENTRY}(\t|\s\s|\s{_VALUE}\n{_ENTRY}\s)[^;]*$",
    ),
    # Below "# node" stand its neighbours, either all alone or all with a weight.
    "LGL": (r"\w", r"# ([0-9]+)(\n(?!\1\b)[0-9]+)++$|# \S+(?=(?s:.*)\.0*[1-9])(\n\w+ [0-9.]+)++$"),
}
JSON_KEYS = {
    "adjacency": "adjacency JSON",
    "children": "JSON with nested children",
    "elements": "Cytoscape's JSON",
}
XML_ROOTS = {"phyloxml": "PhyloXML", "nexml": "NeXML", "gexf": "GEXF"}
# Neither has a comma or a semicolon, as Newick does.
_FORMULA = re.compile(r"(?!.*\(\s*+[-+*/^]\s)[\w(][-+*/^\w\s().]*+")
_OPERATION = re.compile(r"[\w)]\s*+[+*/^]\s*+[\w(]|\)\s*+-|-\s*+\(|\(\w+\s*+-\s*+\w+\)")
_S_EXPRESSION = re.compile(r"\(\s*+[^\s(),;0-9'\"][^\s(),;]*+\s[^,;]*\)")
_LONGEST_EXPRESSION = 10_000
NO_INFIX = "infix notation is not read: write (a+b)*c as the term mul(add(a,b),c)"
_NO_LISP = "S-expressions are not read: write (add x (neg y)) as the term add(x,neg(y))"


def refuse(sample: Sample) -> None:
    """Raise if a text starts as one of these formats does."""
    comment = "".join(sample.comments[-1:])
    for name, (first, opening) in _STARTS.items():
        if re.match(first, sample.first) and re.match(opening, f"{comment}\n{sample.opening}"):
            raise refusal(name)


def refuse_signature(first: str) -> None:
    """Raise for a first line that leaves no doubt, whatever format was asked for."""
    if first.lower().startswith("%%matrixmarket"):
        raise refusal("Matrix Market")
    # plantri counts the nodes, and then gives the neighbours of each as letters from a.
    if code := re.fullmatch(r"([0-9]{1,2}) ([a-z]+(?:,[a-z]+)+)", first):
        letters = set(code[2]) - {","}
        if int(code[1]) == code[2].count(",") + 1 == len(letters) == ord(max(letters)) - 96:
            raise refusal("plantri's ASCII code")


def remark_on_expression(first: str) -> str | None:
    """If a first line looks like a formula or like Lisp, how to write it instead."""
    if len(first) > _LONGEST_EXPRESSION or first.count("(") != first.count(")"):
        return None
    if _FORMULA.fullmatch(first) and _OPERATION.search(first):
        return NO_INFIX
    return _NO_LISP if _S_EXPRESSION.fullmatch(first) else None


def refusal(name: str, line: int | None = None) -> ParseError:
    place = f"line {line}: " if line else ""
    return ParseError(f"{place}this is {name}, which is not read: {_WAYS_OUT[name]}")
