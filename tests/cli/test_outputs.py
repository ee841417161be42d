import gzip
import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import trollsign as ts
from support import needs_signals, symlink
from trollsign._paper import tables
from trollsign.cli._printing import respelled
from trollsign.workflows import check_output

EVALUATE = "evaluate g.csv --model blc-t --model alcone-t --train-fraction 0.5 --repeats 1"
READERS = {
    "csv": pd.read_csv,
    "csv.xz": pd.read_csv,
    "tsv": lambda name: pd.read_csv(name, sep="\t"),
    "xlsx": lambda name: pd.read_excel(name, engine="openpyxl"),
    "xlsx.gz": lambda name: READERS["xlsx"](io.BytesIO(gzip.decompress(Path(name).read_bytes()))),
    "parquet": pd.read_parquet,
    "arrow": pd.read_feather,
    "json": pd.read_json,
    "json.gz": pd.read_json,
    "jsonl": lambda name: pd.read_json(name, lines=True),
}


@pytest.mark.parametrize("command", ["info g.csv", "nodes g.csv", EVALUATE])
@pytest.mark.parametrize("name", ["g.csv", "./g.csv", "soft.csv", "hard.csv"])
def test_an_input_is_never_overwritten(run, train, command, name):
    if name == "soft.csv":
        symlink("g.csv", name)
    os.link("g.csv", "hard.csv")
    before = Path("g.csv").read_bytes()
    assert "same file as the input" in run(f"{command} -o {name}", 2).err
    assert Path(name).read_bytes() == before


def test_redirected_standard_input_is_an_input(run, train, monkeypatch):
    with open("g.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "standard input" in run("nodes - -o g.csv", 2).err


def test_an_input_folder_is_left_alone(train):
    os.mkdir("parts")
    check_output("parts.csv", inputs=["parts"])
    with pytest.raises(ts.InputError, match="input"):
        check_output("parts/new.csv", inputs=["parts"])


def test_a_file_that_an_input_folder_links_to_is_left_alone(train):
    os.mkdir("parts")
    symlink(Path("../g.csv"), "parts/part-0.csv")
    with pytest.raises(ts.InputError, match="input"):
        check_output("g.csv", inputs=["parts"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nodes absent.csv -o nowhere/out.csv", "no folder"),
        ("nodes absent.csv -o .", "names a folder"),
        ("nodes absent.csv -o out.graphml.gz", "cannot write .graphml"),
        ("nodes absent.csv -o out.csv.gz.gz", "twice"),
        ("info absent.csv -o out.pdf", "cannot write .pdf"),
        ("info absent.csv --json -o out.csv", "does not agree"),
        ("evaluate absent.csv --plot nowhere/p.png", "no folder"),
        ("evaluate absent.csv --plot same -o ./same", "same file"),
        ("reproduce --csv -o out.xlsx", "does not agree"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_read(run, line, message):
    assert message in run(line, 2).err
    assert not os.listdir()


@pytest.mark.parametrize("name", ["m.csv", "m.json", "m.model.gz", "-"])
def test_a_model_is_not_saved_under_the_name_of_another_format(here, name):
    with pytest.raises(ts.InputError, match="model"):
        check_output(name, "model")


def test_a_missing_extra_is_found_before_anything_is_read(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "trollsign[frames]" in run("nodes absent.csv -o out.xlsx", 2).err


@pytest.mark.parametrize("suffix", READERS)
def test_results_are_written_in_the_format_of_their_name(run, train, suffix):
    expected = json.loads(run(f"{EVALUATE} --json").out)
    run(f"{EVALUATE} -o out.{suffix}")
    frame = READERS[suffix](f"out.{suffix}")
    assert frame["model"].tolist() == ["blc-t", "alcone-t"]
    assert frame["mcc"].tolist() == pytest.approx([row["mcc"] for row in expected])
    assert frame["train_fraction"].isna().tolist() == [False, True]


@pytest.mark.parametrize("suffix", ["json", "jsonl", "xlsx.gz"])
def test_predictions_are_written_in_the_format_of_their_name(run, train, suffix):
    for name in ("out.csv", f"out.{suffix}"):
        run(f"predict g.csv --model blc-t -o {name}")
    pd.testing.assert_frame_equal(READERS[suffix](f"out.{suffix}"), pd.read_csv("out.csv"))


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_info_can_be_a_table(run, train, suffix):
    run(f"info g.csv -o out.{suffix}")
    facts = READERS[suffix](f"out.{suffix}").set_index(["subject", "fact"])["value"]
    assert facts["graph", "edges"] == train.n_edges


SIGNALLED = """
import os, sys
from trollsign import cli
from trollsign.io.write import files as _write

def blocks(table):
    yield from table.blocks
    assert any(name.endswith(".tmp") for name in os.listdir())
    os.kill(os.getpid(), int(sys.argv[1]))

_write._blocks = blocks
cli.main(["nodes", "g.csv", "-o", sys.argv[2]])
"""


@needs_signals
@pytest.mark.parametrize(("ending", "name"), [("SIGTERM", "o.xlsx"), ("SIGHUP", "o.csv")])
def test_a_signal_leaves_no_temporary_file(here, train, ending, name):
    number = getattr(signal, ending)
    outcome = subprocess.run(
        [sys.executable, "-c", SIGNALLED, str(int(number)), name],
        env=os.environ | {"TMPDIR": str(here)},
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        capture_output=True,
    )
    assert (outcome.returncode, outcome.stderr) == (-number, b"")
    assert os.listdir() == ["g.csv"]


def test_a_message_quotes_the_users_text_unchanged(run):
    Path("`header=True`").write_text('source,target,sign\n1,2,1\n2,3,"a `sign=False` b"\n')
    message = run("info `header=True`", 2).err
    assert message.startswith("error: `header=True`")
    assert "a `sign=False` b" in message
    assert "--sign" in message


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (
            "the graph's `sign=` and the model's `tie=`.",
            "the graph's --sign and the model's --tie.",
        ),
        ("no 'x `sign=` y'; pass `skip_rows=1`", "no 'x `sign=` y'; pass --skip-rows 1"),
        (r'is "a\" `sign=` b". Pass `header=False`', r'is "a\" `sign=` b". Pass --no-header'),
        ("parts/`sign=`.csv: (see `duplicates=`).", "parts/`sign=`.csv: (see --duplicates)."),
        (
            'pass `part="My `sheet`"` or `format="text"`',
            "pass --part 'My `sheet`' or --format text",
        ),
        ("pass `positive=['a', 2]` `negative=-1`", "pass --positive a --positive 2 --negative -1"),
    ],
)
def test_only_our_own_options_become_flags(monkeypatch, message, expected):
    # The values are quoted here as for a POSIX shell.
    monkeypatch.setattr(sys, "platform", "linux")
    assert respelled(message, []) == expected


@pytest.mark.parametrize(
    ("error", "line"),
    [
        (MemoryError("std::bad_alloc"), "there is not enough memory for this input"),
        (ts.exceptions.OutOfMemoryError('try `model="blc-tu"`'), "try --model blc-tu"),
    ],
)
def test_lack_of_memory_is_one_plain_line(run, train, monkeypatch, error, line):
    def fail(graph):
        raise error

    monkeypatch.setattr(ts.measures, "summary", fail)
    assert run("info g.csv", 2).err == f"error: {line}\n"


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "json"])
def test_reproduce_writes_a_table(run, planted, monkeypatch, suffix):
    monkeypatch.setattr(ts.datasets, "load", lambda name: planted)
    run(f"reproduce --quick --dataset slashdot --method {tables.METHODS[0]} -o out.{suffix}")
    edges = READERS[suffix](f"out.{suffix}").set_index("measure").loc["edges"]
    assert (edges["paper"], edges["ours"]) == (549202, planted.n_edges)
