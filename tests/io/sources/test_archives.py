import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pytest

import trollsign as ts
from support import python, read, rows_of
from trollsign.io.sources.streams import zstd

ROWS = [(at, at * 7 % 1000 + 1000, -1 if at % 3 else 1) for at in range(1000)]
DATA = "".join(f"{a},{b},{sign}\n" for a, b, sign in ROWS).encode()


def zipped(data, names=("README.txt", "__MACOSX/._g.csv", "data/g.csv")):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data if name.endswith("csv") else "about")
    return file.getvalue()


def tarred(data, names=("g/README.g", "g/out.g", "g/meta.g")):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:bz2") as archive:
        for name in names:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress, zstd.compress]
IDS = ["gzip", "bzip2", "xz", "zstd", "zip", "tar"]
packers = pytest.mark.parametrize("pack", [*COMPRESSORS, zipped, tarred], ids=IDS)


@packers
def test_an_archive_is_known_by_its_content(pack):
    assert rows_of(read(pack(DATA))) == ROWS


@pytest.mark.parametrize("pack", COMPRESSORS, ids=IDS[:4])
def test_every_member_is_read_and_a_damaged_one_is_an_error(pack):
    first, second = pack(DATA[:5000]), pack(DATA[5000:])
    assert rows_of(read(first + second)) == ROWS
    with pytest.raises(ts.InputError, match="damaged"):
        read(first + b"?" + second[1:])


@packers
def test_a_truncated_archive_is_never_a_smaller_graph(pack):
    packed = pack(DATA)
    for size in [*range(12, len(packed), 97), *range(len(packed) - 9, len(packed))]:
        with pytest.raises(ts.InputError, match="cut short"):
            read(packed[:size])


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_of_two_edge_files_is_refused(pack):
    with pytest.raises(ts.InputError, match=r"several files .*a\.csv.*b\.csv"):
        read(pack(DATA, ["a.csv", "b.csv"]))


def test_text_files_and_standard_input_are_read(tmp_path):
    assert rows_of(ts.read_edges(io.StringIO(DATA.decode()))) == ROWS
    (tmp_path / "g").write_bytes(zipped(DATA))
    with open(tmp_path / "g", "rb") as file:
        code = "import trollsign; print(trollsign.read_edges('-').n_edges)"
        assert python(code, stdin=file).stdout == "1000\n"


@pytest.mark.parametrize("part", ["A", "A.npy", 1])
def test_an_array_of_an_archive_is_found_by_the_name_it_was_saved_with(part):
    np.savez(file := io.BytesIO(), BA=np.eye(2), A=np.array([[0, -1], [0, 0]]))
    assert rows_of(read(file.getvalue(), part=part)) == [(0, 1, -1)]
