"""Grammars: syntax.py reads one, patterns.py resolves its names, and states.py makes its fold."""
