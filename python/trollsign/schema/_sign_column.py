"""Which column holds the signs, when the user has not said."""

import math
import re
from collections.abc import Sequence

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.schema import _column_names
from trollsign.schema._column_names import best, is_incidental, listed, may_name_signs, words_of
from trollsign.schema._column_values import (
    Sample,
    are_flags,
    has_truths,
    is_constant,
    is_row_key,
    is_scale,
)
from trollsign.schema._end_names import names_id
from trollsign.schema._hostile_signs import names_hostility
from trollsign.schema._notes import Note
from trollsign.schema._sign_codes import SignCodes

#: How the names of other columns of signs end. An earlier pattern beats a later one.
_WIDER_NAMES = [
    re.compile(
        r"sign|overall(?:rating|score)?|recommended|votedup|thumbsup|liked|positive|upvote"
        r"|(?:review|star|user)?rating|stars?|sentiment|polarity|stance|(?:vote|rating)value"
    ),
    re.compile(r"score|vote|points|grade|label|verdict|decision|choices?|support|agree|weight"),
]
#: Words that mark a summary of many rows, or a number about something else.
_SUMMARIES = {"avg", "average", "mean", "count", "num", "n", "helpful", "helpfulness", "weighted"}


class UnsureSign(InputError):
    """Several columns could hold the signs."""

    #: The doubt in words, and the position of the likeliest column.
    cause: str
    likely: int


def sign_name_rank(name: str) -> int | None:
    """How well a name such as `review_stars` suits the signs, from 0, or `None` if it does not."""
    words = words_of(name)
    if not _SUMMARIES.isdisjoint(words):
        return None
    endings = ["".join(words[start:]) for start in range(len(words))]
    ranks = (rank for rank, names in enumerate(_WIDER_NAMES) if any(map(names.fullmatch, endings)))
    return 0 if names_hostility(name) else next(ranks, None)


def _known(cells: Sequence[str], codes: SignCodes | None = None) -> list[float]:
    ratings = (_core.rating(cell, codes) for cell in set(cells))
    return [rating for rating in ratings if rating is not None and not math.isnan(rating)]


def ratings_in(cells: Sequence[str], codes: SignCodes | None = None) -> list[float] | None:
    """The known ratings among `cells`, or `None` if they are not ratings, or are times."""
    if any(_core.rating(cell, codes) is None for cell in set(cells)):
        return None
    known = _known(cells, codes)
    return None if known and min(known) > 1e8 else known


def _holds_both_signs(cells: Sequence[str]) -> bool:
    return set(_known(cells)) - {0} == {1, -1}


def _has_negatives(cells: Sequence[str]) -> bool:
    return min(_known(cells), default=0) < 0


def _spells_both_signs(cells: Sequence[str]) -> bool:
    return _holds_both_signs(cells) and not has_truths(cells)


def _shown(names: Sequence[str] | None, at: int) -> str:
    return f"the column {names[at]!r}" if names and names[at] else f"column {at} (counting from 0)"


def _overruled(names: Sequence[str] | None, loser: int, winner: int, notes: list[str]) -> int:
    message = (
        f"took {_shown(names, winner)} as the sign, since it holds both signs and "
        f"{_shown(names, loser)} does not (see `sign=`)."
    )
    notes.append(Note(message, "guessed_sign", "sign"))
    return winner


def _merit(cells: Sequence[str]) -> tuple[bool, ...]:
    """Orders columns by how much their cells look like signs."""
    return bool(ratings_in(cells)), _has_negatives(cells), not is_constant(cells), is_scale(cells)


def _only(found: Sequence[int], names: Sequence[str], sample: Sample) -> int | None:
    if len(found) <= 1:
        return found[0] if found else None
    likely = max(found, key=lambda at: _merit(sample(at)))
    cause = f"the sign could be in any of {listed([names[at] for at in found])}"
    error = UnsureSign(
        f"{cause}. Choose one with `sign=`.",
        code="unsure_sign",
        option="sign",
        suggestion={"sign": names[likely]},
    )
    error.cause, error.likely = cause, likely
    raise error


def unnamed_sign(
    free: Sequence[int], sample: Sample, notes: list[str], codes: SignCodes | None
) -> int:
    """The sign column of a table without names: the first free one, unless another is likelier."""
    if codes is not None and codes.closed:
        return next((at for at in free if _known(sample(at), codes)), free[0])
    cells = sample(free[0])
    if (ratings := ratings_in(cells)) is None and None not in map(_core.rating, cells):
        raise InputError(
            f"column {free[0]} (counting from 0) holds times or ids, not signs. Pass `sign=` "
            "with the position of the signs, or `sign=False` if there are none.",
            code="no_signs",
            option="sign",
            suggestion={"sign": next((at for at in free if ratings_in(sample(at))), False)},
        )
    for at in free[1:] if ratings and min(ratings) >= 0 else ():
        if not {-1.0} <= set(ratings_in(sample(at)) or ()) <= {-1.0, 0.0, 1.0}:
            continue
        if ratings and max(ratings) > 1:
            raise InputError(
                f"there is no header, and the signs could be in column {free[0]} or {at} "
                "(counting from 0). Pass `source=`, `target=` and `sign=`.",
                code="unsure_sign",
                option="sign",
                suggestion={"sign": at},
            )
        if ratings and min(ratings) == 1 and _holds_both_signs(sample(at)):
            return free[0] if has_truths(sample(at)) else _overruled(None, free[0], at, notes)
    return free[0]


def _rivals(names: Sequence[str], chosen: int, free: Sequence[int], sample: Sample) -> list[int]:
    """The columns with both signs, if `chosen` holds only ones, or magnitudes."""
    ratings = ratings_in(sample(chosen))
    if not ratings or min(ratings) < 0 or _column_names.plainly_names_signs(names[chosen]):
        return []
    ones, by_name = set(ratings) == {1}, bool(best("sign", [names[chosen]]))
    if by_name and not ones and not _column_names.names_magnitudes(names[chosen]):
        return []

    def is_rival(at: int) -> bool:
        cells = sample(at)
        if names_hostility(names[at]):
            return (ones or words_of(names[chosen]) == ["weight"]) and are_flags(cells)
        if best("sign", [names[at]]) or may_name_signs(names[at]):
            known = _known(cells)
            return min(known, default=0) < 0 < max(known) if ones else _holds_both_signs(cells)
        return ones and _holds_both_signs(cells) and not has_truths(cells)

    return [at for at in free if at != chosen and is_rival(at)]


def _by_content(names: Sequence[str], free: Sequence[int], sample: Sample) -> list[int]:
    """The columns that could hold signs, where none has a usual name."""
    rated = [at for at in free if ratings_in(sample(at)) is not None]
    likely = [at for at in free if may_name_signs(names[at]) and _known(sample(at))]
    words = [at for at in likely if _holds_both_signs(sample(at))]
    return [at for at in likely if at in rated] or _narrowed(names, rated, sample) or words


def _narrowed(names: Sequence[str], rated: list[int], sample: Sample) -> list[int]:
    """Of several columns of ratings, those that are likeliest to be the signs."""
    rated = [at for at in rated if not names_id(names[at]) or _has_negatives(sample(at))]
    rated = [at for at in rated if _known(sample(at))] or rated
    if all(sign_name_rank(names[at]) != 0 for at in rated):
        # Both signs say more than a name such as `score` does.
        rated = [at for at in rated if _spells_both_signs(sample(at))] or rated
    ranks = {at: rank for at in rated if (rank := sign_name_rank(names[at])) is not None}
    suited = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    # A field at the top of a record beats one that is nested, and a short name a qualified one.
    rated = suited or [at for at in rated if "." not in names[at]] or rated
    return [at for at in suited if len(words_of(names[at])) == 1] or rated


def _holds_codes(cells: Sequence[str]) -> bool:
    return is_scale(cells) and not is_row_key(cells)


def usual_signs(names: Sequence[str], taken: Sequence[int | None], sample: Sample) -> list[int]:
    """The columns with the usual names, unless they hold ids, or count a review's votes."""
    found = best("sign", names, taken)
    # `vote_id` is the key of a vote, unless it holds the code of one.
    ids = [at for at in found if names_id(names[at])]
    if keys := [at for at in ids if not _holds_codes(sample(at))]:
        return usual_signs(names, [*taken, *keys], sample)
    if len(found) > 1:
        found = [at for at in found if ratings_in(sample(at)) is not None] or found
    if len(found) == 1 and words_of(names[found[0]]) == ["vote"]:
        stars = [at for at, name in enumerate(names) if name == "overall" and at not in taken]
        return stars if stars and not _has_negatives(sample(found[0])) else found
    return found


def _by_codes(
    names: Sequence[str], free: Sequence[int], sample: Sample, codes: SignCodes
) -> list[int]:
    """The columns that hold the user's codes, or else those whose names suit."""
    coded = [at for at in free if _known(sample(at), codes)]
    wholly = [at for at in coded if ratings_in(sample(at), codes) is not None]
    named = best("sign", names, [at for at in range(len(names)) if at not in coded])
    kinds = [at for at in wholly or coded or free if may_name_signs(names[at])]
    usual = [at for at in best("sign", names) if at in free]
    return (
        named
        or (kinds if coded else usual or kinds)
        or _narrowed(names, wholly or coded, sample)
        or wholly
        or coded
    )


def _nameless(names: Sequence[str], taken: Sequence[int | None], sample: Sample) -> list[int]:
    """The first column of ratings that follows the ids and that the header leaves out."""
    after = max((at for at in taken if at is not None), default=-1) + 1
    return [at for at in range(after, len(names)) if not names[at] and ratings_in(sample(at))][:1]


def _grades(names: Sequence[str], taken: Sequence[int | None], sample: Sample) -> list[int]:
    """A column called `note` that holds marks, as it does in French and German tables."""
    found = [at for at in _column_names.named("note", names) if at not in taken]
    return [at for at in found if _known(sample(at)) and is_scale(sample(at))]


def find_sign(
    names: Sequence[str],
    taken: Sequence[int | None],
    sample: Sample,
    notes: list[str],
    codes: SignCodes | None = None,
) -> int | None:
    """The sign column by its name, or else the one column that could hold signs."""
    free = [at for at, name in enumerate(names) if at not in taken and not is_incidental(name)]
    free = [at for at in free if not _column_names.bounds_an_interval(names[at])]
    if codes is not None and codes.closed:
        found = _by_codes(names, free, sample, codes) or _nameless(names, taken, sample)
        if not found and free:
            raise InputError(
                "found none of the values of `positive=` and `negative=` in "
                f"{listed([names[at] for at in free])}. Choose their column with `sign=`.",
                code="no_signs",
                option="sign",
            )
    else:
        found = usual_signs(names, taken, sample) or _by_content(names, free, sample)
        found = found or _nameless(names, taken, sample) or _grades(names, taken, sample)
        rivals = [_rivals(names, at, free, sample) for at in found]
        if winners := sorted({at for some in rivals for at in some}):
            loser = next(at for at, some in zip(found, rivals, strict=True) if some)
            standing = {at for at, some in zip(found, rivals, strict=True) if not some}
            winners = sorted(standing.union(winners))
            _only(winners, names, sample)
            return _overruled(names, loser, winners[0], notes)
    sign = _only(found, names, sample)
    if sign is None and free:
        message = (
            f"found no signs in {listed([names[at] for at in free])} "
            "(see `sign=`, `positive=` and `negative=`)."
        )
        notes.append(Note(message, "no_signs", "sign"))
    elif sign is not None and not (best("sign", [names[sign]]) or may_name_signs(names[sign])):
        message = f"took {_shown(names, sign)} as the sign (see `sign=`)."
        notes.append(Note(message, "guessed_sign", "sign"))
    return sign


def leading_sign(width: int, sample: Sample, codes: SignCodes | None) -> int | None:
    """The column of signs, if a table without names has it before or between the two ids."""

    def holds_sign_words(at: int) -> bool:
        cells = sample(at)
        are_words = not any(cell.isdecimal() for cell in cells)
        return are_words and bool(ratings_in(cells, codes))

    if width != 3 or any(_known(sample(2), some) for some in (codes, None)):
        return None
    if not (sample(2) and all(sample(2))):
        return None
    first, middle, last = (set(sample(at)) for at in range(3))
    if first & last and middle.isdisjoint(first | last):
        return 1
    return next((at for at in (1, 0) if holds_sign_words(at)), None)
