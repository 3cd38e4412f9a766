"""Reads measured heights. A file is read as it states itself, or it is refused."""
