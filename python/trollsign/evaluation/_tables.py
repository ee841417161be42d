"""An evaluation's records as tables for people, in Markdown or in HTML."""

import html
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from trollsign._base import display
from trollsign._base.results import html_table

Record: TypeAlias = Mapping[str, Any]
#: Each column's heading, and the text of its cell for a record.
ColumnFormats: TypeAlias = dict[str, Callable[[Record], str]]


class _Section(NamedTuple):
    """A table, or a line of text alone."""

    text: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


def setting_of(record: Record) -> str:
    """A result's protocol, with what tells its rows apart."""
    if record["role"]:
        return f"{record['protocol']} ({record['role']})"
    return str(record["chosen_by"] or record["protocol"])


def _number(name: str, spec: str, scale: float = 1) -> Callable[[Record], str]:
    return lambda record: "" if math.isnan(record[name]) else format(scale * record[name], spec)


def _percent(name: str) -> Callable[[Record], str]:
    return _number(name, ".2f", 100)


def _with_deviation(name: str) -> Callable[[Record], str]:
    mean, deviation = _percent(name), _percent(f"{name}_sd")
    return lambda record: mean(record) + ("" if record["runs"] == 1 else f" ± {deviation(record)}")


def _with_constant(name: str, spec: str, scale: float = 1) -> Callable[[Record], str]:
    ours, constant = _number(name, spec, scale), _number(f"constant_{name}", spec, scale)
    return lambda record: f"{ours(record)} ({constant(record)})".lstrip()


_SCORES: ColumnFormats = {
    "accuracy %": _with_deviation("accuracy"),
    "MCC %": _with_deviation("mcc"),
    "AUC %": _percent("auc"),
    "seconds": _number("seconds", ".3f"),
}
_BESIDE_A_CONSTANT: ColumnFormats = {
    "accuracy %": _with_constant("accuracy", ".2f", 100),
    "mistakes": _with_constant("mistakes", ",.0f"),
    "log loss": _with_constant("log_loss", ".3f"),
    "calibration error": _number("calibration_error", ".3f"),
}
_NEGATIVE_EDGES: ColumnFormats = {
    "precision %": _percent("precision"),
    "recall %": _percent("recall"),
    "average precision %": _percent("average_precision"),
}
_RATINGS: ColumnFormats = {
    "RMSE": _number("rmse", ".4g"),
    "of the mean": _number("mean_rmse", ".4g"),
    "of additive effects": _number("additive_rmse", ".4g"),
    "correlation": _number("correlation", ".3f"),
    "additive correlation": _number("additive_correlation", ".3f"),
    "seconds": _number("seconds", ".3f"),
}
#: Each table's introduction, the figure that a record needs to appear in it, and its columns.
_TABLES = [
    ("", "accuracy", _SCORES),
    (
        "In brackets, a constant answer: the training majority, and its share.",
        "constant_accuracy",
        _BESIDE_A_CONSTANT,
    ),
    ("Finding the negative edges:", "recall", _NEGATIVE_EDGES),
    (
        "Ratings, beside their mean and beside additive effects of the source and the target:",
        "rmse",
        _RATINGS,
    ),
]


def _headings(records: Sequence[Record]) -> ColumnFormats:
    model: ColumnFormats = {"model": lambda record: str(record["model"])}
    if any(record["chosen_by"] for record in records):
        return model | {"chosen by": setting_of, "labels": _number("labels", ",.0f")}
    return model | {"protocol": setting_of, "signs %": _number("queried", ".1f", 100)}


def _majority_lines(records: Sequence[Record]) -> list[str]:
    by_share = {row["queried"]: row for row in records if not math.isnan(row["majority_mistakes"])}
    return [
        f"A running majority, after {share:.1%} of the signs: "
        f"accuracy {row['majority_accuracy']:.2%}, {row['majority_mistakes']:,.0f} mistakes, "
        f"log loss {row['majority_log_loss']:.3f}."
        for share, row in by_share.items()
    ]


def _sections(records: Sequence[Record], hint: str | None) -> Iterator[_Section]:
    for text, needed, measures in _TABLES:
        cells = _headings(records) | measures
        shown = [record for record in records if not math.isnan(record[needed])]
        if shown:
            rows = [[cell(record) for cell in cells.values()] for record in shown]
            yield _Section(text, list(cells), rows)
    yield from map(_Section, _majority_lines(records))
    if hint:
        yield _Section(f"Note: {hint}")


def as_text(records: Sequence[Record], hint: str | None) -> str:
    """Markdown tables, with a line of text before most of them."""
    parts = []
    for text, header, rows in _sections(records, hint):
        parts += [text, display.table(header, rows, left=2) if header else ""]
    return "\n\n".join(filter(None, parts)) or "Evaluation([])"


def as_html(records: Sequence[Record], hint: str | None) -> str:
    """The same tables for a notebook."""
    return "".join(
        html_table(header, rows, text) if header else f"<p>{html.escape(text)}</p>"
        for text, header, rows in _sections(records, hint)
    )
