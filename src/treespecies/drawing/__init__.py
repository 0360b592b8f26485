"""Pictures. We place every mark ourselves; SVG, Graphviz and TikZ only paint them.

A call to a function of `output` goes through these steps:

1. `items` reads what the user gave into structures.
2. `layout/` finds a position for each node.
3. `diagrams/` makes the marks of each structure, and `formulas/` joins diagrams into a sum.
4. `painters/` writes the result in a format.

`composition` directs the first three. What it hands to the painters is a `picture.Picture`, whose
text is held as `words.Words`. `charts/` stands apart from all this.
"""
