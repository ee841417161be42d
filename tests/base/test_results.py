import copy
import pickle
from typing import NamedTuple

import numpy as np
import pytest

from trollsign._base.results import ExtendedTuple, TableResult, html_summary

HOSTILE = "<script>alert(1)</script>"


class Fields(NamedTuple):
    first: int
    second: int


class Pair(ExtendedTuple, Fields):
    label: str = "none"
    _context: object = None


class Names(TableResult):
    def _columns(self):
        return {HOSTILE: np.array([HOSTILE, "\x1b[2J", *"abcde"], object), "x": np.arange(7) / 3}


def test_an_extended_tuple_unpacks_as_before_and_keeps_its_attributes():
    pair = Pair(1, 2, label="kept", _context=7)
    assert tuple(pair) == (1, 2)
    assert pair._asdict() == {"first": 1, "second": 2, "label": "kept"}
    assert repr(pair) == "Pair(first=1, second=2, label='kept')"
    assert Pair(**pair._asdict()).label == "kept"
    assert pair._replace(label="new", first=0)._asdict() == {
        "first": 0,
        "second": 2,
        "label": "new",
    }
    for same in (pair._replace(), copy.copy(pair), pickle.loads(pickle.dumps(pair))):
        assert (same, same.label, same._context) == (pair, "kept", 7)
    with pytest.raises(ValueError, match="third"):
        pair._replace(third=3)


def test_a_table_shows_its_first_rows_as_text():
    assert Names().to_frame().shape == (7, 2)
    assert repr(Names()).startswith("Names: 7 rows")
    assert "0.3333" in repr(Names())
    assert "\x1b" not in repr(Names())
    for page in (Names()._repr_html_(), html_summary(HOSTILE, {HOSTILE: HOSTILE})):
        assert "<script>" not in page
        assert "&lt;script&gt;" in page
