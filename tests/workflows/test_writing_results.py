"""`write_table`, and outputs that another program holds or that have no inode."""

import os
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from trollsign import workflows
from trollsign._base import output
from trollsign.exceptions import InputError, OutputError

pytestmark = pytest.mark.usefixtures("here")

READERS = {
    "parquet": pd.read_parquet,
    "xlsx": partial(pd.read_excel, engine="openpyxl"),
    "json": pd.read_json,
}
TABLE = {
    "node": np.array(["a", "007"], object),
    "count": np.array([0, 2**60 + 1]),
    "sign": np.array([0, -1]),
    "share": np.array([1e-9, np.nan]),
    "time": np.array(["2024-05-01T12:30", "NaT"], "datetime64[us]"),
    "note": np.array([None, "x"], object),
}


def test_each_kind_of_column_is_written_without_loss():
    workflows.write_table(pd.DataFrame(TABLE), "t.csv")
    assert Path("t.csv").read_text().splitlines()[1:] == [
        "a,0,,1e-9,2024-05-01T12:30:00,",
        f"007,{2**60 + 1},-1,,,x",
    ]


@pytest.mark.parametrize("suffix", ["parquet", "xlsx", "json"])
def test_long_integers_and_dates_survive_in_other_formats(suffix):
    workflows.write_table(TABLE, f"t.{suffix}")
    found = READERS[suffix](f"t.{suffix}")
    assert int(found["count"][1]) == 2**60 + 1
    assert pd.Timestamp(found["time"][0]) == pd.Timestamp("2024-05-01 12:30")
    assert pd.isna(found["time"][1])


def test_an_output_that_windows_has_locked_is_refused_beforehand(monkeypatch):
    def locked(path, mode):
        raise PermissionError(13, "Permission denied")

    Path("t.csv").touch()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(output, "open", locked, raising=False)
        with pytest.raises(OutputError, match="another program"):
            workflows.write_predictions("absent.csv", "t.csv")


def test_the_result_is_kept_if_the_output_cannot_be_replaced(monkeypatch):
    def locked(source, target):
        raise PermissionError(13, "Access is denied")

    Path("t.csv").write_text("old")
    monkeypatch.setattr(os, "replace", locked)
    for number in (1, 2):
        with pytest.raises(OutputError, match=f"new-{number}-t.csv") as caught:
            workflows.write_table({"node": [number]}, "t.csv")
        assert Path(caught.value.path).read_text() == f"node\n{number}\n"
    assert sorted(os.listdir()) == ["new-1-t.csv", "new-2-t.csv", "t.csv"]
    assert Path("t.csv").read_text() == "old"


def test_files_without_inodes_are_told_apart_by_name(monkeypatch):
    def without_inode(*arguments, stat=os.stat, **options):
        status = stat(*arguments, **options)
        return os.stat_result((status[0], 0, *status[2:]))

    Path("in.csv").touch()
    Path("out.csv").touch()
    monkeypatch.setattr(os, "stat", without_inode)
    workflows.check_output("out.csv", inputs=["in.csv"])
    with pytest.raises(InputError, match="same file"):
        workflows.check_output("./in.csv", inputs=["in.csv"])
