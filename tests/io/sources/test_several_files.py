"""Several files, a folder of parts, and one member of an archive."""

import gzip
import io
import tarfile
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import trollsign as ts
from support import quiet, rows_of

pytestmark = pytest.mark.usefixtures("here")


def write(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)
    return list(files)


def test_each_file_has_its_own_format_header_and_dialect():
    paths = write({"a.csv": b"source,target,sign\n1,2,1\n", "b.gz": gzip.compress(b"2 3 -1\n")})
    pq.write_table(pa.table({"sign": [None], "to": [1], "from": [3]}), "c.parquet")
    assert rows_of(ts.read_edges([*paths, "c.parquet"])) == [(1, 2, 1), (2, 3, -1), (3, 1, 0)]


def test_errors_and_notes_name_their_file():
    write({"a.csv": b"1,2,1\n", "b.csv": b"2,3,-1\n3,4,1\n4,5,maybe\n", "c.csv": b"\xe9,3,-1\n"})
    with pytest.raises(ts.InputError, match=r"^b\.csv, line 3"):
        ts.read_edges(["a.csv", "b.csv"])
    with pytest.warns(ts.TrollsignWarning, match=r"in c\.csv, the text is not UTF-8"):
        ts.read_edges(["a.csv", "c.csv"])


def test_the_scale_is_judged_over_all_files():
    paths = write({"a.csv": b"1,2,1\n2,3,0\n", "b.csv": b"3,4,-1\n"})
    assert ts.read_edges(paths).signs.tolist() == [1, 0, -1]


@pytest.mark.parametrize("order", [1, -1])
def test_files_must_agree_on_directions(order):
    paths = write({"a": b"% sym\n1 2 1\n", "b": b"2 1 -1\n"})[::order]
    with pytest.raises(ts.InputError, match="a is undirected, but b is not"):
        ts.read_edges(paths)
    assert ts.read_edges(paths, undirected=False).n_edges == 2


def test_a_folder_is_read_as_spark_writes_it():
    header = b"source,target,sign\n"
    write(
        {
            "out/_SUCCESS": b"",
            "out/.part-2.csv.crc": b"crc\0",
            "out/day=10/part-0.csv": header + b"3,4,1\n",
            "out/day=9/part-10.csv": header + b"2,3,-1\n",
            "out/day=9/part-2.csv": header + b"1,2,1\n",
            "out/day=9/part-3.csv": header,
            "out/day=9/part-4.csv.gz": gzip.compress(b""),
        }
    )
    assert rows_of(ts.read_edges("out")) == [(1, 2, 1), (2, 3, -1), (3, 4, 1)]


def test_a_partition_may_hold_the_sign_but_not_an_end():
    table = pa.table({"source": [1, 2, 3], "target": [2, 3, 1], "sign": [-1, 1, None]})
    pq.write_to_dataset(table, "signs", partition_cols=["sign"])
    with quiet():
        assert sorted(rows_of(ts.read_edges("signs"))) == [(1, 2, -1), (2, 3, 1), (3, 1, 0)]
    pq.write_to_dataset(table, "ends", partition_cols=["source"])
    with pytest.raises(ts.InputError, match="partitioned by 'source'"):
        ts.read_edges("ends")


def test_a_file_s_own_signs_beat_a_folder_s_name():
    write({"out/label=train/part-0.csv": b"source,target,sign\n1,2,-2\n2,3,\n"})
    graph = ts.read_edges("out")
    assert (graph.signs.tolist(), graph.weights.tolist()) == ([-1, 0], [2, 0])


def test_a_folder_of_other_files_says_which_were_read():
    write({"out/jan.csv": b"1,2,1\n", "out/feb.csv": b"2,3,-1\n", "out/README": b"hello"})
    with pytest.warns(ts.TrollsignWarning, match=r"2 files as one graph: 'feb\.csv', 'jan\.csv'"):
        ts.read_edges("out")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("_SUCCESS", "no file"), ("_delta_log/0", "Delta"), ("_temporary/0", "not finished")],
)
def test_a_folder_that_is_no_finished_table_is_refused(name, cause):
    write({f"out/{name}": b""})
    with pytest.raises(ts.InputError, match=cause):
        ts.read_edges("out")


MEMBERS = {"d/README": b"hello", "d/a.csv": b"1,2,1\n", "d/b.csv": b"2,3,-1\n"}


def zipped():
    with zipfile.ZipFile("both", "w") as archive:
        for name, data in MEMBERS.items():
            archive.writestr(name, data)


def tarred():
    with tarfile.open("both", "w:gz") as archive:
        for name, data in MEMBERS.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_part_chooses_a_member(pack):
    pack()
    with pytest.raises(ts.InputError, match="`part=`"):
        ts.read_edges("both")
    for part in ("b.csv", "d/b.csv", 1):
        assert rows_of(ts.read_edges("both", part=part)) == [(2, 3, -1)]
    assert rows_of(ts.read_edges("both", part=0)) == [(1, 2, 1)]
    for part in ("c.csv", 2):
        with pytest.raises(ts.InputError, match=r"'d/a\.csv', 'd/b\.csv'"):
            ts.read_edges("both", part=part)


@pytest.mark.parametrize("litter", ["desktop.ini", "Thumbs.db", "~$votes.xlsx"])
def test_what_windows_and_excel_leave_behind_is_skipped(litter):
    names = write({"votes/votes.csv": b"a,b,-1\n", f"votes/{litter}": b"\xd0\xcf\x11\xe0"})
    with zipfile.ZipFile("votes.zip", "w") as archive:
        for name in names:
            archive.write(name)
    for path in ("votes", "votes.zip"):
        assert rows_of(ts.read_edges(path)) == [("a", "b", -1)]
