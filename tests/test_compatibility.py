"""What earlier releases stored still opens, and what they offered is still there."""

import hashlib
import importlib
import inspect
import io
import json
import operator
import pickle
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
import typer

import treespecies as ts
from treespecies.cli import app

TESTS = Path(__file__).parent
NAMES = {name: getattr(ts, name) for name in ts.__all__} | {
    "Ring": ts.asep.Ring,
    "Fraction": Fraction,
    "chemistry": ts.chemistry,
    "operator": operator,
}


@pytest.fixture(params=sorted(TESTS.glob("data/stored-*")), ids=lambda folder: folder.name)
def stored(request):
    return request.param


def load(folder, name):
    return json.loads((folder / f"{name}.json").read_text())


def parameters(value):
    is_constructor = inspect.isclass(value) and not issubclass(value, BaseException)
    if not inspect.isroutine(value) and not is_constructor:
        return []
    return [
        f"{p.kind.name} {p.name}"
        + ("" if p.default is p.empty else f"={p.default!r}".partition(" at 0x")[0])
        for p in inspect.signature(value).parameters.values()
        if p.name != "self" and not p.name.startswith("_")
    ]


def interface():
    """Every public name with its parameters, and every command with its options."""
    found = {}
    for suffix in ("", ".asep", ".strategies", ".indices", ".chemistry"):
        module = importlib.import_module(f"treespecies{suffix}")
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{module.__name__}.{name}"] = parameters(value)
            for base in getattr(value, "__mro__", ()):
                if base.__module__.startswith("treespecies"):
                    for member in [*vars(base), *getattr(base, "__dataclass_fields__", ())]:
                        if not member.startswith("_") and not hasattr(
                            nx.freeze(nx.Graph()), member
                        ):
                            found[f"{module.__name__}.{name}.{member}"] = parameters(
                                getattr(value, member, None)
                            )
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            for option in parameter.opts + parameter.secondary_opts:
                found[f"treespecies {name} {option}"] = []
    return found


def test_the_interface_only_grows(stored):
    now = interface()
    # The interfaces of releases 0.1 to 0.3 hold no constructors, so those of 0.3 stand apart.
    constructors = load(TESTS / "data", "constructors-0.3")
    for name, listed in load(stored, "interface").items():
        before = listed or constructors.get(name, [])
        assert name in now
        # A new keyword stands before **keywords, whose place no caller can depend on.
        rest = [each for each in before if each.startswith("VAR_KEYWORD")]
        before = before[: len(before) - len(rest)]
        assert now[name][: len(before)] == before, name
        assert set(rest) <= set(now[name])
        assert all("=" in added or added.startswith("VAR") for added in now[name][len(before) :])


def test_files(stored):
    for name, entry in load(stored, "contents").items():
        if name.endswith(".pickle"):
            found = pickle.loads((stored / name).read_bytes())
        else:
            found = list(ts.read(stored / name, kind=entry["kind"]))
        assert found == [eval(text, NAMES) for text in entry["holds"]]
        # An index or a growth law does not print as the call that makes it.
        assert list(map(repr, found)) == entry.get("shows", entry["holds"])


def test_ranks_and_seeds(stored):
    for family, rank, text in load(stored, "ranks"):
        members = eval(family, NAMES)
        assert str(members[int(rank)]) == text
        assert members.index(members[int(rank)]) == int(rank)
    for call, result in load(stored, "seeds").items():
        assert repr(eval(call, NAMES)) == result


def test_written_files():
    """The same trees give the same bytes."""
    stream = io.StringIO()
    ts.write(ts.Species(colors={"C": ":4", "O": ":2"}).trees(4), stream, "smiles")
    assert stream.getvalue() == (TESTS / "data/stored-0.3/molecules.smi").read_text()
    for name, (source, options) in load(TESTS / "data/stored-0.4", "written").items():
        ts.write(eval(source, NAMES), stream := io.StringIO(), **options)
        assert stream.getvalue() == (TESTS / "data/stored-0.4" / name).read_text()


def test_whole_listings(stored):
    for family, digest in load(stored, "listings").items():
        ts.write(eval(family, NAMES), stream := io.BytesIO())
        assert hashlib.sha256(stream.getvalue()).hexdigest() == digest


def test_a_seed_among_the_trees_with_most_cherries():
    """These ranks were drawn when cherries was defined on binary trees only."""
    best = ts.Species(children={0, 2}).rooted_trees(leaves=11).maximizing("cherries")
    ranks = list(map(best.index, best.sample(12, seed=1, model="yule")))
    assert ranks == [3, 0, 18, 16, 10, 9, 10, 8, 9, 7, 8, 2]
