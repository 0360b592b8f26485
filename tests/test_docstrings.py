"""Every public name explains itself, and its example runs."""

import doctest
import functools
import inspect
import re
import sys

import networkx as nx
import pytest

import treespecies as ts
from treespecies import asep, chemistry, strategies

PROPERTIES = (property, functools.cached_property)


def members(cls):
    """The public methods and properties that are ours, and not networkx's by name."""
    of_networkx = set(dir(nx.freeze(nx.DiGraph()))) if issubclass(cls, nx.Graph) else set()
    for name in dir(cls):
        owner = next((base for base in cls.__mro__ if name in vars(base)), object)
        if owner.__module__.startswith("treespecies") and name[0] != "_":
            value = getattr(cls, name)
            is_callable = inspect.isfunction(value) or inspect.ismethod(value)
            if name not in of_networkx and (is_callable or isinstance(value, PROPERTIES)):
                yield name, value


def public():
    """Each public function, class, method and property once, under its first name."""
    found = {}
    for module in (ts, asep, chemistry, strategies):
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                path = f"{module.__name__}.{name}"
                inside = members(value) if inspect.isclass(value) else ()
                for label, item in [(path, value), *((f"{path}.{n}", m) for n, m in inside)]:
                    found.setdefault(getattr(item, "__func__", item), (label, item))
    return dict(found.values())


PUBLIC = public()


def docstring(value):
    """A class does not inherit its docstring; a method does."""
    return (
        inspect.cleandoc(value.__doc__ or "") if inspect.isclass(value) else inspect.getdoc(value)
    )


def unnamed_parameters(function):
    section = re.search(
        r"^Parameters\n-+\n(.*?)(?=^\w[\w ]*\n---|\Z)", docstring(function) or "", re.M | re.S
    )
    heads = re.findall(r"^(\S.*?)(?: : .*)?$", section[1] if section else "", re.M)
    named = set(re.findall(r"\w+", " ".join(heads)))
    return [name for name in inspect.signature(function).parameters if name not in {"self", *named}]


@pytest.mark.parametrize("name", PUBLIC)
def test_there_is_an_example_and_it_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {"ts": ts, "asep": asep, "nx": nx}
    test = doctest.DocTestParser().get_doctest(docstring(PUBLIC[name]) or "", names, name, None, 0)
    assert test.examples, "the docstring has no example"
    report = []
    failed = doctest.DocTestRunner(verbose=False).run(test, out=report.append).failed
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    assert not failed, "".join(report)


@pytest.mark.parametrize(
    "name",
    [name for name, value in PUBLIC.items() if callable(value) and not inspect.isclass(value)],
)
def test_every_parameter_is_named(name):
    assert unnamed_parameters(PUBLIC[name]) == []


def test_the_checks_see_what_they_should():
    def function(first, second, *third, fourth):
        """Mention second.

        Parameters
        ----------
        first, *third : second
            Not second.

        Returns
        -------
        fourth : int
        """

    assert unnamed_parameters(function) == ["second", "fourth"]
    assert {"star", "roots", "from_networkx"} <= dict(members(ts.ElementaryTree)).keys()
    assert "add_edge" not in dict(members(ts.Tree))
