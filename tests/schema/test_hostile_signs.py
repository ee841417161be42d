"""A sign column whose name means hostile."""

import io

import pandas as pd
import pytest

import trollsign as ts
from support import quiet, read

NAMES = "is_hostile toxic isAbusive flagged spam severe_toxic hate_speech was_reported TOXIC_LABEL"


def table(name, cells):
    rows = [f"n{at},n{at + 1},{cell}\n" for at, cell in enumerate(cells)]
    return f"source,target,{name}\n" + "".join(rows)


def signs(text, **options):
    with quiet():
        return read(text, **options).signs.tolist()


@pytest.mark.parametrize("name", NAMES.split())
@pytest.mark.parametrize("cells", [("true", "false", ""), (1, 0, ""), ("Yes", "No", "NA")])
def test_true_is_negative_and_the_note_says_so(name, cells):
    with pytest.warns(ts.TrollsignWarning, match=f"'{name}'.*taken as negative"):
        assert read(table(name, cells)).signs.tolist() == [-1, 1, 0]


@pytest.mark.parametrize("options", [{"midpoint": 0.5}, {"sign": "toxic"}, {"sign": 2}])
@pytest.mark.parametrize("cells", [(1, 0), (True, False)])
def test_other_options_do_not_turn_it_round(options, cells):
    assert signs(table("toxic", cells), **options) == [-1, 1]


@pytest.mark.parametrize("kind", [bool, int, float])
def test_a_frame_and_parquet_are_read_like_text(kind):
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "is_spam": [kind(1), kind(0)]})
    frame.to_parquet(file := io.BytesIO())
    with quiet():
        assert ts.SignedGraph.from_frame(frame).signs.tolist() == [-1, 1]
    assert signs(file.getvalue()) == [-1, 1]


@pytest.mark.parametrize("name", ["not_toxic", "non_hostile", "is_friendly", "friend_or_foe"])
def test_other_names_leave_true_positive(name):
    assert signs(table(name, ["true", "false"])) == [1, -1]


def test_codes_and_words_keep_their_meaning():
    assert signs(table("flagged", [1, 0]), positive=1, negative=0) == [1, -1]
    assert signs(table("hostility", ["friendly", "hostile"])) == [1, -1]
    assert signs(table("toxic", [1, 0, 9]), unknown=9) == [-1, 1, 0]


@pytest.mark.parametrize(("name", "cells"), [("toxicity", (0.9, 0.1)), ("is_hostile", (1, -1))])
def test_other_numbers_are_refused_with_the_options_that_read_them(name, cells):
    with pytest.raises(ts.InputError) as caught:
        read(table(name, cells))
    assert caught.value.code == "unclear_polarity"
    assert signs(table(name, cells), **caught.value.suggestion) == [-1, 1]


@pytest.mark.parametrize("other", ["weight", "n_words"])
def test_a_hostile_flag_beats_a_count(other):
    assert signs(f"source,target,{other},is_toxic\na,b,3,1\nb,c,12,0\n") == [-1, 1]
