"""Pictures. We place every mark ourselves; Graphviz and TikZ only paint them."""
