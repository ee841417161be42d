"""TrollStack on tables with repeated pairs and attributes, beside a script of group-bys.

python benchmarks/tables.py [SECTION ...]

TROLLSIGN_TEST_TABLES must name the folder of tables in docs/explanations/architecture.md.
"""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import lightgbm
import numpy as np
import pandas as pd
import polars as pl
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_predict

import trollsign as ts
from costs import seconds_of
from sections import print_sections
from trollsign._base.arrays import Floats
from trollsign._base.display import table

SEEDS = range(3)
FOLDS = 5


class Case(NamedTuple):
    title: str
    #: It has the columns source, target and rating, and perhaps time.
    frame: pd.DataFrame
    attributes: list[str]
    shares: tuple[float, ...]


def _read(name: str) -> pd.DataFrame:
    frame = pd.read_csv(Path(os.environ["TROLLSIGN_TEST_TABLES"], f"{name}.csv.gz"))
    if "stars" in frame:
        ends = {"source": "u" + frame["user"].astype(str), "target": "i" + frame["item"]}
        frame = frame.assign(**ends, rating=frame["stars"] - 3.5)
    frame = frame.rename(columns={"sign": "rating"})
    return frame[(frame["source"] != frame["target"]) & (frame["rating"] != 0)].reset_index()


def _cases() -> list[Case]:
    otc, rng = _read("otc-notes"), np.random.default_rng(12345)
    otc["outside"] = 0.6 * np.sign(otc["rating"]) + rng.normal(size=len(otc))
    otc["noise"] = rng.normal(size=len(otc))
    otc["shuffled_notes"] = rng.permutation(otc["notes"].to_numpy(object))
    return [
        Case("Reddit", _read("reddit-top500"), [], (0.8,)),
        Case("Polis", _read("polis-uberx"), [], (0.8,)),
        Case("OTC", otc, [], (0.03, 0.15, 0.8)),
        Case("OTC, notes", otc, ["notes"], (0.03, 0.15, 0.8)),
        Case("OTC, outside score", otc, ["outside"], (0.03,)),
        Case("OTC, random number", otc, ["noise"], (0.03,)),
        Case("OTC, shuffled notes", otc, ["shuffled_notes"], (0.03,)),
        Case("Amazon, text", _read("amazon-instruments"), ["summary", "review"], (0.15, 0.8)),
    ]


def _trollsign(frame: pd.DataFrame, attributes: list[str]) -> Floats:
    """The log-odds of each row without a rating."""
    with warnings.catch_warnings(action="ignore", category=ts.TrollsignWarning):
        graph = ts.SignedGraph.from_frame(
            frame, "source", "target", "rating", attributes=attributes, duplicates="keep"
        )
        return ts.TrollStack().fit(graph).decision_function(graph.unknown_edges)


def _attribute_scores(frame: pd.DataFrame, attributes: list[str]) -> Floats:
    """The log-odds from the attributes alone, out of fold on the known rows. Text is by TF-IDF."""
    known, cells = frame["rating"].notna().to_numpy(), frame[attributes]
    if pd.api.types.is_numeric_dtype(cells.iloc[:, 0]):
        features = cells.to_numpy()
    else:
        texts = cells.fillna("").agg(" ".join, axis=1)
        features = TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True).fit_transform(texts)
    model, labels = LogisticRegression(C=10, solver="liblinear"), frame["rating"][known] > 0
    scores: Floats = model.fit(features[known], labels).decision_function(features)
    scores[known] = cross_val_predict(
        model, features[known], labels, cv=FOLDS, method="decision_function"
    )
    return scores


def _counts(frame: pd.DataFrame) -> Floats:
    """The rows, known rows and mean sign of each source, target, pair and reverse pair."""
    sources, targets = np.split(pd.factorize(pd.concat([frame["source"], frame["target"]]))[0], 2)
    signs, size = np.sign(frame["rating"]), 2 * len(frame)
    pairs, reverses = sources * size + targets, targets * size + sources
    folds = np.random.default_rng(0).integers(FOLDS, size=len(frame))
    folds[signs.isna()] = FOLDS
    counts = np.empty((len(frame), 12))
    for fold in range(FOLDS + 1):
        asked, shown = folds == fold, signs.mask(folds == fold)
        lookups = (sources, sources), (targets, targets), (pairs, pairs), (pairs, reverses)
        counts[asked] = np.hstack(
            [
                shown.groupby(keys).agg(["size", "count", "mean"]).reindex(wanted[asked])
                for keys, wanted in lookups
            ]
        )
    return counts


def _boosted(frame: pd.DataFrame, features: Floats) -> Floats:
    known = frame["rating"].notna().to_numpy()
    data = lightgbm.Dataset(features[known], (frame["rating"][known] > 0).to_numpy())
    options = {"objective": "binary", "learning_rate": 0.05, "verbose": -1, "num_threads": 1}
    return np.asarray(lightgbm.train(options, data, 150).predict(features[~known], raw_score=True))


def _rivals(frame: pd.DataFrame, attributes: list[str]) -> dict[str, Floats]:
    counts = _counts(frame)
    scores = {"counts with LightGBM": _boosted(frame, counts)}
    if attributes:
        alone = _attribute_scores(frame, attributes)
        scores["attributes alone"] = alone[frame["rating"].isna()]
        scores["both with LightGBM"] = _boosted(frame, np.column_stack([counts, alone]))
    return scores


def _row(case: Case, share: float, methods: list[str]) -> list[str]:
    results: dict[str, list[tuple[float, float]]] = {method: [] for method in methods}
    for seed in SEEDS:
        is_hidden = np.random.default_rng(seed).random(len(case.frame)) >= share
        frame = case.frame.assign(rating=case.frame["rating"].mask(is_hidden))
        signs = np.sign(case.frame["rating"][is_hidden]).to_numpy(np.int8)
        found = {"TrollStack": _trollsign(frame, case.attributes)} | _rivals(frame, case.attributes)
        for method, scores in found.items():
            mcc = ts.metrics.mcc(signs, np.where(scores > 0, 1, -1))
            results[method].append((100 * mcc, ts.metrics.auc(signs, scores)))
    cells = ["{:.1f} / {:.3f}".format(*np.mean(r, axis=0)) if r else "" for r in results.values()]
    return [case.title, f"{share:.0%}", *cells]


def tables() -> Iterator[str]:
    """MCC / AUC on the rows whose signs are hidden at random."""
    methods = ["TrollStack", "counts with LightGBM", "attributes alone", "both with LightGBM"]
    rows = [_row(case, share, methods) for case in _cases() for share in case.shares]
    yield table(["table", "known", *methods], rows)


def _commented(n_rows: int) -> pl.DataFrame:
    """A planted network with 80% of its signs, and a comment of eight words on each row."""
    graph, rng = ts.datasets.synthetic(n_rows // 10, n_rows, seed=0), np.random.default_rng(0)
    letters, size = list("abcdefghijklmnop"), 20_000
    vocabulary = pl.Series(["".join(rng.choice(letters, n)) for n in rng.integers(2, 9, size)])
    # The ranks follow Zipf's law, and that of the first word depends on the sign.
    ranks = [(size ** rng.random(n_rows)).astype(np.int32) - 1 for _ in range(8)]
    ranks[0] += graph.signs > 0
    comments = pl.select(pl.concat_str(map(vocabulary.gather, ranks), separator=" ")).to_series()
    signs = np.where(rng.random(n_rows) < 0.8, graph.signs, np.nan)
    return pl.DataFrame(
        {"source": graph.sources, "target": graph.targets, "sign": signs, "comment": comments}
    )


def _growth_row(n_rows: int, runs: int) -> list[str]:
    frame = _commented(n_rows)
    # A tenth of the pairs, with ten rows each on average, and each row's own sign.
    pairs = frame.select("source", "target").head(n_rows // 10)
    repeated = frame.with_columns(pairs.sample(n_rows, with_replacement=True, seed=0))
    jobs = (
        lambda: ts.predict(frame),
        lambda: ts.predict(frame, attributes=["comment"]),
        lambda: ts.predict(repeated),
    )
    seconds = np.min([[seconds_of(job) for job in jobs] for _ in range(runs)], axis=0)
    return [f"{n_rows:,}", *(f"{1e9 * each / n_rows:,.0f}" for each in seconds)]


def growth() -> Iterator[str]:
    """The nanoseconds that `predict` takes for each row of a frame."""
    rows = [_growth_row(1_000_000, runs=3), _growth_row(10_000_000, runs=1)]
    yield table(["rows", "plain", "with comments", "with repeats"], rows)


if __name__ == "__main__":
    print_sections(tables, growth)
