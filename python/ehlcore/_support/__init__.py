"""Errors, checks, units, text files and progress: nothing of numerics or of lubrication."""
