"""`solve`, `simulate`, and the `Solution` that they give."""
