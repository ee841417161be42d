"""Generates `forum.csv`: an imaginary forum's links, with most signs left blank."""

from pathlib import Path

import trollsign as ts

full = ts.datasets.synthetic(n_nodes=60, n_edges=600, seed=0)
partial, _ = ts.split(full, 0.4, seed=0)
sources, targets = ([f"user{node}" for node in side] for side in (full.sources, full.targets))
forum = ts.SignedGraph.from_edges(sources, targets, partial.signs)
ts.write_edges(forum, Path(__file__).with_name("forum.csv"))
