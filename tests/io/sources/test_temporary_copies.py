"""A message names the input as the user knows it, and never its temporary copy."""

import io
import sys
import tempfile
from pathlib import Path

import duckdb
import pytest

import trollsign as ts


def test_standard_input_keeps_its_name_when_it_is_copied(here, monkeypatch):
    # Temporary files have names, as they do on Windows.
    monkeypatch.setattr(tempfile, "TemporaryFile", tempfile.NamedTemporaryFile)
    text = b"source,target,sign\n" + b"a,b,1\n" * 300 + b"b,c,maybe\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))
    with pytest.raises(ts.InputError, match=r"^standard input, line 302") as caught:
        ts.workflows.write_predictions("-", "out.csv", "blc-t", keep_columns=True)
    assert caught.value.path == "standard input"


def test_a_damaged_database_from_a_stream_is_not_named_by_its_copy(here):
    duckdb.connect("e.db").close()
    with pytest.raises(ts.InputError, match="the input") as caught:
        ts.read_edges(io.BytesIO(Path("e.db").read_bytes()[:5000]))
    assert "edges.db" not in str(caught.value)
