"""Mistakes on the latest fifth of the signs: with one fit, with refits, and with a stream.

Run `python benchmarks/rolling.py`, with the real networks at hand.
"""

import warnings

import trollsign as ts

NETWORKS = ("bitcoin-alpha", "bitcoin-otc", "wikipedia")
#: Each row's model and protocol.
WAYS = {
    "One fit": ("stack", "future"),
    "Ten fits": ("stack", "rolling"),
    "A stream": ("stream", "stream"),
}


def main() -> None:
    graphs = [ts.datasets.load(name) for name in NETWORKS]
    print(f"| | {' | '.join(NETWORKS)} |\n|---|--:|--:|--:|")
    for label, (model, protocol) in WAYS.items():
        cells = []
        for graph in graphs:
            (result,) = ts.evaluate(graph, model, 0.8, 1, protocol=protocol)
            mistakes = result.mistakes / result.constant_mistakes
            cells.append(f"{mistakes:.2f} / {result.log_loss / result.constant_log_loss:.2f}")
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    main()
