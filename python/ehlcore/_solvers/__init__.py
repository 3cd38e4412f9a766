"""The discrete problem and its solution."""
