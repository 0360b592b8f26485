"""A Sphinx extension that writes the reference and the table of contents.

The reference has a page for each name in the `__all__` of the public modules. The contents list
every page in docs/: first those that the README links to, in its order. The changelog follows.
"""

import importlib
import inspect
import re
import shutil
from pathlib import Path

import networkx as nx

MODULES = ("treespecies", "treespecies.chemistry", "treespecies.asep", "treespecies.strategies")
GRAPH_MEMBERS = set(dir(nx.freeze(nx.DiGraph())))
EXAMPLES_NOTE = """The examples assume these imports::

   import networkx as nx
   import treespecies as ts
   from treespecies import asep
"""


def heading(text, line="="):
    return f"{text}\n{line * len(text)}\n"


def directive(name, argument="", lines=()):
    return f".. {name}:: {argument}\n" + "".join(f"   {line}\n" for line in lines)


def summary(names):
    return directive("autosummary", lines=[":nosignatures:", "", *names])


def own_members(cls):
    """Methods and properties from our classes, private bases too, but not those of networkx."""
    for name in dir(cls):
        owner = next(base for base in cls.__mro__ if name in vars(base))
        is_inherited = issubclass(cls, nx.Graph) and name in GRAPH_MEMBERS
        if owner.__module__.startswith("treespecies") and name[0] != "_" and not is_inherited:
            value = getattr(cls, name)
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield name, "automethod"
            elif hasattr(value, "fget") or hasattr(value, "func"):
                yield name, "autoproperty"


def kind_of(value):
    if not inspect.isclass(value):
        return "Functions" if callable(value) else "Constants"
    return "Exceptions" if issubclass(value, BaseException) else "Classes"


def entry(name, value):
    kind = kind_of(value)
    if kind == "Functions":
        return directive("autofunction", name)
    if kind == "Constants":
        return directive("py:data", name, [f":value: {value!r}"])
    if kind == "Exceptions":
        return directive("autoexception", name, [":show-inheritance:"])
    members = dict(own_members(value))
    blocks = [directive("autoclass", name)]
    if members:
        blocks += heading("Members", "-"), summary(f"~{name}.{member}" for member in members)
    blocks += [directive(auto, f"{name}.{member}") for member, auto in members.items()]
    return "\n".join(blocks)


def module_pages(path):
    """The blocks of each page for a module, by the name of the page."""
    module = importlib.import_module(path)
    values = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
    pages = {}
    for name, value in values.items():
        # Some file systems would take Asymptote and asymptote for one page.
        page = f"{path}.{name}{'-class' * inspect.isclass(value)}"
        pages[page] = [heading(name), directive("currentmodule", path), entry(name, value)]
    overview = [heading(path), directive("module", path), EXAMPLES_NOTE]
    for kind in ("Classes", "Functions", "Exceptions", "Constants"):
        if names := [name for name, value in values.items() if kind_of(value) == kind]:
            listing = ", ".join(f"`{name}`" for name in names) + "\n"
            overview += heading(kind, "-"), listing if kind == "Constants" else summary(names)
    return {path: [*overview, directive("toctree", lines=[":hidden:", "", *pages])], **pages}


def write_reference(app):
    folder = Path(app.srcdir, "docs", "reference")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for path in MODULES:
        for page, blocks in module_pages(path).items():
            (folder / f"{page}.rst").write_text("\n".join(blocks), "utf-8")


def add_contents(app, page, source):
    if page != app.config.root_doc:
        return
    # The README's last mention of a page is in its table of pages.
    mentions = re.findall(r"\]\((docs/[\w-]+)\.md", source[0])
    place = {name: place for place, name in enumerate(mentions)}
    manual = sorted(f"docs/{path.stem}" for path in Path(app.srcdir, "docs").glob("*.md"))
    manual.sort(key=lambda name: place.get(name, len(mentions)))
    reference = [f"docs/reference/{path}" for path in MODULES]
    for caption, pages in (("Manual", [*manual, "CHANGELOG"]), ("Reference", reference)):
        lines = ["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"]
        source[0] += "\n\n" + "\n".join(lines)


def escape_bars(app, what, name, value, options, lines):
    """In a docstring's prose, |x| is an absolute value and not a substitution."""
    for place, line in enumerate(lines):
        if line == "Examples":
            return
        if "`" not in line:
            lines[place] = re.sub(r"(?<!\\)\|(?=\S)", r"\\|", line)


def add_index(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, f"{app.config.root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
    app.connect("autodoc-process-docstring", escape_bars, priority=400)
    app.connect("build-finished", add_index)
    return {"parallel_read_safe": True}
