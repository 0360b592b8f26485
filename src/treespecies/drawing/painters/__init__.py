"""A finished picture as SVG, DOT or TikZ."""
