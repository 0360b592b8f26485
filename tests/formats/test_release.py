"""Texts that release 0.2 read rightly keep their meaning. That release wrote the expected trees."""

import io
import json
from pathlib import Path

import pytest

import treespecies as ts

CORPUS = Path(__file__).parent / "data" / "read-by-0.2.jsonl"


def outcome(case):
    stream = io.StringIO(case["text"], newline=None)
    stream.name = f"trees{case.get('extension', '')}"
    try:
        structures = list(ts.read(stream, **case.get("options", {})))
    except ts.InputError as error:
        return str(error)
    return [f"{type(structure).__name__} {structure}" for structure in structures]


@pytest.mark.filterwarnings("ignore::treespecies.InputNote")
def test_every_text_reads_the_same():
    cases = list(map(json.loads, CORPUS.read_text().splitlines()))
    assert len(cases) > 400
    assert [(case, outcome(case)) for case in cases if outcome(case) != case["holds"]] == []
