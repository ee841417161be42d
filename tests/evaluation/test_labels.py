"""The labels that users give to `evaluate` are text, not markup."""

import io

import pytest

import trollsign as ts

LABELS = ["a|b", "\x1b[2Jwipe\nline", r"$\nonsense{$", "_private"]


@pytest.fixture
def results(planted):
    return ts.evaluate(planted, {label: ts.BLC("t") for label in LABELS}, 0.5, repeats=1)


def test_a_label_stays_in_its_cell_in_every_table(results):
    for table, n_bars in zip(repr(results).split("\n\n")[::2], (8, 8, 7), strict=True):
        counts = [line.replace("\\|", "").count("|") for line in table.splitlines()]
        assert counts == [n_bars] * (2 + len(LABELS))
    assert "\x1b" not in repr(results)
    assert [row.model for row in results] == LABELS


def test_a_legend_shows_every_label_as_it_is(results):
    figure = ts.plot.learning_curves(results)
    figure.savefig(io.BytesIO(), format="svg")
    shown = [text.get_text() for text in figure.legends[0].get_texts()]
    assert shown == ["a|b", r"\x1b[2Jwipe\nline", *LABELS[2:]]
