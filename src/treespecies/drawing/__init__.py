"""Pictures. We place every mark ourselves; SVG, Graphviz and TikZ only paint them."""
