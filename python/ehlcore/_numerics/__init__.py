"""Banded systems, deformation, grids, schemes and ranks: nothing of lubrication."""
