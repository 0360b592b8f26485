"""Decide the format of a text from what its first lines show, before any reader sees them."""

from __future__ import annotations

import re
from itertools import takewhile

from treespecies.errors import Notes, ParseError
from treespecies.formats import arrays, brackets, dot, edge_lists, edge_tables, six, unread
from treespecies.formats.edge_lists import LOOK_AHEAD
from treespecies.formats.lines import Head, document, is_data
from treespecies.formats.markdown import is_fence
from treespecies.formats.newick_column import TITLE_ROWS, find_header

EITHER_ARRAY = "levels or parents"

_NEXUS = re.compile(r"\s*#nexus\s*($|\[|begin\b)", re.IGNORECASE)
_JSON = re.compile(r'\{\s*(["}]|$)|\[\s*\{')
_KEYWORD = re.compile(r"/\*|strict|(di)?graph|creator|version|comment", re.IGNORECASE)
_GML = re.compile(r'((creator|version|comment)\s+("[^"]*"|[\w.]+)\s+)*graph\s*\[', re.IGNORECASE)
_DOT = re.compile(
    rf'(\s|{dot.COMMENT})*+(strict\s+)?(di)?graph\b(\s|{dot.COMMENT}|"[^"]*"|[\w.-])*+\{{',
    re.IGNORECASE | re.DOTALL,
)
# One node in several formats: a number, [], [1], or Sage's a[].
_UNDECIDED = re.compile(r"[0-9]+|\[[0-9]*\]|\w+\[\]")
_PAIR = re.compile(r"\([^(),]+,[^(),]+\)\s*(,|\(|$)")
_NETWORKX_ADJACENCY = re.compile(r"# GMT \w{3} \w{3} ")


def has_fences(head: Head) -> bool:
    """Whether a Markdown fence opens the text, perhaps below some prose."""
    first = next(head.data(1), "")
    if first.startswith(("(", ":", "{", "<", "[")) or first[:1].isdigit() or six.format_of(first):
        return False
    return any(map(is_fence, head.data(TITLE_ROWS))) and not find_header(head, 1, False)


def detect(head: Head, by_extension: str | None, kind: str | None, notes: Notes) -> str:
    """The content decides. The extension settles only what the content leaves open."""
    first = next(head.data(1), "")
    comments = [text for _, text in takewhile(lambda line: not is_data(line), head.seen)]
    if any(map(_NEXUS.match, comments)):
        return "nexus"
    if first and any(map(_NETWORKX_ADJACENCY.match, comments)) and by_extension != "edges":
        raise unread.refusal("an adjacency list")
    if _PAIR.match(first) and by_extension not in ("newick", "shape"):
        ends = edge_lists.ends_of_loose_pairs(list(head.data(LOOK_AHEAD)))
        # No size is 0, and no tree in Newick goes on after its root.
        if by_extension == "edges" or "0" in ends or (ends and first.count("(") > 1):
            return "edges"
        if ends:
            notes.give("each pair was read as a tree in Newick; for edges say --from edges")
    if first.startswith("[[") and _repeat_a_pair(list(head.data(2))):
        return by_extension if by_extension in ("levels", "parents") else EITHER_ARRAY
    if format := _marked(first, head):
        return format
    if first[:1] in '0123456789-[",' and (format := _numbers(head, by_extension, kind)):
        return format
    # Pajek starts with comments of its own, and nauty's listg with a caption.
    opening = head.data(TITLE_ROWS if first.startswith(("%", "Graph ")) else 1)
    if name := next(filter(None, map(unread.format_of, opening)), None):
        raise unread.refusal(name)
    if find_header(head):
        return "csv"
    if first[:1] != "[" and by_extension not in ("newick", "shape"):
        rows = list(head.data(LOOK_AHEAD))
        if edge_lists.are_tree_lines(rows) or edge_tables.is_evident(rows):
            return "edges"
        if unread.is_adjacency([text.split() for text in rows]):
            raise unread.refusal("an adjacency list")
    return by_extension or "newick"


def _repeat_a_pair(rows: list[str]) -> bool:
    """Two rows of a list that start alike are arrays: as edges they would be parallel."""
    if len(rows) < 2 or not all(map(arrays.is_array, rows)):
        return False
    return arrays.words(rows[0])[:2] == arrays.words(rows[1])[:2]


def _marked(first: str, head: Head) -> str | None:
    """The format that the start of the text marks beyond doubt."""
    if first.startswith((":", ">>sparse6<<", ">>graph6<<")) or six.format_of(first):
        return "sparse6"
    if re.fullmatch(r";[?-~]+", first):
        return "sparse6"
    if first.startswith("<"):
        return "graphml"
    if first.startswith("("):
        return "newick"
    if find_header(head, 1, False):
        return "csv"
    opening = first
    if first.count("[") > first.count("]") or _KEYWORD.match(first):
        opening = "\n".join(head.data(LOOK_AHEAD))
    if _JSON.match(opening) or re.fullmatch(r"\[\s+\]", opening):
        return "json"
    if _GML.match(opening):
        return "gml"
    # A comment of DOT may end on a line that starts as ours do.
    if _DOT.match(opening) or (first.startswith("/*") and _DOT.match(document(head.seen).lstrip())):
        return "dot"
    return _bracketed(opening)


def _bracketed(text: str) -> str | None:
    # Before a tree in Newick, brackets are a comment.
    if text.endswith(";") or re.search(r"\]\s*\(", text):
        return "newick" if text.startswith("[") else None
    if edge_lists.starts_list(text):
        return "edges"
    return "brackets" if brackets.starts(text) else None


def _numbers(head: Head, by_extension: str | None, kind: str | None) -> str | None:
    """Tell apart the formats whose lines may hold nothing but numbers."""
    rows = list(head.data(LOOK_AHEAD))
    if not rows:
        return None
    if unread.is_matrix(rows):
        raise unread.refusal("an adjacency matrix")
    telling = next((text for text in rows if not _UNDECIDED.fullmatch(text)), None)
    if telling is None:
        return _lone_nodes(rows, by_extension, kind)
    if telling.startswith("(") or telling.endswith(";"):
        return "newick" if not unread.format_of(telling) else None
    if format := _bracketed(telling):
        return format
    if edge_lists.are_tree_lines(rows):
        return by_extension if by_extension in ("levels", "parents") else "edges"
    if not arrays.is_array(telling):
        return None
    if len(arrays.words(telling)) == 2 and any(text.startswith("(") for text in rows[1:2]):
        return "newick"  # below the two counts that PAML puts first
    if by_extension in ("levels", "parents", "edges"):
        return by_extension
    return _arrays_or_edges(rows)


def _lone_nodes(rows: list[str], by_extension: str | None, kind: str | None) -> str:
    if by_extension:
        return by_extension
    if all(map(arrays.is_array, rows)) and ("0" in rows or rows[0].startswith("[")):
        return EITHER_ARRAY
    # As a forest, [] is what Newick has for the empty one.
    return "brackets" if kind != "forests" and all("[" in text for text in rows) else "newick"


def _arrays_or_edges(rows: list[str]) -> str:
    table = [arrays.words(text) for text in rows]
    pairs = [frozenset(cells[:2]) for cells in table if len(cells) > 1]
    as_parents = arrays.all_fit(arrays.from_parents, rows)
    as_levels = arrays.all_fit(arrays.from_levels, rows)
    one_base = len({cells[0] for cells in table if cells}) == 1
    if not as_parents and not (as_levels and one_base) and unread.is_adjacency(table):
        raise unread.refusal("an adjacency list")
    widths = set(map(len, table))
    if len(table) == 1:
        # A weight shows by its decimal point.
        weighted = widths == {3} and ["." in cell for cell in table[0]] == [False, False, True]
        return "edges" if weighted else EITHER_ARRAY
    if widths == {2} and not as_parents and not one_base and not rows[0].startswith("["):
        return "edges"
    # The edges may stand below a row that counts the nodes.
    below = table[1:] if table[0][:1] == [str(len(table))] else table
    if (
        rows[0].startswith("[")
        or not (widths <= {1, 2} or len(set(map(len, below))) == 1)
        or max(widths) > 3
        or len(set(pairs)) < max(len(pairs), 2)
        or min(map(len, pairs)) < 2
    ):
        return EITHER_ARRAY
    if as_parents or (as_levels and widths != {2}):
        raise ParseError(
            "these lines are one tree as edges, and several as arrays; say --from edges, or "
            f"--from {'parents' if as_parents else 'levels'} (format= in the library)"
        )
    return "edges"
