"""A stream whose model is kept in a file between runs."""
