"""Whole jobs, from a table of interactions to a table of results."""
