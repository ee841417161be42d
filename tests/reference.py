"""The paper's rule, slowly and in exact fractions. Rows are (source, target, sign or rating)."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

HALF = Fraction(1, 2)


def sign_of(rating):
    return (rating > 0) - (rating < 0)


def shares(rows, end):
    """The negative share of the known edges at each node; `end` is 0 for t and 1 for u."""
    seen = defaultdict(list)
    for row in rows:
        if row[2]:
            seen[row[end]].append(row[2])
    return {
        node: Fraction(sum(-min(rating, 0) for rating in signs), sum(map(abs, signs)))
        for node, signs in seen.items()
    }


def sums(rows):
    t, u = shares(rows, 0), shares(rows, 1)
    return [t.get(source, HALF) + u.get(target, HALF) for source, target, _ in rows]


def merit(truth, predicted, objective):
    """Accuracy, or the MCC squared with its sign."""
    pairs = list(zip(truth, predicted, strict=True))
    tp, fp, fn, tn = (pairs.count(cell) for cell in [(1, 1), (-1, 1), (1, -1), (-1, -1)])
    if objective == "accuracy" or len(set(truth)) == 1:
        return tp + tn
    spread, covariance = (tp + fp) * (tp + fn) * (tn + fp) * (tn + fn), tp * tn - fp * fn
    return Fraction(covariance * abs(covariance), spread or 1)


def best_threshold(rows, objective="accuracy"):
    known = [
        (score, sign_of(row[2])) for score, row in zip(sums(rows), rows, strict=True) if row[2]
    ]
    cuts = [-1, *((a + b) / 2 for a, b in pairwise(sorted({score for score, _ in known}))), 3]
    truth = [sign for _, sign in known]
    return max(cuts, key=lambda k: merit(truth, [-1 if s > k else 1 for s, _ in known], objective))


def predict(rows, features="tu", objective="accuracy", tie=1, reciprocal=False):
    def side(margin):
        return 1 if margin > 0 else -1 if margin < 0 else tie

    if features == "tu":
        cut = best_threshold(rows, objective)
        signs = [side(cut - score) for score in sums(rows)]
    else:
        end = "tu".index(features)
        known, usual = shares(rows, end), sum(sign_of(row[2]) for row in rows)
        signs = [side(HALF - known[row[end]] if row[end] in known else usual) for row in rows]
    back = {(target, source): sign for source, target, sign in rows if reciprocal and sign}
    return [back.get(row[:2]) or sign for row, sign in zip(rows, signs, strict=True)]


def triads(rows, source, target):
    """The 36 counts of a pair, then its common neighbours."""

    def kinds(node, other):
        leaving = [sign + 1 for a, b, sign in rows if (a, b) == (node, other)]
        return leaving + [sign + 4 for a, b, sign in rows if (a, b) == (other, node)]

    counts = [0] * 37
    for third in {node for row in rows for node in row[:2]}:
        cells = [6 * a + b for a in kinds(source, third) for b in kinds(target, third)]
        for cell in cells + [36] * bool(cells):
            counts[cell] += 1
    return counts
