"""Writing tables and graphs, and saying what a format cannot hold."""
