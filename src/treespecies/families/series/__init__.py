"""The recurrence, solved weight by weight: how many trees there are, in any arithmetic."""
