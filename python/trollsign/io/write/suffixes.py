"""What the end of a file's name says about the format to write."""

import bz2
import lzma
import os
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from zlib_ng import gzip_ng

from trollsign._base.extras import require
from trollsign.exceptions import InputError
from trollsign.io.sources.streams import zstd

COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: gzip_ng.GzipNGFile("", "wb", 4, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": lambda file: lzma.LZMAFile(file, "wb", preset=1),  # noqa: SIM115
    ".zst": lambda file: zstd.ZstdFile(file, "wb"),
}
TABLES = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".xlsx": "xlsx",
    ".parquet": "parquet",
    ".pq": "parquet",
    ".arrow": "arrow",
    ".feather": "arrow",
    ".ipc": "arrow",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}
MARKDOWN = (".md", ".markdown")
_FOREIGN_FAMILIES = (
    ".xls .xlsm .xlsb .ods .numbers .doc .docx .odt .rtf .pptx",
    ".zip .tar .tgz .tbz2 .txz .7z .rar .lz4 .lzma .br .z .snappy .gzip .bzip2 .zstd",
    ".mtx .npz .npy .mat .h5 .hdf5 .pkl .pickle .joblib .rds .rdata .dta .sav",
    ".graphml .gexf .gml .net .paj .dl .sif .dot .gv",
    ".orc .avro .db .sqlite .duckdb .sql .xml .yaml .yml .toml .html .htm .tex",
    ".png .jpg .jpeg .gif .svg .pdf .eps .ps .tif .tiff .webp",
)
#: These promise a format that is not written. A suffix that promises nothing gets plain text.
FOREIGN = frozenset(" ".join(_FOREIGN_FAMILIES).split())
_LIBRARIES = {"xlsx": "openpyxl", "parquet": "pyarrow.parquet", "arrow": "pyarrow"}


class Suffixes(NamedTuple):
    """`.csv` and `.gz` for `edges.csv.gz`. Either may be empty."""

    format: str
    compression: str


def suffixes(path: str | os.PathLike[str]) -> Suffixes:
    stem, last = os.path.splitext(os.fsdecode(path).lower())
    if last in COMPRESSORS:
        return Suffixes(os.path.splitext(stem)[1], last)
    return Suffixes(last, "")


def table_format(path: str | os.PathLike[str]) -> str:
    """The format of a table named `path`, once it is known that it can be written."""
    suffix = suffixes(path).format
    if suffix in COMPRESSORS:
        raise InputError(f"cannot compress {os.fsdecode(path)!r} twice; leave out one suffix")
    if suffix in FOREIGN or suffix in MARKDOWN:
        raise InputError(
            f"cannot write {suffix} files; use .csv, .tsv, .xlsx, .parquet, .arrow, .json or .jsonl"
        )
    format = TABLES.get(suffix, "csv")
    if format in _LIBRARIES:
        require(_LIBRARIES[format], "frames")
    return format
