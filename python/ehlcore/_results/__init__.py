"""A solution's data, and what follows from it."""
