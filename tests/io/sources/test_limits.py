"""What a small file may expand to, and what a lack of memory or disk is called."""

import errno
import gzip
import io
import lzma
import tempfile
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

import trollsign as ts
from trollsign.io.sources import limits as _limits


@pytest.fixture
def low_limit(monkeypatch):
    monkeypatch.setattr(_limits, "ALWAYS_ALLOWED", 1 << 20)


def written(write, table, **options):
    write(table, file := io.BytesIO(), **options)
    return io.BytesIO(file.getvalue())


def refused(file):
    with pytest.raises(ts.InputError, match="would expand beyond the limit"):
        ts.read_edges(file)


def test_content_that_is_held_whole_is_limited_but_streamed_text_is_not(low_limit):
    refused(io.BytesIO(lzma.compress(b"PAR1" + bytes(4 << 20), preset=0)))
    text = lzma.compress(b"1,2,-1\n" + b"\n" * (4 << 20), preset=0)
    assert ts.read_edges(io.BytesIO(text)).n_edges == 1


def test_a_workbook_s_stated_sizes_are_limited(low_limit):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("xl/workbook.xml", bytes(4 << 20))
    refused(io.BytesIO(file.getvalue()))


def test_endless_rows_are_refused_before_they_are_loaded(low_limit, monkeypatch):
    zeros = np.zeros(1 << 20, np.int64)
    table = pa.table({"source": zeros, "target": zeros})
    files = [
        written(pq.write_table, table, compression="zstd"),
        written(feather.write_feather, table, compression="zstd", chunksize=len(zeros)),
    ]
    monkeypatch.delattr(pq.ParquetFile, "read")
    monkeypatch.delattr(pa.ipc, "open_file")
    for file in files:
        refused(file)


@pytest.mark.parametrize("write", [pq.write_table, feather.write_feather])
def test_one_long_id_in_every_row_is_refused(low_limit, write):
    ids = pa.DictionaryArray.from_arrays(np.zeros(1000, np.int32), ["x" * 50_000])
    refused(written(write, pa.table({"source": ids, "target": ids}), compression="zstd"))


def test_a_huge_column_without_a_role_is_not_loaded(low_limit):
    table = pa.table({"source": [1], "target": [2], "sign": [-1], "body": ["x" * (8 << 20)]})
    assert ts.read_edges(written(pq.write_table, table, compression="zstd")).n_edges == 1


def test_a_full_disk_is_called_that(monkeypatch):
    class Full(io.BufferedRandom):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", lambda: Full(io.BytesIO()))
    with pytest.raises(ts.exceptions.OutputError, match=r"no space left.*TMPDIR"):
        ts.read_edges(io.BytesIO(b"PAR1\0"))


@pytest.mark.parametrize(
    "error", [MemoryError(), pa.ArrowMemoryError("malloc"), OSError(errno.ENOMEM, "no")]
)
def test_a_library_s_lack_of_memory_is_called_that(monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(pq, "ParquetFile", fail)
    with pytest.raises(MemoryError, match="not enough memory"):
        ts.read_edges(io.BytesIO(b"PAR1\0"))


@pytest.mark.parametrize("head", [b"X\n\0\0\0\x03", b"RDX3\nX\n", b"A\n3\n262914\n"])
def test_r_data_says_how_to_export_it(head):
    with pytest.raises(ts.InputError, match=r"R data.*write\.csv"):
        ts.read_edges(io.BytesIO(gzip.compress(head)))
