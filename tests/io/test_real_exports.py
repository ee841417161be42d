"""Small files in the forms of real exports, each read as `exports/expected.csv` says."""

import csv
import json
import shlex
from contextlib import suppress
from pathlib import Path

import pytest

import trollsign as ts
from support import quiet
from trollsign.cli import main

FOLDER = Path(__file__).parent / "exports"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text("utf-8").splitlines()))
COUNTS = ("nodes", "edges", "positive", "negative", "unknown")
#: The files that are refused, and the counts that the suggested command gives.
AFTER_THE_SUGGESTION = {
    "signor-lowercase.tsv": "6 4 1 3 0",
    "rollcall-votes.csv": "5 6 3 2 1",
    "replies-blank-parent.csv": "3 3 2 1 0",
}


def run(arguments, capsys):
    """The counts, or `None` after a refusal, and what was printed for the user."""
    with suppress(SystemExit):
        main(arguments)
    out, err = capsys.readouterr()
    return " ".join(str(json.loads(out)[name]) for name in COUNTS) if out else None, err


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_an_export_is_read_or_refused_with_a_command_that_reads_it(case, capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    counts, err = run(["info", case["file"], "--json", *shlex.split(case["options"])], capsys)
    message = err.replace(case["file"], "")
    if counts is None:
        assert case["file"] in AFTER_THE_SUGGESTION, err
        assert case["or a refusal names"] in message
        program, *arguments = shlex.split(err.rpartition("Try: ")[2])
        assert program == "trollsign"
        assert run(arguments, capsys)[0] == AFTER_THE_SUGGESTION[case["file"]]
    else:
        assert case["counts"] in (counts, "any")
        assert case["a note names"] in message


@pytest.mark.parametrize(
    ("name", "options", "rows", "negative", "is_bipartite"),
    [
        ("otc-notes", {}, 35_857, 3_473, False),
        ("reddit-top500", {}, 171_669, 26_427, False),
        ("polis-uberx", {}, 43_211, 12_021, False),
        ("amazon-instruments", {"midpoint": 3}, 10_261, 467, True),
    ],
)
def test_a_real_table_is_read(tables, recwarn, name, options, rows, negative, is_bipartite):
    graph = ts.read_edges(tables / f"{name}.csv.gz", duplicates="keep", **options)
    assert any("bipartite" in str(note.message) for note in recwarn) == is_bipartite
    if is_bipartite:
        with quiet():
            path = tables / f"{name}.csv.gz"
            graph = ts.read_edges(path, duplicates="keep", bipartite=True, **options)
    assert (graph.report.rows, (graph.signs < 0).sum()) == (rows, negative)
    assert (graph.times is None) == (name == "reddit-top500")


@pytest.mark.parametrize(
    ("name", "sign"),
    [("argilla-flat.json", "sign.responses"), ("rollcall-votes.csv", "cast_code")],
)
def test_without_options_the_suggestion_still_finds_the_signs(name, sign):
    with pytest.raises(ts.InputError) as caught:
        ts.read_edges(FOLDER / name)
    assert caught.value.suggestion["sign"] == sign


def test_an_unknown_word_between_the_ids_is_what_the_error_quotes():
    with pytest.raises(ts.InputError, match="the sign is 'supports'"):
        ts.read_edges(FOLDER / "triples-middle.json")
