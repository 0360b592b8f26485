"""Write a whole family in blocks: each line is a context around a row of a table."""
