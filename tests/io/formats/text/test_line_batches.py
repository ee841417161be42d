"""A text gives the same rows wherever it is cut, and each as soon as its line is whole."""

import io

import numpy as np
import pytest

import trollsign as ts
from trollsign.io._read import read_rows
from trollsign.io.formats.text.line_batches import LineBatches
from trollsign.io.sources.pipes import as_utf8

TEXTS = [
    ("a,b,1\nb,b,-2\na,b,\nc,a,1", {}),
    ("1 2 -1 1300000000\n2 3 1 1300000005\n", {}),
    ("\ufeffvote;to;from\r\n-1;é;b\r\n\r\n1;c;d\r\n", {}),
    ("# a comment\n# FromNodeId\tToNodeId\tSign\n1\t2\t-1\n# more\n2\t3\t1\n", {}),
    ("My export\nsource,target,sign\na,b,-1\nsource,target,sign\nb,c,1\n", {}),
    ("alpha,beta,gamma\n1,2,-1\n2,3,1\n", {}),
    ('source,target,sign\na,b,-1\n"two\nlines",b,1\nb,c,1\n', {}),
    ("source,target,sign,date\na,b,-1,13/04/2013\nb,c,1,01/05/2013\nc,d,1,\n", {}),
    ("junk\njunk\n1,2,5\n2,3,1\n", {"skip_rows": 2, "midpoint": 3}),
    (
        "x,no,a,b\ny,ok,b,c\n",
        {"source": 2, "target": 3, "sign": 1, "negative": "no", "positive": "ok"},
    ),
    ("sep=;\na;b;-1\nb;c;1\n", {}),
]


def listed(rows):
    times = np.full(rows.size, np.nan) if rows.times is None else rows.times
    numbers = np.nan_to_num([rows.ratings, times]).tolist()
    return list(
        zip(rows.sources.to_list(False), rows.targets.to_list(False), *numbers, strict=True)
    )


def batches(data, size, options):
    pieces = (data[at : at + size] for at in range(0, len(data), size))
    return LineBatches("pipe", options, is_live=True).rows(as_utf8(pieces, None))


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
@pytest.mark.parametrize(("text", "options"), TEXTS)
def test_any_cut_gives_the_rows_of_the_whole_file(text, options, size):
    found = [listed(rows) for rows in batches(text.encode(), size, options)]
    whole = listed(read_rows(io.BytesIO(text.encode()), options))
    assert [row for rows in found for row in rows] == whole
    assert size > 1 or len(found) == len(whole)


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize("bad", [b"c,d,maybe,3", b"c,d,1,soon", b"c,\xff,1,3", b'c,"d,1,3'])
def test_a_bad_line_is_named_after_the_rows_above_it(bad, size):
    found = []
    data = b"source,target,sign,time\r\na,b,-1,1\r\nb,c,1,2\r\n" + bad + b"\r\nd,e,1,4\r\n"
    with pytest.raises(ts.InputError, match="line 4"):
        found.extend(row for rows in batches(data, size, {}) for row in listed(rows))
    assert found == [("a", "b", -1, 1), ("b", "c", 1, 2)]


def test_labels_of_zero_and_one_are_questioned():
    with pytest.warns(ts.TrollsignWarning, match="midpoint=0.5"):
        list(batches(b"a,b,1\nb,c,0\n", 1, {}))
