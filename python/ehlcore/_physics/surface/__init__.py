"""Profiles of surfaces, and the files that they are read from."""
