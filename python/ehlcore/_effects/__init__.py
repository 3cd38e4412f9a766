"""The physics that plugs into the solvers, and the seams where it does."""
