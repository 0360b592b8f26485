"""The text of a file in pieces: structure by structure, or for a large family in blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from itertools import chain, groupby, islice
from typing import Any

import networkx as nx

from treespecies.families.access import blocks_of, member_type_of, request_of
from treespecies.families.blocks import Block, windows
from treespecies.families.family import Family
from treespecies.formats import tables
from treespecies.formats.blockwise.joining import line_chunks
from treespecies.formats.capacity import checked, holds_all
from treespecies.structures.access import Structure

_LINES_PER_WRITE = 200
# Fewer members are written one by one sooner than numpy is imported and tables are made.
_FEWEST_FOR_BLOCKS = 5_000
# The nodes in all the members of a block: of one that is joined, and of one made row by row.
_NODES_IN_TABLES, _NODES_IN_ROWS = 1 << 19, 1 << 15

# The module and the function that make a line. Each loads when its format is written.
_FROM_TEXT = {
    "shape": ("tables", "shape_line"),
    "brackets": ("brackets", "to_brackets"),
    "sparse6": ("six", "to_sparse6"),
    "graph6": ("six", "to_graph6"),
    "edges": ("edge_lists", "to_edges"),
    "levels": ("arrays", "to_levels"),
    "parents": ("arrays", "to_parents"),
}
_TABLES = {"table": tables.text_table, "csv": tables.csv_table, "latex": tables.latex_table}


def chunks_of(structures: Any, format: str) -> Iterable[str | bytes]:
    if isinstance(structures, nx.Graph | str | Family):
        structures = [structures]
    sources = _sources(iter(structures), format)
    if format == "graphml":
        from treespecies.formats.graphml import to_graphml

        return to_graphml(chain.from_iterable(sources))
    if format in _TABLES:
        return _joined(_TABLES[format](chain.from_iterable(map(_rows, sources))))
    return chain.from_iterable(_lines(source, format) for source in sources)


def _sources(items: Iterator[Any], format: str) -> Iterator[Iterable[Structure]]:
    """Yield the families that are worth blocks as they are, and all else as checked structures."""
    # isinstance is slow for an abstract base class, so it is asked once for each run of a type.
    for kind, alike in groupby(items, type):
        if not issubclass(kind, Family):
            yield checked(alike, format)
            continue
        for family in alike:
            # iter() refuses a family that is too large to list before it is counted.
            members, request = iter(family), request_of(family)
            is_large = family.cardinality >= _FEWEST_FOR_BLOCKS and request.size > 1
            yield family if is_large and holds_all(request, format) else checked(members, format)


def _short_blocks(family: Family[Any], nodes: int) -> Iterator[Block]:
    return windows(blocks_of(family), max(nodes // request_of(family).total_sizes[-1], 32))


def _rows(source: Iterable[Structure]) -> Iterator[tables.Row]:
    if isinstance(source, Family):
        from treespecies.formats.blockwise.factors import factor_rows

        return factor_rows(_short_blocks(source, _NODES_IN_ROWS), member_type_of(source))
    return map(tables.row_of, source)


def _encoder(format: str) -> Callable[[str], str]:
    module, name = _FROM_TEXT[format]
    encode: Callable[[str], str] = getattr(import_module(f"treespecies.formats.{module}"), name)
    return encode


def _lines(source: Iterable[Structure], format: str) -> Iterator[str]:
    if format in ("json", "jsonl"):
        return _joined(_json_lines(source, summarised=format == "jsonl"))
    if isinstance(source, Family):
        return line_chunks(_converted(source, format))
    if format == "newick":
        return _joined(map(tables.newick_line, source))
    return _from_texts(map(str, source), format)


def _from_texts(texts: Iterator[str], format: str) -> Iterator[str]:
    encode, is_numbered = _encoder(format), format in ("sparse6", "edges", "levels", "parents")
    yield from _joined(map(encode, islice(texts, _FEWEST_FOR_BLOCKS if is_numbered else None)))
    if (following := next(texts, None)) is not None:
        from treespecies.formats.blockwise.batches import batched

        yield from batched(chain([following], texts), format, encode)


def _json_lines(source: Iterable[Structure], summarised: bool) -> Iterator[str]:
    from treespecies.formats.blockwise.node_link import json_lines
    from treespecies.formats.node_link import to_json

    if isinstance(source, Family):
        graphs = json_lines(_short_blocks(source, _NODES_IN_ROWS), member_type_of(source))
        return map(tables.summarised, _rows(source), graphs) if summarised else graphs
    if summarised:
        return (tables.summarised(tables.row_of(item), to_json(item)) for item in source)
    return map(to_json, source)


def _converted(family: Family[Any], format: str) -> Iterator[Block]:
    """The blocks of a family, with the texts of a format in place of Newick."""
    if format == "newick":
        return blocks_of(family)
    blocks = _short_blocks(family, _NODES_IN_TABLES)
    from treespecies.formats.blockwise import cutting

    if format in ("shape", "brackets"):
        return cutting.respelled(blocks, _encoder(format))
    if format in ("sparse6", "graph6"):
        bit_range = cutting.sparse6_bits if format == "sparse6" else cutting.graph6_bits
        return cutting.six_bit(blocks, _encoder(format), bit_range)
    from treespecies.formats.blockwise.numbered import numbered

    return numbered(blocks, format, request_of(family).most_nodes)


def _joined(lines: Iterator[str]) -> Iterator[str]:
    while batch := list(islice(lines, _LINES_PER_WRITE)):
        yield "\n".join([*batch, ""])
